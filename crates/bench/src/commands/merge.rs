//! `lrcsim merge`.

use std::path::PathBuf;

use super::args::ShowArgs;
use super::terminal::Terminal;
use crate::api;
use crate::base::error::Result;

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
    showing: ShowArgs,
    /// Write to a folder that holds other results or other files
    #[arg(long)]
    force: bool,
}

pub fn run(Args { shards, out, showing, force }: Args) -> Result<()> {
    let terminal = Terminal::with_ctrl_c(showing.json);
    api::merge_then(&shards, &out, force, &terminal, |results| showing.show_run(results))
}
