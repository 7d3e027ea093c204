//! `lrcsim code`.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use lrcsim_codec::Spec;

use super::terminal::{Terminal, print};
use crate::base::error::{Error, Result};
use crate::presentation::code_pages::{self, Named, Repair};
use crate::presentation::table::Format;

/// Show a code's parameters, bounds, failure profile or a repair plan; or compare several
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lrcsim code bent:m=6
  lrcsim code bent:m=6 anticode:m=5,s=3 rs:k=10,parity=4
  lrcsim code 'bent:m={4,6,8}'
  lrcsim code d7:q=256,groups=6 --profile --lost 0,1,7
  lrcsim code bent:m=6 anticode:m=5,s=3 --format latex > codes.tex

Specs:
  bent:m=6,weight=high      mm:s1=3,s2=3,u=2,kernel=1    spread:m=6,s=3
  boolean:m=4,anf=x1*x2+x3*x4                            simplex:m=4
  anticode:m=5,s=3          anticode-range:m=6,s=5       augmented-simplex:m=6
  subspace:m=5              d7:q=256,groups=6            replication:copies=3
  rs:k=10,parity=4          azure-lrc:k=12,local=2,global=2
  tamo-barg:n=15,k=8,r=4    optimal-cauchy:k=24,local=2,global=2
  xorbas                    uniform-cauchy:k=24,local=2,global=2
  ceph-lrc:k=4,m=2,l=3      clay:k=10,parity=4           clay:k=10,parity=4,d=12
  matrix:generator=FILE,q=2 matrix:checks=FILE,q=7       matrix:parity=FILE,q=256

A matrix also takes modulus=0x11b, transpose=yes, base=16 and columns=N.")]
pub struct Args {
    /// One or more codes, each as family:key=value,...
    #[arg(required = true, value_name = "SPEC")]
    specs: Vec<String>,
    /// Print JSON, with the generator matrix and every repair set
    #[arg(long)]
    json: bool,
    /// Print tables for a paper or a page: the parameters, the bounds and, with --profile, the profile
    #[arg(long, ignore_case = true, conflicts_with_all = ["json", "lost"], value_parser = paper_format())]
    format: Option<Format>,
    /// For each number of lost chunks, the patterns that lose data and those that local sets mend
    #[arg(long)]
    profile: bool,
    /// Explain the repair of these chunks, numbered from 0
    #[arg(long, value_name = "0,3,7", value_delimiter = ',', value_parser = chunk_number)]
    lost: Vec<usize>,
}

/// Several tables would not make one CSV file.
fn paper_format() -> impl TypedValueParser<Value = Format> {
    let is_latex = |name: String| name.eq_ignore_ascii_case("latex");
    PossibleValuesParser::new(["latex", "markdown"])
        .map(move |name| if is_latex(name) { Format::Latex } else { Format::Markdown })
}

fn chunk_number(text: &str) -> std::result::Result<usize, &'static str> {
    text.trim().parse().or(Err("give chunk numbers with commas between them, as in 0,3,7"))
}

pub fn run(args: Args) -> Result<()> {
    let specs = args.specs.iter().map(|text| Spec::expand(text).map_err(Error::input));
    let specs = specs.collect::<Result<Vec<_>>>()?.concat();
    let codes = specs
        .into_iter()
        .map(|spec| Named::load(spec, &Terminal::default()))
        .collect::<Result<Vec<_>>>()?;
    let plan = |named: &Named| {
        Repair::plan(&named.code, &args.lost)
            .map_err(|error| error.within(format!("--lost, for {}", named.spec)))
    };
    let repairs =
        codes.iter().filter(|_| !args.lost.is_empty()).map(plan).collect::<Result<Vec<_>>>()?;
    if let Some(format) = args.format {
        return print(&code_pages::paper_tables(&codes, args.profile, format));
    }
    if args.json {
        return print(&code_pages::as_json(&codes, args.profile, &repairs));
    }
    print(&match codes.as_slice() {
        [named] => code_pages::page(named),
        _ => code_pages::side_by_side(&codes),
    })?;
    for named in codes.iter().filter(|_| args.profile) {
        print(&code_pages::profile_table(named))?;
    }
    for (named, repair) in codes.iter().zip(&repairs) {
        print(&repair.explain(&named.spec, &named.code))?;
    }
    Ok(())
}
