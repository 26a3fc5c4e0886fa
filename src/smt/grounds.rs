//! Why a bound holds: a literal, or several other grounds together.

use crate::sat::Lit;
use crate::simplex::Reason;

/// Set in a reason that stands for several. Any other reason is the code of a literal.
const JOINT: Reason = 1 << 31;

/// A stack of joint reasons. Each is made of older ones.
#[derive(Default)]
pub struct Grounds {
    /// For each joint reason, the number of its parts and then the parts.
    words: Vec<Reason>,
    /// By word, whether the expansion in progress has been there.
    visited: Vec<bool>,
    pending: Vec<Reason>,
}

impl Grounds {
    /// The reason that is just `literal`.
    #[inline]
    pub fn of(literal: Lit) -> Reason {
        literal.code()
    }

    /// The reason that stands for all of `parts`.
    #[inline]
    pub fn join(&mut self, parts: impl IntoIterator<Item = Reason>) -> Reason {
        let start = self.words.len();
        self.words.push(0);
        self.words.extend(parts);
        self.words[start] = (self.words.len() - start - 1) as Reason;
        start as Reason | JOINT
    }

    /// A size to truncate to.
    pub fn size(&self) -> usize {
        self.words.len()
    }

    pub fn truncate(&mut self, size: usize) {
        self.words.truncate(size);
    }

    /// Shows `visit` the plain reasons behind `reasons`, some perhaps more than once.
    pub fn expand(&mut self, reasons: &[Reason], mut visit: impl FnMut(Reason)) {
        self.visited.resize(self.visited.len().max(self.words.len()), false);
        self.pending.extend_from_slice(reasons);
        let mut next = 0;
        while let Some(&reason) = self.pending.get(next) {
            next += 1;
            let start = (reason & !JOINT) as usize;
            if reason & JOINT == 0 {
                visit(reason);
            } else if !std::mem::replace(&mut self.visited[start], true) {
                self.pending.extend_from_slice(&self.words[start + 1..][..self.words[start] as usize]);
            }
        }
        for reason in self.pending.drain(..).filter(|reason| reason & JOINT != 0) {
            self.visited[(reason & !JOINT) as usize] = false;
        }
    }
}
