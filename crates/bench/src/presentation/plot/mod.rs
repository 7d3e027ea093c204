//! Plots, drawn from the result folder alone.

mod draw;
mod figure;
mod figures;
mod look;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::base::error::{Error, Result};
use crate::base::monitor::Monitor;
use crate::base::output::{cannot_write, write_file};
use crate::intake::input::among;
use crate::records::stored::{Codes, Results, Source};
use draw::Picture;
pub use draw::swatch;
use figure::Figure;
pub use figure::Scale;
pub use figures::Choice;
pub use look::{Format, LegendPart, Look};

/// A standard plot, for a page that holds it inline.
pub struct Plot {
    /// That of its files.
    pub name: String,
    pub title: String,
    pub svg: String,
}

/// Every standard plot that has something to show.
pub fn standard(results: &Results) -> Vec<Plot> {
    let plot = |figure: Figure| Plot {
        svg: Picture::of(&figure, &results.codes, &Look::default()).svg(),
        name: figure.name,
        title: figure.title,
    };
    figures::standard(results).into_iter().map(plot).collect()
}

/// Writes the standard plots to `out/plots`.
pub fn render_standard(
    results: &Results,
    out: &Path,
    look: &Look,
    monitor: &dyn Monitor,
) -> Result<Vec<PathBuf>> {
    write_figures(figures::standard(results), &results.codes, out, look, monitor)
}

/// Writes one of the standard plots.
pub fn render_named(
    results: &Results,
    name: &str,
    out: &Path,
    look: &Look,
    monitor: &dyn Monitor,
) -> Result<Vec<PathBuf>> {
    let (named, others): (Vec<_>, Vec<_>) =
        figures::standard(results).into_iter().partition(|figure| figure.name == name);
    if named.is_empty() {
        let names: Vec<&str> = others.iter().map(|figure| figure.name.as_str()).collect();
        return Err(Error::input(format!("these results have no plot `{name}`"))
            .with_help(among(name, &names)));
    }
    write_figures(named, &results.codes, out, look, monitor)
}

/// Draws from one CSV file, or from the first in a folder that has both columns.
pub fn render_chosen(
    path: &Path,
    mut choice: Choice,
    out: &Path,
    look: &Look,
    monitor: &dyn Monitor,
) -> Result<Vec<PathBuf>> {
    let source = Source::open(path)?;
    [choice.x, choice.y] = [&choice.x, &choice.y].map(|name| source.column_name(name).to_owned());
    let table = source.table_with(&[&choice.x, &choice.y])?;
    let by_code = choice.by.as_ref().is_none_or(|by| table.column(by) == table.column("code"));
    let mut codes = if by_code { source.codes()? } else { Codes::default() };
    let figure =
        figures::chosen(&table, &choice, &source.run.sweep_keys(), &source.titles, &mut codes)?;
    write_figures(vec![figure], &codes, out, look, monitor)
}

fn write_figures(
    figures: Vec<Figure>,
    codes: &Codes,
    out: &Path,
    look: &Look,
    monitor: &dyn Monitor,
) -> Result<Vec<PathBuf>> {
    let figures =
        figures.into_iter().map(|figure| labelled(figure, look)).collect::<Result<Vec<_>>>()?;
    let folder = out.join("plots");
    std::fs::create_dir_all(&folder).map_err(|error| cannot_write(&folder, error))?;
    let write = |figure: &Figure| {
        let picture = Picture::of(figure, codes, look);
        if look.bare && figures.len() == 1 {
            monitor.note(&format!("for the caption: {}", picture.caption));
        }
        let write_as = |&format: &Format| {
            let path =
                folder.join(format!("{}.{}", figure.name, format!("{format:?}").to_lowercase()));
            write_file(&path, &picture.bytes(format)?).map(|()| path)
        };
        look.formats.iter().map(write_as).collect()
    };
    let written: Result<Vec<Vec<PathBuf>>> = figures.par_iter().map(write).collect();
    Ok(written?.concat())
}

/// With the user's own titles for the axes.
fn labelled(mut figure: Figure, look: &Look) -> Result<Figure> {
    if !figure.form.has_rows() {
        (figure.x.label, figure.y.label) = (look.x_label.clone(), look.y_label.clone());
    } else if look.y_label.is_some() {
        return Err(Error::input(
            "this plot has a row for each code or case, and no y axis to label",
        )
        .with_help("its values run across, so use --x-label"));
    } else {
        figure.y.label = look.x_label.clone();
    }
    Ok(figure)
}
