//! `lrcsim schema`.

use crate::error::{Error, Result};

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Result<()> {
    Err(Error::failed("`lrcsim schema` is not built yet"))
}
