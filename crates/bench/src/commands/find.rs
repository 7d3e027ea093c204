//! `lrcsim find`.

use clap::builder::{PossibleValuesParser, RangedU64ValueParser};
use lrcsim_codec::{MAX_CHUNKS, Spec};

use super::terminal::{Terminal, print};
use crate::base::error::{Error, Result};
use crate::presentation::code_pages::{self, Found, Limits, Named};
use crate::records::results::wrap;

const DEFAULT_LENGTH: usize = 32;
const MAX_LENGTH: u64 = 512;
/// Above this locality nearly every Reed-Solomon code is unbeaten, so the table is thinned.
const MAX_LOCALITY_IN_FULL: usize = 3;
/// How many of each family `--near` shows with `--family` or `--all`.
const SEVERAL_MATCHES: usize = 3;

/// List the codes that fit your limits and that no other beats, or those most like a given one
///
/// One code beats another if it is no worse in overhead, length, distance, locality, mean chunks
/// read per repair and availability, and better in one of them.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lrcsim find --max-overhead 3 --min-distance 6
  lrcsim find --max-n 64 --min-availability 4 --max-locality 2
  lrcsim find --family bent,anticode --max-n 128
  lrcsim find --near bent:m=6 --family anticode")]
pub struct Args {
    /// The most bytes stored per byte of data, such as 1.5
    #[arg(long, value_name = "X", value_parser = overhead, allow_negative_numbers = true)]
    max_overhead: Option<f64>,
    /// The most chunks in a stripe, up to 512 [default: 32, or with --near twice that code's]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(2..=MAX_LENGTH))]
    max_n: Option<usize>,
    /// The least distance: any D - 1 lost chunks can be repaired
    #[arg(long, value_name = "D", default_value_t = 2)]
    min_distance: usize,
    /// The fewest disjoint repair sets that every chunk must have
    #[arg(long, value_name = "T", default_value_t = 1)]
    min_availability: usize,
    /// The most chunks read to repair one
    #[arg(long, value_name = "R")]
    max_locality: Option<usize>,
    /// Look only in these families
    #[arg(long, value_name = "NAME", value_delimiter = ',', ignore_case = true, value_parser = PossibleValuesParser::new(code_pages::FAMILIES))]
    family: Vec<String>,
    /// List the code of each other family that is closest to this one in overhead, length, distance
    /// and locality; with --family or --all, the closest three
    #[arg(long, value_name = "SPEC")]
    near: Option<String>,
    /// List every unbeaten code; otherwise Tamo-Barg, and each locality above 3, show only their
    /// lowest overhead
    #[arg(long)]
    all: bool,
    /// Print JSON, with every unbeaten code
    #[arg(long)]
    json: bool,
}

fn overhead(text: &str) -> std::result::Result<f64, &'static str> {
    let value = text.trim().trim_end_matches(['x', 'X']).parse().ok();
    value
        .filter(|&value: &f64| value >= 1.0)
        .ok_or("an overhead is n / k, so give a number from 1 up, such as 1.5")
}

impl Args {
    fn limits(&self, default_length: usize) -> Limits {
        Limits {
            max_overhead: self.max_overhead.unwrap_or(f64::INFINITY),
            max_n: self.max_n.unwrap_or(default_length),
            min_distance: self.min_distance,
            min_availability: self.min_availability,
            max_locality: self.max_locality.unwrap_or(usize::MAX),
            families: self.family.iter().map(|name| name.to_lowercase()).collect(),
        }
    }
}

pub fn run(args: Args) -> Result<()> {
    let Some(text) = &args.near else {
        return print(&unbeaten(&args));
    };
    let specs = Spec::expand(text).map_err(Error::input)?;
    let targets = specs
        .into_iter()
        .map(|spec| Named::load(spec, &Terminal::default()))
        .collect::<Result<Vec<_>>>()?;
    let count = if args.all || !args.family.is_empty() { SEVERAL_MATCHES } else { 1 };
    let searches = targets.iter().map(|target| {
        let limits = args.limits((2 * target.code.n()).clamp(DEFAULT_LENGTH, MAX_CHUNKS));
        let family = target.spec.parse::<Spec>().map_or("", |spec| spec.family());
        (target, code_pages::closest_codes(&target.code, family, &limits, count), limits.max_n)
    });
    if args.json {
        let found: Vec<_> = searches.map(|(target, matches, _)| (target, matches)).collect();
        return print(&code_pages::matches_as_json(&found));
    }
    for (target, matches, max_n) in searches {
        print(&match matches.is_empty() {
            true => format!("Near {}: {}\n", target.spec, nothing_fits(max_n)),
            false => format!(
                "Closest to {}\n\n{}\n",
                target.spec,
                code_pages::matches_table(target, &matches)
            ),
        })?;
    }
    print(&wrap(
        "The gap multiplies the ratios, larger over smaller, of overhead, n, d and locality; 1 is a perfect match.",
    ))
}

fn nothing_fits(max_n: usize) -> String {
    format!("No code of at most {max_n} chunks fits. Loosen a limit, or raise --max-n.\n")
}

fn unbeaten(args: &Args) -> String {
    let limits = args.limits(DEFAULT_LENGTH);
    let found = code_pages::best_codes(&limits);
    if args.json {
        return code_pages::found_as_json(&found);
    }
    if found.is_empty() {
        return nothing_fits(limits.max_n);
    }
    let shown =
        if args.all || !args.family.is_empty() { found.iter().collect() } else { thinned(&found) };
    let among = match limits.families.is_empty() {
        true => String::new(),
        false => format!(", among {}", limits.families.join(", ")),
    };
    let table = code_pages::found_table(&shown);
    let mut text = format!("Unbeaten codes of at most {} chunks{among}\n\n{table}", limits.max_n);
    if shown.len() < found.len() {
        let hidden = found.len() - shown.len();
        text += "\n";
        text += &wrap(&format!(
            "Tamo-Barg, and each locality above {MAX_LOCALITY_IN_FULL}, show only their lowest overhead; --all lists the other {hidden}."
        ));
    }
    text
}

/// The codes must come by locality, then by overhead.
fn thinned(found: &[Found]) -> Vec<&Found> {
    let locality = |found: &Found| found.named.code.locality().map_or(0, |r| r.at_most());
    let is_tamo_barg = |found: &Found| found.named.spec.starts_with("tamo-barg");
    let mut shown = Vec::new();
    for run in found.chunk_by(|a, b| locality(a) == locality(b)) {
        let (in_full, first) =
            (locality(&run[0]) <= MAX_LOCALITY_IN_FULL, run.iter().position(is_tamo_barg));
        let is_shown = |&(place, found): &(usize, &Found)| {
            place == 0 || (in_full && (!is_tamo_barg(found) || Some(place) == first))
        };
        shown.extend(run.iter().enumerate().filter(is_shown).map(|(_, found)| found));
    }
    shown
}
