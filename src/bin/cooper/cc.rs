//! Not built yet.

use crate::failure::Failure;

/// Not built yet.
#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_: &Arguments) -> Result<(), Failure> {
    Err(Failure::usage("this command is not built yet"))
}
