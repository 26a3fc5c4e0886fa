//! Finding the conjuncts that define a variable, so that substitution can eliminate it.
//!
//! A definition is an equation, a Boolean literal or equivalence, an `ite` of definitions, or the pair of clauses
//! that stands for such an `ite`. Each conjunct used implies its definition, and stays in the formula: after
//! the substitution it is true, or says what else it required.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use crate::budget::{Budget, deep};
use crate::error::Result;
use crate::term::{Formula, Item, Mentions, Node, RealSum, Relation, Rewrite, Sort, Store, Substitution, Term, Value};

/// A long equation offers only its newest variables.
const OFFERS: usize = 4;

/// How deep a definition is sought in nested `ite`s. It walks a tree, not the shared graph.
const ITE_DEPTH: usize = 8;

/// Which equations may define a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Equations {
    /// Those where it is a Real, or its coefficient is 1 or -1.
    Unit,
    /// The same, but only where one is a conjunct: no definition by cases.
    Outright,
    /// All: `a*x = t` gives `div(t, a)`.
    Any,
}

pub struct Definitions {
    /// Values for some of the variables, without a cycle.
    pub bindings: Vec<(Term, Value)>,
    /// The conjuncts that say no more than those values do.
    pub spent: FxHashSet<Formula>,
}

impl Definitions {
    /// The conjunction of `conjuncts` without the variables that are defined, if any is.
    pub fn apply(&self, store: &mut Store, conjuncts: &[Formula], budget: &Budget) -> Result<Option<Formula>> {
        if self.bindings.is_empty() {
            return Ok(None);
        }
        let mut substitution = Substitution::new(self.bindings.iter().cloned(), budget);
        let rest = conjuncts.iter().filter(|part| !self.spent.contains(part));
        let rest = rest.map(|&part| substitution.formula(store, part)).collect::<Result<Vec<_>>>()?;
        Ok(Some(store.and(rest)))
    }
}

struct Candidate {
    variable: Term,
    value: Value,
    /// Conjuncts that are together equivalent to `variable = value`.
    spent: SmallVec<[Formula; 2]>,
}

struct Finder<'a> {
    store: &'a mut Store,
    bound: &'a mut Mentions,
    equations: Equations,
}

/// The conjunction of `conjuncts` without the variables that they define, if they define any.
pub fn substitute_definitions(
    store: &mut Store,
    conjuncts: &[Formula],
    bound: &mut Mentions,
    equations: Equations,
    budget: &Budget,
) -> Result<Option<Formula>> {
    definitions(store, conjuncts, bound, equations, budget)?.apply(store, conjuncts, budget)
}

/// The definitions among `conjuncts` of the variables in `bound`.
pub fn definitions(
    store: &mut Store,
    conjuncts: &[Formula],
    bound: &mut Mentions,
    equations: Equations,
    budget: &Budget,
) -> Result<Definitions> {
    let mut finder = Finder { store, bound, equations };
    let mut candidates = Vec::new();
    for &conjunct in conjuncts {
        budget.tick()?;
        candidates.extend(finder.outright(conjunct));
    }
    // Plain aliases go first and alone, since they could take a variable from the `ite` that defines it.
    if candidates.is_empty() && equations != Equations::Outright {
        finder.by_cases(conjuncts, &mut candidates, budget)?;
    }
    acyclic(store, bound, candidates, budget)
}

/// A variable in `bound` and a value without any, if `formula` says just that the two are equal.
pub fn assignment(store: &mut Store, bound: &mut Mentions, formula: Formula) -> Option<(Term, Value)> {
    let candidates = Finder { store, bound, equations: Equations::Unit }.implied(formula, ITE_DEPTH);
    let found = candidates.into_iter().find(|found| !bound.within_value(store, &found.value))?;
    Some((found.variable, found.value))
}

impl Finder<'_> {
    /// The ways to read `formula` as `variable = value`.
    fn outright(&mut self, formula: Formula) -> SmallVec<[Candidate; 2]> {
        let (store, bound, negated) = (&mut *self.store, &*self.bound, formula.is_negated());
        let define = |variable, value| Candidate { variable, value, spent: smallvec![formula] };
        match store.node(formula).clone() {
            Node::Bool(p) if bound.is_one(p) => smallvec![define(p, Value::Bool((!negated).into()))],
            Node::Iff(a, b) => [(b, a), (a, b)]
                .into_iter()
                .filter_map(|(side, other)| match *store.node(side) {
                    Node::Bool(p) if bound.is_one(p) => Some(define(p, Value::Bool(other.negate_if(negated)))),
                    _ => None,
                })
                .collect(),
            Node::Same(a, b) if !negated => {
                let sides = [(b, a), (a, b)].into_iter().filter(|(side, _)| bound.is_one(*side));
                sides.map(|(side, other)| define(side, Value::Element(other))).collect()
            }
            Node::Equals(sum, value) if !negated => {
                let equation = store.minus(sum, &value);
                let usable = equation.monomials().iter().rev().filter(|(term, coefficient)| {
                    bound.is_one(*term) && (coefficient.is_unit() || self.equations == Equations::Any)
                });
                let solve = |(variable, coefficient): &(Term, _)| {
                    let mut rest = -equation.clone();
                    rest.remove(*variable);
                    let value = Value::Int(store.div(rest, coefficient));
                    let spent = if coefficient.is_unit() { smallvec![formula] } else { smallvec![] };
                    Candidate { variable: *variable, value, spent }
                };
                usable.take(OFFERS).map(solve).collect()
            }
            Node::Real(sum, Relation::Equal, value) if !negated => {
                let equation = store.minus_fraction(sum, &value);
                let mut solve = |variable| match (store.sort(variable), RealSum::root(equation.clone(), variable)) {
                    (Sort::Real, root) => Some(define(variable, Value::Real(root))),
                    (_, root) => (self.equations == Equations::Any).then(|| Candidate {
                        variable,
                        value: Value::Int(store.floor(&root)),
                        spent: smallvec![],
                    }),
                };
                equation.terms().rev().filter(|&term| bound.is_one(term)).filter_map(&mut solve).take(OFFERS).collect()
            }
            _ => SmallVec::new(),
        }
    }

    /// The definitions that `formula` implies, outright or by an `ite` down to `depth`.
    fn implied(&mut self, formula: Formula, depth: usize) -> SmallVec<[Candidate; 2]> {
        let Node::Ite(condition, then, otherwise) = *self.store.node(formula) else { return self.outright(formula) };
        if depth == 0 {
            return SmallVec::new();
        }
        let [then, otherwise] =
            [then, otherwise].map(|branch| self.implied(branch.negate_if(formula.is_negated()), depth - 1));
        let pairs = then.iter().filter_map(|a| Some((a, otherwise.iter().find(|b| b.variable == a.variable)?)));
        pairs.map(|(a, b)| self.join(condition, a, b, smallvec![formula])).collect()
    }

    fn join(&mut self, condition: Formula, a: &Candidate, b: &Candidate, sources: SmallVec<[Formula; 2]>) -> Candidate {
        let value = self.store.choose(condition, a.value.clone(), b.value.clone());
        let spent = if a.spent.is_empty() || b.spent.is_empty() { smallvec![] } else { sources };
        Candidate { variable: a.variable, value, spent }
    }

    /// The definitions by `ite`, or by two clauses `c => x = a` and `not c => x = b`.
    fn by_cases(&mut self, conjuncts: &[Formula], found: &mut Vec<Candidate>, budget: &Budget) -> Result<()> {
        const LONGEST_CLAUSE: usize = 8;
        let mut guarded = FxHashMap::<(Term, Formula), (Formula, Candidate)>::default();
        for &conjunct in conjuncts {
            budget.tick()?;
            let disjuncts = match self.store.node(conjunct) {
                Node::And(parts) if parts.len() <= LONGEST_CLAUSE => parts.clone(),
                _ => {
                    found.extend(self.implied(conjunct, ITE_DEPTH));
                    continue;
                }
            };
            for &disjunct in disjuncts.iter() {
                for case in self.outright(!disjunct) {
                    let guard = self.store.and(disjuncts.iter().copied().filter(|&other| other != disjunct));
                    match guarded.get(&(case.variable, !guard)) {
                        Some((partner, other)) => {
                            found.push(self.join(guard, &case, other, smallvec![conjunct, *partner]))
                        }
                        None => _ = guarded.insert((case.variable, guard), (conjunct, case)),
                    }
                }
            }
        }
        Ok(())
    }
}

/// Takes candidates, at most one for each variable and conjunct, and then drops one from each cycle.
fn acyclic(store: &Store, bound: &mut Mentions, candidates: Vec<Candidate>, budget: &Budget) -> Result<Definitions> {
    let (mut chosen, mut order, mut used) = (FxHashMap::default(), Vec::new(), FxHashSet::default());
    for candidate in candidates {
        let is_new =
            !chosen.contains_key(&candidate.variable) && !candidate.spent.iter().any(|part| used.contains(part));
        if is_new && !is_circular(store, &candidate) {
            used.extend(candidate.spent.iter().copied());
            order.push(candidate.variable);
            chosen.insert(candidate.variable, candidate);
        }
    }
    let mut walk = CycleBreaker { store, bound, budget, chosen, states: FxHashMap::default() };
    for &variable in &order {
        walk.reaches_open(variable.into())?;
    }
    let mut definitions = Definitions { bindings: Vec::new(), spent: FxHashSet::default() };
    for Candidate { variable, value, spent } in order.iter().filter_map(|variable| walk.chosen.remove(variable)) {
        definitions.bindings.push((variable, value));
        definitions.spent.extend(spent);
    }
    Ok(definitions)
}

/// Whether a small value visibly mentions its own variable. Such a candidate would only crowd out a usable one.
fn is_circular(store: &Store, candidate: &Candidate) -> bool {
    const GLANCE: usize = 32;
    let mut todo = SmallVec::<[Item; 8]>::new();
    candidate.value.for_each_item(|item| todo.push(item));
    for _ in 0..GLANCE {
        match todo.pop() {
            Some(item) if item == candidate.variable.into() => return true,
            Some(item) => store.for_each_child(item, |child| todo.push(child)),
            None => break,
        }
    }
    false
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// A variable whose definition is being walked.
    Open,
    Clean,
}

/// A depth-first walk through the definitions. One that leads to an open variable is dropped.
struct CycleBreaker<'a> {
    store: &'a Store,
    bound: &'a mut Mentions,
    budget: &'a Budget,
    chosen: FxHashMap<Term, Candidate>,
    states: FxHashMap<Item, State>,
}

impl CycleBreaker<'_> {
    fn reaches_open(&mut self, item: Item) -> Result<bool> {
        self.budget.tick()?;
        if let Some(&state) = self.states.get(&item) {
            return Ok(state == State::Open);
        }
        if !self.bound.within(self.store, item) {
            return Ok(false);
        }
        let mut children = SmallVec::<[Item; 4]>::new();
        let defined = match item {
            Item::Term(term) => self.chosen.get(&term),
            Item::Formula(_) => None,
        };
        let variable = defined.map(|candidate| candidate.variable);
        if let Some(candidate) = defined {
            candidate.value.for_each_item(|child| children.push(child));
            self.states.insert(item, State::Open);
        }
        self.store.for_each_child(item, |child| children.push(child));
        for child in children {
            if deep(|| self.reaches_open(child))? {
                let Some(variable) = variable else { return Ok(true) };
                self.chosen.remove(&variable);
                break;
            }
        }
        self.states.insert(item, State::Clean);
        Ok(false)
    }
}
