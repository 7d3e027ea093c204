//! `lrcsim init`.

use crate::error::{Error, Result};

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Result<()> {
    Err(Error::failed("`lrcsim init` is not built yet"))
}
