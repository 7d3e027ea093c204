//! The `lrcsim` command.

mod commands;
mod error;
mod input;
mod output;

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
