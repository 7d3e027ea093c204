//! `lrcsim plot`.

use crate::error::{Error, Result};

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Result<()> {
    Err(Error::failed("`lrcsim plot` is not built yet"))
}
