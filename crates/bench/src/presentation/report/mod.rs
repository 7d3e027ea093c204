//! `report.html`: the answer, the table, the plots and the scenario, in one file.

mod answer;
mod durability;
pub(super) mod html;
mod plots;
mod table;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use crate::base::error::{Error, Result};
use crate::base::monitor::Monitor;
use crate::base::output::write_file;
use crate::presentation::answer::Findings;
use crate::presentation::plot::{self, Look, Plot};
use crate::records::stored::{File, Results};
use html::escape;

/// Writes `out/plots/` and `out/report.html` from a result folder or one CSV file.
pub fn render(
    source: &Path,
    out: &Path,
    look: &Look,
    monitor: &dyn Monitor,
) -> Result<Vec<PathBuf>> {
    let results = Results::read(source)?;
    let plots = plot::standard(&results);
    if plots.is_empty() && results.trials.is_none() && !source.is_dir() {
        let problem = format!("{} has nothing for the standard plots", source.display());
        return Err(Error::input(problem)
            .with_help("check that it has rows, or choose two columns with --x and --y"));
    }
    let mut written = plot::render_standard(&results, out, look, monitor)?;
    let path = out.join("report.html");
    write_file(&path, page(&results, &plots).as_bytes())?;
    written.push(path);
    Ok(written)
}

fn page(results: &Results, plots: &[Plot]) -> String {
    let name = escape(&results.run.get("name").unwrap_or_else(|| "Results".into()));
    let tables = [File::Summary, File::Durability].map(|file| table::sortable(results, file));
    let scenario = results.scenario.as_deref().map(|text| format!("<pre>{}</pre>\n", escape(text)));
    let findings = Findings::of(results);
    let answer = findings.answer();
    let sections = [
        ("answer", "Answer", answer::parts(&answer.parts) + &durability::verdicts(results)),
        ("plots", "Plots", plots::section(plots, findings.measures())),
        ("rankings", "All codes, measure by measure", answer::rankings(&findings)),
        ("table", "Table", tables.concat()),
        ("scenario", "Scenario", scenario.unwrap_or_default()),
    ];
    let (mut links, mut body) = (String::new(), String::new());
    for (id, heading, content) in sections.iter().filter(|section| !section.2.is_empty()) {
        links += &format!("<a href=\"#{id}\">{heading}</a> ");
        body += &format!("<section id=\"{id}\">\n<h2>{heading}</h2>\n{content}</section>\n");
    }
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" \
         content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n\
         <title>{name} · lrcsim</title>\n<style>\n{style}</style>\n</head>\n<body>\n\
         <header>\n<h1>{name}</h1>\n<p class=\"aside\">{facts}</p>\n<nav>{links}</nav>\n{opening}</header>\n\
         <main>\n{body}</main>\n<script>\n{script}</script>\n</body>\n</html>\n",
        opening = answer::opening(&answer, &results.run.list("notes")),
        facts = escape(&facts(results)),
        style = include_str!("report.css"),
        script = include_str!("sort.js"),
    )
}

fn facts(results: &Results) -> String {
    let keys =
        [("trials", "trials:"), ("seed", "seed:"), ("engine", "engine:"), ("version", "lrcsim")];
    let stated = keys
        .into_iter()
        .filter_map(|(key, word)| Some(format!("{word} {}", results.run.get(key)?)));
    let skipped =
        results.skipped.iter().map(|file| format!("{file} is too large to read, and is left out"));
    let codes = format!("codes: {}", results.codes.count());
    [codes].into_iter().chain(stated).chain(skipped).collect::<Vec<_>>().join(" · ")
}
