//! The `lrcsim` command.

mod analysis;
mod commands;
mod error;
mod input;
mod output;
mod plot;
mod report;
mod trace;
mod units;

use std::process::ExitCode;

use clap::Parser;

/// Compare locally repairable codes on a simulated storage cluster.
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    match Cli::parse().command.run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => error.report(),
    }
}
