//! Which variable to decide next: the one most involved in recent conflicts (VSIDS).
//!
//! Invariant: `heap` is a binary max-heap by activity, and `places` is its inverse.

use super::Var;
use super::tuning::ACTIVITY_DECAY;

const ABSENT: u32 = u32::MAX;
const RESCALE_ABOVE: f32 = 1e30;

#[derive(Clone, Copy, Debug)]
struct Candidate {
    activity: f32,
    var: Var,
}

/// The candidates for a decision.
#[derive(Debug)]
pub struct Order {
    heap: Vec<Candidate>,
    places: Vec<u32>,
    activities: Vec<f32>,
    increment: f32,
}

impl Default for Order {
    fn default() -> Self {
        Self { heap: Vec::new(), places: Vec::new(), activities: Vec::new(), increment: 1.0 }
    }
}

impl Order {
    pub fn add_variable(&mut self) {
        self.places.push(ABSENT);
        self.activities.push(0.0);
    }

    /// Whether the invariant holds.
    pub fn is_well_formed(&self) -> bool {
        let is_in_place = |(place, candidate): (usize, &Candidate)| {
            self.places[candidate.var.index()] as usize == place
                && candidate.activity <= self.heap[place.saturating_sub(1) / 2].activity
        };
        self.places.iter().filter(|&&place| place != ABSENT).count() == self.heap.len()
            && self.heap.iter().enumerate().all(is_in_place)
    }

    /// Drops the variables from `count` on.
    pub fn truncate(&mut self, count: usize) {
        for index in count..self.places.len() {
            if self.places[index] != ABSENT {
                self.remove(self.places[index] as usize);
            }
        }
        self.places.truncate(count);
        self.activities.truncate(count);
    }

    #[inline]
    pub fn insert(&mut self, var: Var) {
        if self.places[var.index()] == ABSENT {
            let candidate = Candidate { activity: self.activities[var.index()], var };
            self.heap.push(candidate);
            self.sift_up(self.heap.len() - 1, candidate);
        }
    }

    /// Takes the most active candidate.
    #[inline]
    pub fn pop(&mut self) -> Option<Var> {
        let var = self.heap.first()?.var;
        self.remove(0);
        Some(var)
    }

    /// Notes that `var` took part in a conflict.
    #[inline]
    pub fn bump(&mut self, var: Var) {
        self.activities[var.index()] += self.increment;
        let place = self.places[var.index()];
        if place != ABSENT {
            self.sift_up(place as usize, Candidate { activity: self.activities[var.index()], var });
        }
    }

    /// Makes the conflicts so far count for less than those to come.
    pub fn decay(&mut self) {
        self.increment /= ACTIVITY_DECAY;
        if self.increment > RESCALE_ABOVE {
            let copies = self.heap.iter_mut().map(|candidate| &mut candidate.activity);
            copies.chain(&mut self.activities).for_each(|activity| *activity /= RESCALE_ABOVE);
            self.increment /= RESCALE_ABOVE;
        }
    }

    #[inline]
    fn remove(&mut self, mut place: usize) {
        self.places[self.heap.swap_remove(place).var.index()] = ABSENT;
        let Some(&moved) = self.heap.get(place) else { return };
        while let Some(left) = self.heap.get(2 * place + 1) {
            let right_is_larger = self.heap.get(2 * place + 2).is_some_and(|right| right.activity > left.activity);
            let child = 2 * place + 1 + usize::from(right_is_larger);
            if self.heap[child].activity <= moved.activity {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.sift_up(place, moved);
    }

    #[inline]
    fn sift_up(&mut self, mut place: usize, candidate: Candidate) {
        while place > 0 && self.heap[(place - 1) / 2].activity < candidate.activity {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, candidate);
    }

    #[inline]
    fn put(&mut self, place: usize, candidate: Candidate) {
        self.heap[place] = candidate;
        self.places[candidate.var.index()] = place as u32;
    }
}
