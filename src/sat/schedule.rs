//! When to restart, and when to forget learned clauses.

use super::Search;
use super::clauses::{ClauseId, Kind};
use super::trail::Reason;
use super::tuning::{
    CAPACITY_STEP, FIRST_CAPACITY, LONGEST_RUN, RECENT_WINDOW, RESTART_MARGIN, SHORTEST_RUN,
    TOLERATED_EXPLANATION_WORDS, USUAL_WINDOW, WORST_GLUE,
};

/// Restarts when recent lessons are worse than usual (Audemard and Simon 2012).
#[derive(Debug, Default)]
pub struct Schedule {
    /// The conflicts since the last restart.
    run: usize,
    samples: f32,
    recent_glue: f32,
    usual_glue: f32,
    /// The clearings since the assumptions were last set.
    pub clearings: usize,
}

impl Schedule {
    /// Notes the glue of a learned clause.
    pub fn record(&mut self, glue: u32) {
        self.run += 1;
        self.samples = (self.samples + 1.0).min(USUAL_WINDOW);
        self.recent_glue += (glue as f32 - self.recent_glue) / self.samples.min(RECENT_WINDOW);
        self.usual_glue += (glue as f32 - self.usual_glue) / self.samples;
    }

    /// Whether to restart now.
    pub fn restarts(&mut self) -> bool {
        let due = self.run >= SHORTEST_RUN
            && (self.recent_glue > RESTART_MARGIN * self.usual_glue || self.run >= LONGEST_RUN);
        if due {
            self.run = 0;
        }
        due
    }
}

impl Search {
    /// Forgets half of the learned clauses if there are too many, and the explanations if they take too much room.
    #[inline]
    pub(super) fn tidy(&mut self) {
        let capacity = FIRST_CAPACITY + CAPACITY_STEP * self.schedule.clearings + self.variable_count() / 2;
        if self.clauses.learned > capacity {
            self.schedule.clearings += 1;
            self.forget(&self.least_useful());
        } else if self.clauses.explanation_words > TOLERATED_EXPLANATION_WORDS + self.clauses.words() / 2 {
            self.forget(&[]);
        }
    }

    /// Half of the learned clauses, in order: those unused for longest, allowing for their glue.
    fn least_useful(&self) -> Vec<ClauseId> {
        let staleness = |id| match self.clauses.kind(id) {
            Kind::Learned { glue } => {
                let age = (self.counts.conflicts as u32).wrapping_sub(self.clauses.last_use(id));
                Some((u64::from(age) * u64::from(glue.min(WORST_GLUE)).pow(2), id))
            }
            _ => None,
        };
        let mut ranked: Vec<_> = self.clauses.ids().filter_map(staleness).collect();
        ranked.sort_unstable();
        let mut stale: Vec<_> = ranked[ranked.len() / 2..].iter().map(|&(_, id)| id).collect();
        stale.sort_unstable();
        stale
    }

    /// Compacts the clauses, without those of `stale` that are not reasons and those that hold for ever.
    #[cold]
    fn forget(&mut self, stale: &[ClauseId]) {
        let mut reasons = Vec::new();
        for literal in &self.trail.literals {
            let status = &mut self.trail.statuses[literal.var().index()];
            match status.reason {
                _ if status.level == 0 => status.reason = Reason::None,
                Reason::Clause(id) if self.clauses.kind(id) == Kind::Explanation => status.reason = Reason::Theory,
                Reason::Clause(id) => reasons.push((id, literal.var())),
                _ => {}
            }
        }
        reasons.sort_unstable();
        let (mut reasons, mut stale) = (reasons.into_iter().peekable(), stale.iter().peekable());
        let mut starts = self.scopes.iter_mut().map(|scope| &mut scope.clauses).peekable();
        let trail = &mut self.trail;
        self.clauses.compact(ClauseId::FIRST, |literals, old, new| {
            while let Some(start) = starts.next_if(|start| **start <= old) {
                *start = new;
            }
            let is_stale = stale.next_if_eq(&&old).is_some();
            if let Some((_, var)) = reasons.next_if(|&(id, _)| id == old) {
                trail.statuses[var.index()].reason = Reason::Clause(new);
                return true;
            }
            !is_stale && !literals.iter().any(|&literal| trail.is_true(literal) && trail.level_of(literal) == 0)
        });
        starts.for_each(|start| *start = self.clauses.end());
    }
}
