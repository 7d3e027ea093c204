//! One module per command. Only this folder knows of flags, the terminal and Ctrl-C.

mod advise;
mod args;
mod check;
mod choices;
mod code;
mod completions;
mod durability;
mod find;
mod init;
mod logging;
mod merge;
mod plot;
mod run;
mod schema;
mod table;
mod terminal;
mod trace;

use std::ffi::OsString;

use clap::{CommandFactory, Parser};

use crate::base::error::Result;

/// Compare locally repairable codes on a simulated storage cluster.
#[derive(clap::Parser)]
#[command(
    version,
    after_help = "Example:
  lrcsim init
  lrcsim run scenarios/bent-vs-anticode.toml"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Log to standard error; -vv and -vvv say more, and RUST_LOG selects
    #[arg(short, long, global = true, action = clap::ArgAction::Count, display_order = 100)]
    verbose: u8,
}

#[derive(clap::Subcommand)]
enum Command {
    Run(run::Args),
    Advise(advise::Args),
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

/// Is the `lrcsim` command, for a program that wraps it. The first argument is the program's name,
/// and the value is the exit status.
///
/// Unlike the rest of the library it prints, takes over Ctrl-C, and may end the process.
pub fn command_line(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let cli = Cli::parse_from(arguments);
    logging::start(cli.verbose);
    cli.run().map_or_else(terminal::report, |()| 0)
}

impl Cli {
    fn run(self) -> Result<()> {
        match self.command {
            Command::Run(args) => run::run(args),
            Command::Advise(args) => advise::run(args),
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
