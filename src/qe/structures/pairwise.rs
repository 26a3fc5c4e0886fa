//! Removing an array whose reads are only bounded, each on its own.
//!
//! The reads that fall on one index must agree on a value. Intervals have a point in common if each two of them have
//! (Helly), so the result has a clause for each pair of reads, and no case for each way in which the indexes can meet.

use super::Rules;
use crate::error::Result;
use crate::projection::{Constraint, project};
use crate::term::{Formula, Mentions, Replacement, Term};

/// The indexes of so many reads can meet in just five ways, and the general rule finds a smaller result.
const FEW_READS: usize = 3;

impl Rules<'_> {
    /// `conjuncts` without one of the `stuck` variables, if that is an array with many reads that are only bounded.
    pub(super) fn pairwise(&mut self, stuck: &[Term], conjuncts: &[Formula]) -> Result<Option<Formula>> {
        for &variable in stuck {
            let Some([_, element]) = self.store.array_parts(self.store.sort(variable)) else { continue };
            self.budget.charge(conjuncts.len())?;
            let mut itself = Mentions::new(&[variable]);
            let (own, mut parts): (Vec<_>, Vec<_>) =
                conjuncts.iter().partition(|&&part| itself.within(self.store, part));
            let bounds = own.iter().map(|&part| Some((self.bounded_read(variable, &mut itself, part)?, part)));
            let Some(mut bounds) = bounds.collect::<Option<Vec<_>>>() else { continue };
            bounds.sort_unstable();
            let reads: Vec<_> = bounds.chunk_by(|a, b| a.0 == b.0).collect();
            if reads.len() <= FEW_READS {
                continue;
            }
            // The bounds of each read, said of one new variable.
            let (cell, mut intervals) = (self.store.variable(None, element), Vec::new());
            for read in reads {
                let (mut naming, term) = (Replacement::default(), read[0].0);
                let (from, to) = (self.store.value(term), self.store.value(cell));
                naming.add(self.store, &from, to);
                let bounds = self.store.and(read.iter().map(|bound| bound.1));
                let bounds = naming.formula(self.store, bounds, self.budget)?;
                intervals.push((self.store.as_read(term).expect("it is a read").1.clone(), bounds));
            }
            let mut cell = Mentions::new(&[cell]);
            for (place, (index, ours)) in intervals.iter().enumerate() {
                for (other, theirs) in &intervals[..=place] {
                    self.budget.charge(1)?;
                    let coincide = self.store.equal(index, other);
                    if coincide != Formula::FALSE {
                        let both = [self.store.conjuncts(*ours), self.store.conjuncts(*theirs)].concat();
                        let overlap = project(self.store, &mut cell, &both, self.budget)?;
                        parts.push(self.store.or([!coincide, overlap]));
                    }
                }
            }
            return Ok(Some(self.store.and(parts)));
        }
        Ok(None)
    }

    /// The read of `array` that `literal` bounds by something without that array, if it does.
    fn bounded_read(&self, array: Term, itself: &mut Mentions, literal: Formula) -> Option<Term> {
        let Constraint { sum, interval } = Constraint::of_comparison(self.store, literal)?;
        let terms = self.store.monomials(sum).iter().map(|monomial| monomial.0);
        let [read] = terms.filter(|&term| itself.within(self.store, term)).collect::<Vec<_>>()[..] else { return None };
        let (source, index) = self.store.as_read(read)?;
        (source == array && !itself.within_value(self.store, index) && interval.holes.is_empty()).then_some(read)
    }
}
