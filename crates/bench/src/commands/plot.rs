//! `lrcsim plot`.

use std::path::PathBuf;

use super::terminal::{Terminal, print};
use crate::base::error::Result;
use crate::intake::input::{by_name, name_and_value};
use crate::presentation::plot::{self, Choice, Format, LegendPart, Look, Scale};
use crate::presentation::report;
use crate::records::stored::{Results, result_folder_of};

/// In inches: narrower than this leaves no room beside the axes' text.
const WIDTHS: std::ops::RangeInclusive<f64> = 2.0..=20.0;

/// Draw the standard plots and the report again, or any column against another
#[derive(clap::Args)]
#[command(
    group(clap::ArgGroup::new("one_plot").args(["figure", "x"])),
    after_help = "Examples:
  lrcsim plot results/bent-vs-anticode
  lrcsim plot results/bent-vs-anticode --x overhead --y repair_p99_s --by family
  lrcsim plot results/bent-vs-anticode --figure repair-traffic-vs-overhead --format pdf --width 3.4in --bare
  lrcsim plot edited.csv --x failures.0.count --y rebuild_s --y-scale log --out figures"
)]
pub struct Args {
    /// A result folder, or a CSV file
    #[arg(value_name = "DIR_OR_CSV")]
    source: PathBuf,
    /// Where plots/ and report.html go [default: the result folder, or NAME-plots beside NAME.csv]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Draw only this standard plot, named as its file is
    #[arg(long, value_name = "NAME")]
    figure: Option<String>,
    /// The column along the x axis
    #[arg(long, value_name = "COL", requires = "y")]
    x: Option<String>,
    /// The column along the y axis
    #[arg(long, value_name = "COL", requires = "x")]
    y: Option<String>,
    /// Draw a series for each value of this column [default: code]
    #[arg(long, value_name = "COL", requires = "x")]
    by: Option<String>,
    /// Keep only the rows with this value in this column; may be repeated
    #[arg(long = "where", value_name = "COL=VALUE", value_parser = name_and_value, requires = "x")]
    filter: Vec<(String, String)>,
    /// The x axis' scale [default: auto, which is log for values that span several powers of ten]
    #[arg(long, value_name = "SCALE", requires = "x")]
    x_scale: Option<Scale>,
    /// The y axis' scale [default: auto]
    #[arg(long, value_name = "SCALE", requires = "x")]
    y_scale: Option<Scale>,
    /// The title of the axis that runs across; its unit is added
    #[arg(long, value_name = "TEXT", requires = "one_plot")]
    x_label: Option<String>,
    /// The title of the upright axis; its unit is added
    #[arg(long, value_name = "TEXT", requires = "one_plot")]
    y_label: Option<String>,
    /// One or more formats, with commas between
    #[arg(long, value_delimiter = ',', default_value = "svg,png", ignore_case = true)]
    format: Vec<Format>,
    /// The printed width, such as 3.4in, 8.5cm or 241pt; the text stays at 8 points [default: 7in]
    #[arg(long, value_name = "LENGTH", value_parser = inches)]
    width: Option<f64>,
    /// What the legend says of each code, with commas between
    #[arg(long, value_name = "PARTS", value_delimiter = ',', default_value = "name,overhead")]
    legend: Vec<LegendPart>,
    /// Leave out titles and notes, for figures that get a caption elsewhere
    #[arg(long)]
    bare: bool,
}

fn inches(text: &str) -> std::result::Result<f64, &'static str> {
    // TeX's point, in which \the\columnwidth is given, is a little less than PDF's.
    let units = [("in", 1.0), ("cm", 2.54), ("mm", 25.4), ("pt", 72.27), ("bp", 72.0)];
    let text = text.trim().to_lowercase();
    let in_unit = |(unit, per_inch): (&str, f64)| {
        Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? / per_inch)
    };
    let inches = units
        .into_iter()
        .find_map(in_unit)
        .ok_or("give a length in in, cm, mm or pt, such as 3.4in")?;
    WIDTHS.contains(&inches).then_some(inches).ok_or("the width must be from 2in to 20in")
}

pub fn run(mut args: Args) -> Result<()> {
    let folder = result_folder_of(&args.source);
    let out = args.out.or(folder.map(PathBuf::from)).unwrap_or_else(|| {
        let mut name = args.source.with_extension("").into_os_string();
        name.push("-plots");
        name.into()
    });
    args.format.sort_unstable();
    args.format.dedup();
    let look = Look {
        formats: args.format,
        width: args.width,
        bare: args.bare,
        x_label: args.x_label,
        y_label: args.y_label,
        legend: args.legend,
    };
    let terminal = Terminal::default();
    let source = folder.unwrap_or(&args.source);
    let written = match (args.x.zip(args.y), args.figure) {
        (Some((x, y)), _) => {
            let choice = Choice {
                x,
                y,
                by: args.by,
                filter: by_name("--where", args.filter)?,
                x_scale: args.x_scale.unwrap_or_default(),
                y_scale: args.y_scale.unwrap_or_default(),
            };
            plot::render_chosen(&args.source, choice, &out, &look, &terminal)?
        }
        (None, Some(name)) => {
            plot::render_named(&Results::read(source)?, &name, &out, &look, &terminal)?
        }
        (None, None) => report::render(source, &out, &look, &terminal)?,
    };
    let lines: String = written.iter().map(|path| format!("{}\n", path.display())).collect();
    print(&lines)
}
