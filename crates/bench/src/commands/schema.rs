//! `lrcsim schema`.

use super::terminal::print;
use crate::base::error::Result;
use crate::intake::scenario;

/// Print a JSON Schema for scenario files, with which editors complete and check them
#[derive(clap::Args)]
#[command(after_help = "Example:
  lrcsim schema > lrcsim.schema.json
and, for editors that use Taplo or Tombi, start a scenario with the line
  #:schema ./lrcsim.schema.json")]
pub struct Args {}

pub fn run(_args: Args) -> Result<()> {
    print(&format!("{:#}\n", scenario::json_schema()))
}
