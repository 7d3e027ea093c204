//! The `lrcsim` command. It is a library only so that Cargo can compile it while the simulator is
//! still being optimised, and it offers nothing to other programs.

mod base;
mod commands;
mod execution;
mod intake;
mod presentation;
mod records;

use std::process::ExitCode;

use clap::Parser;

#[doc(hidden)]
pub fn main() -> ExitCode {
    let cli = commands::Cli::parse();
    commands::logging::start(cli.verbose);
    match cli.run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => error.report(),
    }
}
