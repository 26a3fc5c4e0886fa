//! A few strategies, run in turn. Turns are measured in counted steps, so every run takes the same course.

use super::problem::Problem;
use super::saturate::{Outcome, Saturation};
use super::statistics::Statistics;
use super::strategy::{Loop, Merit, Selection, Sign, Strategy};
use crate::budget::Budget;
use crate::error::Result;

/// The steps in one turn.
const TURN: usize = 50_000;

const BASE: Strategy = Strategy {
    form: Loop::Discount,
    sign: Sign::Negative,
    selection: Selection::Signed,
    merit: Merit::Lookahead,
    splitting: false,
    age_period: 5,
};

const SCHEDULE: [Strategy; 5] = [
    // Works from whichever end branches least: the quickest to most refutations.
    Strategy { selection: Selection::Any, ..BASE },
    // For clauses with many cases, and for saturating.
    Strategy { selection: Selection::Either, splitting: true, ..BASE },
    // Backward from the goals.
    Strategy { sign: Sign::Positive, merit: Merit::Specific, ..BASE },
    // Forward from the facts, much as hyperresolution does.
    Strategy { form: Loop::Otter, merit: Merit::Large, splitting: true, age_period: 20, ..BASE },
    // Nearly plain ordered resolution, which ends on many sets where reasoning forward does not.
    Strategy { selection: Selection::Maximal, merit: Merit::Large, ..BASE },
];

/// The settings of a search, and its counts, which outlast a limit.
pub struct Search<'a> {
    /// The strategies, of which at least one is complete.
    pub schedule: &'a [Strategy],
    /// The form of the loop for every strategy, in place of its own.
    pub form: Option<Loop>,
    /// Called after each turn.
    pub progress: Option<&'a dyn Fn(&Statistics)>,
    /// What has been done so far.
    pub statistics: Statistics,
}

impl Default for Search<'_> {
    fn default() -> Self {
        Self { schedule: &SCHEDULE, form: None, progress: None, statistics: Statistics::default() }
    }
}

impl Search<'_> {
    /// Searches until the problem is decided or a limit is reached.
    pub(crate) fn run(&mut self, problem: &Problem, budget: &Budget) -> Result<Outcome> {
        let strategies = self.schedule.iter().map(|&own| Strategy { form: self.form.unwrap_or(own.form), ..own });
        let mut entrants: Vec<_> =
            strategies.map(|strategy| Entrant { strategy, saturation: None, spent: 0 }).collect();
        loop {
            let turn =
                (0..entrants.len()).min_by_key(|&i| entrants[i].spent).expect("a complete strategy never leaves");
            match entrants[turn].take_turn(problem, &mut self.statistics, budget)? {
                Some(Outcome::Saturated) if !entrants[turn].strategy.is_complete() => drop(entrants.remove(turn)),
                Some(outcome) => return Ok(outcome),
                None => self.progress.iter().for_each(|progress| progress(&self.statistics)),
            }
        }
    }
}

/// A strategy, with its search once it has had a turn.
struct Entrant<'a> {
    strategy: Strategy,
    saturation: Option<Saturation<'a>>,
    spent: usize,
}

impl<'a> Entrant<'a> {
    fn take_turn(
        &mut self,
        problem: &'a Problem,
        counts: &mut Statistics,
        budget: &'a Budget,
    ) -> Result<Option<Outcome>> {
        let start = budget.steps();
        let saturation = self.saturation.get_or_insert_with(|| Saturation::new(problem, self.strategy, budget));
        let mut outcome = None;
        while outcome.is_none() && budget.steps() - start < TURN {
            budget.tick()?;
            outcome = saturation.step(counts)?;
        }
        self.spent += budget.steps() - start;
        Ok(outcome)
    }
}
