//! `cooper gen`: random congruence problems.

use std::io::{self, Write};

use cooper::Error;
use cooper::internal::Budget;
use cooper::internal::cc::{Notation, Recipe};

use crate::cc::one_of;
use crate::failure::Failure;
use crate::limits::LimitFlags;

#[derive(clap::Args)]
pub struct Arguments {
    /// The same seed and options give the same problem
    #[arg(long, value_name = "N", default_value_t = Recipe::default().seed)]
    seed: u64,
    /// Literals s=t
    #[arg(long, value_name = "N", default_value_t = Recipe::default().equalities)]
    equalities: u32,
    /// Literals s!=t
    #[arg(long, value_name = "N", default_value_t = Recipe::default().disequalities)]
    disequalities: u32,
    /// Literals atom(t); with these or the next, terms also have cons, car and cdr
    #[arg(long, value_name = "N", default_value_t = Recipe::default().atoms)]
    atoms: u32,
    /// Literals -atom(t)
    #[arg(long, value_name = "N", default_value_t = Recipe::default().non_atoms)]
    non_atoms: u32,
    /// Literals P(t) or -P(t)
    #[arg(long, value_name = "N", default_value_t = Recipe::default().predicates)]
    predicates: u32,
    /// The greatest nesting of a term
    #[arg(long, value_name = "N", default_value_t = Recipe::default().depth)]
    depth: u32,
    /// How to write the problem
    #[arg(long, value_name = "NAME", default_value = "semicolons", value_parser = one_of(&Notation::NAMED))]
    notation: Notation,
    /// Write only a problem that has a model
    #[arg(long)]
    satisfiable: bool,
    #[command(flatten)]
    limits: LimitFlags,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let &Arguments {
        seed, equalities, disequalities, atoms, non_atoms, predicates, depth, notation, satisfiable, ..
    } = arguments;
    let recipe = Recipe {
        seed,
        equalities,
        disequalities,
        atoms,
        non_atoms,
        predicates,
        depth,
        notation,
        satisfiable,
        ..Recipe::default()
    };
    match recipe.generate(&Budget::new(arguments.limits.limits())) {
        Ok(text) => Ok(io::stdout().write_all(text.as_bytes())?),
        Err(error @ Error::Argument(_)) => Err(Failure::usage(error.to_string())),
        Err(error) => Err(error.into()),
    }
}
