//! `lrcsim completions`.

use super::terminal::print;
use crate::base::error::Result;

/// Print a script that makes a shell complete lrcsim's commands and flags
#[derive(clap::Args)]
#[command(after_help = "Examples:
  lrcsim completions bash > ~/.local/share/bash-completion/completions/lrcsim
  lrcsim completions fish > ~/.config/fish/completions/lrcsim.fish")]
pub struct Args {
    /// The shell
    #[arg(ignore_case = true)]
    shell: clap_complete::Shell,
}

pub fn run(args: Args, mut cli: clap::Command) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut cli, "lrcsim", &mut script);
    print(&String::from_utf8_lossy(&script))
}
