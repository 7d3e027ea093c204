//! Lists the files that `lrcsim init` writes.
//!
//! bundled/ holds links to the workspace's configs/ and scenarios/. `cargo package` follows them,
//! so the published crate has the files themselves.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let bundled = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?).join("bundled");
    let mut list = String::from("&[\n");
    for name in ["configs", "scenarios"] {
        // Where git cannot make links, it leaves a file that holds the link's target.
        let link = bundled.join(name);
        let folder = fs::read_to_string(&link).map_or(link, |target| bundled.join(target.trim()));
        println!("cargo::rerun-if-changed={}", folder.display());
        list_files(&folder, name, &mut list)?;
    }
    fs::write(Path::new(&env::var("OUT_DIR")?).join("bundled.rs"), list + "]\n")?;
    Ok(())
}

fn list_files(
    folder: &Path,
    prefix: &str,
    list: &mut String,
) -> Result<(), Box<dyn std::error::Error>> {
    let mut entries = fs::read_dir(folder)?.collect::<Result<Vec<_>, _>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let (path, name) = (entry.path(), format!("{prefix}/{}", entry.file_name().display()));
        let kind = path.extension().and_then(|extension| extension.to_str());
        if matches!(kind, Some("toml" | "csv" | "txt")) {
            writeln!(list, "({name:?}, include_str!({path:?})),")?;
        }
    }
    Ok(())
}
