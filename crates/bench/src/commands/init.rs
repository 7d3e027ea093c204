//! `lrcsim init`.

use std::fs;
use std::path::Path;

use super::terminal::print;
use crate::base::error::{Error, Result};
use crate::base::output::{cannot_write, write_file};
use crate::intake::bundled::BUNDLED;

const FIRST_SCENARIO: &str = "bent-vs-anticode";

/// Write the bundled scenarios and clusters into scenarios/ and configs/ here
///
/// A file that is already there is never overwritten.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lrcsim init
  lrcsim init rack-outage")]
pub struct Args {
    /// Write only this scenario, with the files that it needs
    name: Option<String>,
}

pub fn run(args: Args) -> Result<()> {
    let name = args.name.as_deref().map(bundled_name).transpose()?;
    let start = format!("scenarios/{}.toml", name.unwrap_or(FIRST_SCENARIO));
    let files = match name {
        Some(_) => needed_by(&start),
        None => BUNDLED.to_vec(),
    };
    for (path, text) in files {
        print(&format!("{}\n", write_if_absent(Path::new(path), text)?))?;
    }
    print(&format!("\nNext: lrcsim run {start}\n"))
}

fn bundled_name(typed: &str) -> Result<&'static str> {
    let stem = |path: &'static str| path.strip_prefix("scenarios/")?.strip_suffix(".toml");
    let names: Vec<_> = BUNDLED.iter().filter_map(|(path, _)| stem(path)).collect();
    let wanted = typed.trim_start_matches("scenarios/").trim_end_matches(".toml");
    let found = names.iter().find(|name| name.eq_ignore_ascii_case(wanted));
    found.copied().ok_or_else(|| {
        Error::input(format!("no bundled scenario is called `{typed}`"))
            .with_help(crate::intake::input::among(wanted, &names))
    })
}

/// A file, the files whose names it has outside its comments, and so on.
fn needed_by(start: &str) -> Vec<(&'static str, &'static str)> {
    let (mut needed, mut others): (Vec<_>, Vec<_>) =
        BUNDLED.iter().copied().partition(|(path, _)| *path == start);
    let mut next = 0;
    while let Some(&(_, text)) = needed.get(next) {
        let settings = text.lines().filter_map(|line| line.split('#').next());
        let words: Vec<_> =
            settings.flat_map(|line| line.split(['"', '\'', '/', '=', ','])).collect();
        let is_named =
            |path: &str| path.rsplit('/').next().is_some_and(|name| words.contains(&name));
        needed.extend(others.extract_if(.., |(path, _)| is_named(path)));
        next += 1;
    }
    needed
}

/// Says what became of the file.
fn write_if_absent(path: &Path, text: &str) -> Result<String> {
    let name = path.display();
    if path.symlink_metadata().is_ok() {
        let same = fs::read(path).is_ok_and(|bytes| bytes == text.as_bytes());
        let remark = if same { "" } else { ", which differs from the bundled one" };
        return Ok(format!("kept  {name}{remark}"));
    }
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder).map_err(|error| cannot_write(folder, error))?;
    }
    write_file(path, text.as_bytes())?;
    Ok(format!("wrote {name}"))
}
