//! Local search for values that keep sums away from zero, within the bounds (min-conflicts; Minton et al. 1992).
//!
//! The simplex leaves many variables at one value for no reason. Moving them apart is far cheaper than a case split on
//! each coincidence. It only ever moves between solutions of the bounds, so it cannot make an answer wrong.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::affine::Affine;
use super::tuning::{CROWD, STALE_MOVES_PER_ZERO};
use crate::budget::Budget;
use crate::error::Result;
use crate::num::{Int, sparse};
use crate::simplex::{Freedom, Number, Simplex, Var};

/// Sums of unknowns that should not be zero.
struct Spread<'a> {
    simplex: &'a mut Simplex,
    random: &'a mut fastrand::Rng,
    sums: &'a [Affine],
    values: Vec<Number>,
    /// For each unknown, the places of its sums and its coefficient in each.
    uses: FxHashMap<Var, Vec<(usize, &'a Int)>>,
    /// Includes the sums that are zero and may yet be moved.
    suspects: Vec<usize>,
    zeros: usize,
}

/// Tries to make none of `sums` zero. Integers stay integers. Returns whether any value has changed.
pub fn spread(simplex: &mut Simplex, sums: &[Affine], random: &mut fastrand::Rng, budget: &Budget) -> Result<bool> {
    budget.charge(sums.len() / 4)?;
    let values: Vec<Number> = sums.iter().map(|sum| sum.evaluate(|var| simplex.value(var))).collect();
    let suspects: Vec<usize> = (0..sums.len()).filter(|&place| values[place].is_zero()).collect();
    let mut uses = FxHashMap::<_, Vec<_>>::default();
    for (place, sum) in sums.iter().enumerate() {
        sum.summands.iter().for_each(|(var, coefficient)| uses.entry(*var).or_default().push((place, coefficient)));
    }
    let patience = STALE_MOVES_PER_ZERO * suspects.len();
    let mut spread = Spread { simplex, random, sums, values, uses, zeros: suspects.len(), suspects };
    let (mut record, mut stale, mut moved) = (spread.zeros, 0, false);
    while stale < patience && !spread.suspects.is_empty() {
        let place = spread.suspects.swap_remove(spread.random.usize(..spread.suspects.len()));
        if spread.values[place].is_zero() && spread.mend(place, budget)? {
            moved = true;
            stale = if spread.zeros < record { 0 } else { stale + 1 };
            record = record.min(spread.zeros);
        }
    }
    Ok(moved)
}

impl Spread<'_> {
    /// Moves the sum at `place` off zero, if any one variable can do that.
    fn mend(&mut self, place: usize, budget: &Budget) -> Result<bool> {
        let mut levers: SmallVec<[Var; 8]> =
            self.sums[place].variables().flat_map(|var| self.simplex.levers(var)).collect();
        self.random.shuffle(&mut levers);
        // Many that clash with one may clash with the next too, so a hub is the last to move.
        levers.sort_by_key(|lever| self.uses.get(lever).is_some_and(|uses| uses.len() > CROWD));
        for lever in levers {
            budget.charge(1)?;
            let Some(freedom) = self.simplex.freedom(lever) else { continue };
            let speeds = self.speeds(&freedom);
            budget.charge((freedom.speeds.len() + speeds.len()) / 8)?;
            if speeds.iter().any(|(other, _)| *other == place) {
                let steps = self.best_steps(&freedom, &speeds);
                self.advance(&freedom, &speeds, steps);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The sums that a step changes, and by how much.
    fn speeds(&self, freedom: &Freedom) -> SmallVec<[(usize, Int); 4]> {
        let mut speeds = SmallVec::new();
        for (var, speed) in &freedom.speeds {
            speeds.extend(
                self.uses.get(var).into_iter().flatten().map(|&(place, coefficient)| (place, coefficient * speed)),
            );
        }
        sparse::normalize(&mut speeds);
        speeds
    }

    /// A number of steps, not 0, that leaves the fewest sums at zero. It looks just far enough to find a free place.
    fn best_steps(&mut self, freedom: &Freedom, speeds: &[(usize, Int)]) -> i64 {
        // In a crowd of which it knows only a few neighbours, the nearest free place is everyone's choice.
        let room = freedom.room.each_ref().map(|room| room.as_ref().map_or(usize::MAX, Int::to_count));
        if self.sums.len() > CROWD.max(speeds.len().pow(2)) && room[0].max(room[1]) > CROWD {
            let [down, up] = room.map(|room| room.min(8 * self.sums.len()) as i64);
            return if up >= down { self.random.i64(1..=up) } else { self.random.i64(-down..0) };
        }
        let [down, up] = room.map(|room| room.min(speeds.len()));
        let mut hits = vec![0; down + up + 1];
        for (place, speed) in speeds {
            let grains = freedom.grains(&self.values[*place]).and_then(|grains| grains.to_int());
            let Some(grains) = grains.filter(|grains| speed.divides(grains)) else { continue };
            let slot = -grains.div_euclid(speed) + down as i64;
            if let Some(count) = hits.get_mut(slot.to_count()).filter(|_| !slot.is_negative()) {
                *count += 1;
            }
        }
        let best = (0..hits.len()).filter(|&slot| slot != down).min_by_key(|&slot| (hits[slot], self.random.u32(..)));
        best.map_or(0, |slot| slot as i64 - down as i64)
    }

    fn advance(&mut self, freedom: &Freedom, speeds: &[(usize, Int)], steps: i64) {
        self.simplex.advance(freedom, steps);
        for (place, speed) in speeds {
            let value = &mut self.values[*place];
            self.zeros -= usize::from(value.is_zero());
            value.add_scaled(&freedom.grain(), &(speed * steps), &Int::ONE);
            if value.is_zero() {
                self.zeros += 1;
                self.suspects.push(*place);
            }
        }
    }
}
