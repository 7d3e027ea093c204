//! One module per command.

mod check;
mod code;
mod completions;
mod durability;
mod find;
mod init;
pub mod logging;
mod merge;
mod plot;
mod run;
mod schema;
mod table;
mod trace;

use clap::CommandFactory;

use crate::base::error::Result;

/// Compare locally repairable codes on a simulated storage cluster.
#[derive(clap::Parser)]
#[command(
    version,
    after_help = "Example:
  lrcsim init
  lrcsim run scenarios/bent-vs-anticode.toml"
)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Log to standard error; -vv and -vvv say more, and RUST_LOG selects
    #[arg(short, long, global = true, action = clap::ArgAction::Count, display_order = 100)]
    pub verbose: u8,
}

#[derive(clap::Subcommand)]
enum Command {
    Run(run::Args),
    Plot(plot::Args),
    Table(table::Args),
    Code(code::Args),
    Find(find::Args),
    Trace(trace::Args),
    Durability(durability::Args),
    Merge(merge::Args),
    Check(check::Args),
    Init(init::Args),
    Schema(schema::Args),
    Completions(completions::Args),
}

impl Cli {
    pub fn run(self) -> Result<()> {
        match self.command {
            Command::Run(args) => run::run(args),
            Command::Plot(args) => plot::run(args),
            Command::Table(args) => table::run(args),
            Command::Code(args) => code::run(args),
            Command::Find(args) => find::run(args),
            Command::Trace(args) => trace::run(args),
            Command::Durability(args) => durability::run(args),
            Command::Merge(args) => merge::run(args),
            Command::Check(args) => check::run(args),
            Command::Init(args) => init::run(args),
            Command::Schema(args) => schema::run(args),
            Command::Completions(args) => completions::run(args, Self::command()),
        }
    }
}
