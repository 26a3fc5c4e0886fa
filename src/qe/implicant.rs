//! From a model of a formula to a cube that holds in the model and implies the formula.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, deep};
use crate::error::Result;
use crate::term::{
    Evaluator, Formula, Item, Memo, Memoized, Mentions, Node, Relation, Rewrite, Store, Term, TermKind, Value, memoized,
};

/// Extracts implicants. What mentions none of the `bound` variables stays whole, as if it were a literal;
/// without such variables, everything is taken apart.
pub struct Implicants {
    bound: Option<Mentions>,
    costs: FxHashMap<Formula, u32>,
}

impl Implicants {
    pub fn new(bound: Option<Mentions>) -> Self {
        Self { bound, costs: FxHashMap::default() }
    }

    fn is_whole(&mut self, store: &Store, item: impl Into<Item>) -> bool {
        self.bound.as_mut().is_some_and(|bound| !bound.within(store, item))
    }

    /// An implicant of `formula`, which holds in `model`. No `ite` term in it mentions a bound variable.
    pub fn of(
        &mut self,
        store: &mut Store,
        formula: Formula,
        model: &mut Evaluator,
        budget: &Budget,
    ) -> Result<Vec<Formula>> {
        let (needed, memo) = (FxHashSet::default(), Memo::new(budget));
        let mut walk = Walk { implicants: self, model, memo, todo: vec![formula], needed };
        let (mut cube, mut choices) = (Vec::new(), Vec::new());
        // Disjunctions wait until all that is forced is known, since that may already satisfy them.
        loop {
            while let Some(part) = walk.todo.pop() {
                budget.charge(1)?;
                if walk.needed.insert(part) {
                    walk.justify(store, part, &mut cube, &mut choices)?;
                }
            }
            let Some(disjunction) = choices.pop() else { return Ok(cube) };
            walk.choose(store, disjunction);
        }
    }

    /// An estimate of how much requiring `formula` narrows the projection.
    fn cost(&mut self, store: &Store, formula: Formula) -> u32 {
        if self.is_whole(store, formula) {
            return 4;
        }
        if let Some(&known) = self.costs.get(&formula) {
            return known;
        }
        let negated = formula.is_negated();
        let cost = deep(|| match store.node(formula) {
            Node::And(parts) if negated => parts.iter().map(|&part| self.cost(store, !part)).min().unwrap_or(0) + 1,
            Node::And(parts) => parts.iter().fold(0u32, |total, &part| total.saturating_add(self.cost(store, part))),
            Node::Iff(a, b) | Node::Ite(a, b, _) => self.cost(store, *a).saturating_add(self.cost(store, *b)),
            _ if store.has_ite_term(formula) => 12,
            Node::Bool(_) => 0,
            Node::Equals(..) | Node::Real(_, Relation::Equal, _) if negated => 1,
            _ => 3,
        });
        self.costs.insert(formula, cost.min(1 << 20));
        cost.min(1 << 20)
    }
}

struct Walk<'a> {
    implicants: &'a mut Implicants,
    model: &'a mut Evaluator,
    memo: Memo<'a>,
    /// True formulas that the cube must imply.
    todo: Vec<Formula>,
    needed: FxHashSet<Formula>,
}

memoized!(Walk);

impl Walk<'_> {
    /// Requires `formula` to keep the value that it has in the model, and returns that value.
    fn pin(&mut self, store: &Store, formula: Formula) -> bool {
        let holds = self.model.holds(store, formula);
        self.todo.push(formula.negate_if(!holds));
        holds
    }

    fn justify(
        &mut self,
        store: &mut Store,
        formula: Formula,
        cube: &mut Vec<Formula>,
        choices: &mut Vec<Formula>,
    ) -> Result<()> {
        match *store.node(formula) {
            Node::True => {}
            _ if self.implicants.is_whole(store, formula) => cube.push(formula),
            Node::And(_) if formula.is_negated() => choices.push(formula),
            Node::And(ref parts) => self.todo.extend(parts.iter()),
            Node::Iff(a, b) => _ = (self.pin(store, a), self.pin(store, b)),
            Node::Ite(condition, then, otherwise) => {
                let branch = if self.pin(store, condition) { then } else { otherwise };
                self.pin(store, branch);
            }
            _ if store.has_ite_term(formula) => match self.formula_from_parts(store, formula)? {
                resolved if resolved == formula => cube.push(formula),
                resolved => self.todo.push(resolved),
            },
            _ => cube.push(formula),
        }
        Ok(())
    }

    fn choose(&mut self, store: &Store, disjunction: Formula) {
        let Node::And(parts) = store.node(disjunction) else { return };
        if !parts.iter().any(|&part| self.needed.contains(&!part)) {
            let true_ones = parts.iter().map(|&part| !part).filter(|&disjunct| self.model.holds(store, disjunct));
            self.todo.extend(true_ones.min_by_key(|&disjunct| self.implicants.cost(store, disjunct)));
        }
    }
}

/// Replaces each `ite` term by the branch that the model takes.
impl Rewrite for Walk<'_> {
    fn formula(&mut self, store: &mut Store, condition: Formula) -> Result<Formula> {
        Ok(self.pin(store, condition).into())
    }

    fn term(&mut self, store: &mut Store, term: Term) -> Result<Option<Value>> {
        // What is inside an application stays as it is, unless it has a bound variable.
        let opaque = matches!(store.kind(term), TermKind::Apply(..)) && self.implicants.bound.is_none();
        if opaque || !store.has_ite_term(term) || self.implicants.is_whole(store, term) {
            return Ok(None);
        }
        self.term_once(term, |this| this.term_from_parts(store, term))
    }
}
