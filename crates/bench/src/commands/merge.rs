//! `lrcsim merge`.

use std::path::PathBuf;

use crate::base::error::{Error, Result};
use crate::execution::run;
use crate::records::results::Folder;

/// Join the shards of a run into the results that one run would have written
#[derive(clap::Args)]
#[command(after_help = "Example:
  lrcsim run big.toml --shard 0/2 --out shards/0
  lrcsim run big.toml --shard 1/2 --out shards/1
  lrcsim merge shards/* --out results/big")]
pub struct Args {
    /// The folders that `lrcsim run --shard` wrote, in any order
    #[arg(value_name = "DIR", required = true, value_hint = clap::ValueHint::DirPath)]
    shards: Vec<PathBuf>,
    /// The result folder
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    out: PathBuf,
    #[command(flatten)]
    showing: run::Showing,
    /// Write to a folder that holds other results or other files
    #[arg(long)]
    force: bool,
}

pub fn run(args: Args) -> Result<()> {
    if let Ok(out) = args.out.canonicalize()
        && args.shards.iter().any(|shard| shard.canonicalize().is_ok_and(|shard| shard == out))
    {
        return Err(Error::input(format!("--out {} is one of the shards", args.out.display()))
            .with_help("name a folder of its own"));
    }
    let shards = run::gather(&args.shards)?;
    let folder = Folder::claim(&args.out, &shards.scenario, &shards.manifest, args.force)?;
    run::watch_for_ctrl_c();
    let table = run::write_results(&shards.scenario, &folder, &shards.folders, shards.events)?;
    args.showing.show(&folder, &table)
}
