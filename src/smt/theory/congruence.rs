//! Equalities and predicates as merges in the congruence engine.

use super::hot::Congruences;
use super::{CONGRUENCE, TheorySolver};
use crate::budget::Budget;
use crate::cc::{Engine, Implied, Node, Reason, Symbol};
use crate::error::Result;
use crate::sat::{Lit, Trail, Var};

/// What a Boolean variable says of nodes.
#[derive(Clone, Copy, Debug)]
pub enum Link {
    /// The two are equal.
    Equality(Node, Node),
    /// The node, of sort Bool, equals `truth`; if not, it equals `falsity`.
    Predicate { node: Node, truth: Node, falsity: Node },
}

impl Link {
    fn ends(self) -> (Node, Node) {
        match self {
            Self::Equality(a, b) | Self::Predicate { node: a, truth: b, .. } => (a, b),
        }
    }
}

/// Uninterpreted functions.
#[derive(Default)]
pub struct Congruence {
    pub engine: Engine,
    pub used: Congruences,
    /// By Boolean variable.
    links: Vec<Option<Link>>,
    /// By Boolean variable, why this theory last implied it.
    causes: Vec<Option<Implied>>,
    /// The variables whose watches began above level 0, and so end when the search backtracks, each with the depth
    /// of the engine at which it began. The depths never decrease.
    provisional: Vec<(Var, usize)>,
    /// The variables whose watches must begin, or begin again.
    unwatched: Vec<Var>,
    reasons: Vec<Reason>,
}

impl Congruence {
    /// A node that is no application.
    pub fn add_leaf(&mut self) -> Node {
        self.engine.add(Symbol(u32::MAX), &[])
    }

    /// Gives the newest Boolean variable a meaning.
    pub fn define(&mut self, var: Var, link: Link) {
        self.links.resize(var.index(), None);
        self.links.push(Some(link));
        self.causes.resize(self.links.len(), None);
        self.unwatched.push(var);
    }

    #[inline]
    pub fn link(&self, var: Var) -> Option<Link> {
        *self.links.get(var.index())?
    }

    /// Forgets the Boolean variables from `count` on.
    pub fn truncate(&mut self, count: usize) {
        self.links.truncate(count);
        self.used = Congruences::default();
        self.unwatched.retain(|var| var.index() < count);
    }

    /// Implies the literals that the engine has decided.
    #[inline]
    fn imply(&mut self, trail: &mut Trail) {
        for implied in self.engine.implied() {
            let var = Var::from_index(implied.tag as usize);
            if trail.is_open(var) {
                trail.imply(var.is(implied.is_equal()), CONGRUENCE);
                self.causes[var.index()] = Some(implied);
            }
        }
    }
}

impl TheorySolver for Congruence {
    #[inline]
    fn push(&mut self) {
        self.engine.push();
    }

    #[inline]
    fn pop(&mut self, count: usize) {
        self.engine.pop(count);
        while let Some((var, _)) = self.provisional.pop_if(|(_, depth)| *depth > self.engine.depth()) {
            self.unwatched.push(var);
        }
    }

    #[inline]
    fn assert(&mut self, literal: Lit, trail: &mut Trail, budget: &Budget) -> Result<bool> {
        let Some(link) = self.link(literal.var()) else { return Ok(true) };
        let ((a, b), reason) = (link.ends(), Reason(literal.code()));
        match link {
            Link::Equality(..) if trail.is_implied_by(literal, CONGRUENCE) => return Ok(true),
            _ if literal.is_positive() => self.engine.merge(a, b, reason, budget)?,
            Link::Equality(..) => self.engine.separate(a, b, reason),
            Link::Predicate { falsity, .. } => self.engine.merge(a, falsity, reason, budget)?,
        }
        if self.engine.conflict().is_some() {
            return Ok(false);
        }
        self.imply(trail);
        Ok(true)
    }

    /// Conflicts show when a literal is asserted, so this only begins the watches that are due.
    #[inline]
    fn check(&mut self, trail: &mut Trail, _: &Budget) -> Result<bool> {
        for var in self.unwatched.drain(..) {
            let (a, b) = self.links[var.index()].expect("only links are watched").ends();
            self.engine.watch(a, b, var.index() as u32);
            if trail.level() > 0 {
                self.provisional.push((var, self.engine.depth()));
            }
        }
        if !self.links.is_empty() {
            self.imply(trail);
        }
        Ok(true)
    }

    fn explain_conflict(&mut self, literals: &mut Vec<Lit>) {
        self.engine.explain_conflict(&mut self.reasons);
        literals.extend(self.reasons.drain(..).map(|reason| Lit::from_code(reason.0)));
        self.engine.conflict().inspect(|&ends| self.used.count(&mut self.engine, ends));
    }

    fn explain(&mut self, literal: Lit, premises: &mut Vec<Lit>) {
        let cause = self.causes[literal.var().index()].expect("this theory implied the literal");
        if let Some((a, b)) = self.link(literal.var()).map(Link::ends).filter(|_| cause.is_equal()) {
            self.used.count(&mut self.engine, [a, b]);
        }
        self.engine.explain_implied(cause, &mut self.reasons);
        premises.extend(self.reasons.drain(..).map(|reason| Lit::from_code(reason.0)));
    }
}
