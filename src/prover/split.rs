//! Splitting, with the cases chosen by the SAT solver (Voronkov's AVATAR).
//!
//! A clause whose literals fall into components that share no variable holds just when one of them does. Each
//! component gets a propositional name, and the solver gets the clause over the names. The search assumes enough of
//! the components that are true in the solver's model to cover every split clause, and whatever it derives carries the
//! names that it rests on. An empty clause then rules out one combination of names.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::clause::{ClauseId, Rule, Store, normalize};
use super::proof::{Proof, Step};
use super::term::{Cell, PerVariable, is_ground, terms, variables};
use crate::budget::Budget;
use crate::error::Result;
use crate::sat::{Lit, Outcome, Pure, Search};

/// What the SAT solver makes of the splits so far.
pub enum Cases {
    /// These components are assumed as well.
    More(Vec<ClauseId>),
    /// These components are assumed in place of some others.
    Other(Vec<ClauseId>),
    Exhausted,
    /// It needs more time.
    Undecided,
}

/// Under its assumptions, `clause` holds just when one of the named `cases` does.
#[derive(Clone)]
struct Split {
    clause: ClauseId,
    cases: Vec<Lit>,
}

impl Split {
    fn propositional(&self, store: &Store) -> Vec<Lit> {
        let denied = store.assumptions(self.clause).iter().map(|&name| !name);
        let mut literals: Vec<_> = denied.chain(self.cases.iter().copied()).collect();
        literals.sort_unstable();
        literals.dedup();
        literals
    }
}

/// Invariant: `flags` is true at the codes of the `members`, and nowhere else.
#[derive(Default)]
struct NameSet {
    members: Vec<Lit>,
    flags: Vec<bool>,
}

impl NameSet {
    #[inline]
    fn contains(&self, name: &Lit) -> bool {
        self.flags.get(name.code() as usize) == Some(&true)
    }

    fn insert(&mut self, name: Lit) {
        self.flags.resize(self.flags.len().max(name.code() as usize + 1), false);
        self.flags[name.code() as usize] = true;
        self.members.push(name);
    }

    /// Removes the names that are not `wanted`, and tells whether there were any.
    fn shrink(&mut self, wanted: impl Fn(Lit) -> bool) -> bool {
        let removed = self.members.extract_if(.., |name| !wanted(*name));
        removed.map(|name| self.flags[name.code() as usize] = false).count() > 0
    }
}

/// Invariants: what is `assumed` was true in the last model; the first `covered` of the `current` splits have an
/// assumed case, and unless `unsettled` so do the others.
#[derive(Default)]
pub struct Splitter {
    solver: Search,
    /// A ground literal is filed as its atom, so that its negation gets the negated name.
    names: FxHashMap<Vec<Cell>, Lit>,
    components: FxHashMap<Lit, ClauseId>,
    assumed: NameSet,
    /// The splits of clauses whose assumptions hold.
    current: Vec<Split>,
    covered: usize,
    /// One split for each clause that the solver has, and those clauses.
    recorded: Vec<Split>,
    known: FxHashSet<Vec<Lit>>,
    unsettled: bool,
}

impl Splitter {
    /// Whether [`Self::choose`] must run before the search goes on.
    pub fn is_unsettled(&self) -> bool {
        self.unsettled
    }

    pub fn assumes(&self, names: &[Lit]) -> bool {
        names.iter().all(|name| self.assumed.contains(name))
    }

    /// Takes over the clause if it is ground or has several components, and tells whether it did.
    pub fn split(&mut self, clause: ClauseId, store: &mut Store, budget: &Budget) -> Result<bool> {
        let components = components(store.cells(clause), budget)?;
        if components.len() == 1 && !is_ground(&components[0]) {
            return Ok(false);
        }
        let cases = components.iter().map(|component| self.name(component, clause, store, budget));
        let split = Split { clause, cases: cases.collect::<Result<_>>()? };
        let literals = split.propositional(store);
        budget.spend(16 + 2 * literals.len())?;
        if !self.known.contains(&literals) {
            self.solver.add_clause(&mut Pure, &literals);
            self.known.insert(literals);
            self.recorded.push(split.clone());
        }
        self.unsettled |= !split.cases.iter().any(|case| self.assumed.contains(case));
        self.current.push(split);
        Ok(true)
    }

    fn name(&mut self, component: &[Cell], of: ClauseId, store: &mut Store, budget: &Budget) -> Result<Lit> {
        let component = normalize(component, budget)?.expect("part of a clause that is no tautology");
        let (mut key, negated) = (component.clone(), is_ground(&component) && component[0].head.is_negative());
        if negated {
            key[0].head = key[0].head.negated();
        }
        let name = *self.names.entry(key).or_insert_with(|| new_name(&mut self.solver));
        let name = if negated { !name } else { name };
        if let Entry::Vacant(entry) = self.components.entry(name) {
            entry.insert(store.push(&component, Rule::Component { name, of })?);
        }
        Ok(name)
    }

    /// Finds a model of the splits, and moves to it with as few new assumptions as it can.
    pub fn choose(&mut self, store: &Store, budget: &Budget) -> Result<Cases> {
        match self.solver.run(&mut Pure, usize::MAX, budget)? {
            Outcome::Complete => self.unsettled = false,
            Outcome::Refuted => return Ok(Cases::Exhausted),
            Outcome::Paused => return Ok(Cases::Undecided),
        }
        budget.spend(self.assumed.members.len() / 4)?;
        let retracted = self.assumed.shrink(|name| self.solver.trail().is_true(name));
        if retracted {
            self.current.retain(|split| store.assumptions(split.clause).iter().all(|name| self.assumed.contains(name)));
            self.covered = 0;
        }
        let mut added = Vec::new();
        for Split { cases, .. } in &self.current[self.covered..] {
            budget.spend(cases.len())?;
            if !cases.iter().any(|case| self.assumed.contains(case)) {
                // The smallest components come last.
                let case = cases
                    .iter()
                    .rfind(|&&case| self.solver.trail().is_true(case))
                    .expect("the model satisfies the split");
                self.assumed.insert(*case);
                added.push(self.components[case]);
            }
        }
        self.covered = self.current.len();
        Ok(if retracted { Cases::Other(added) } else { Cases::More(added) })
    }

    /// The proof, once the cases are exhausted. A second solver, with a switch on each clause, finds those it needs.
    pub fn refutation(&self, store: &Store, budget: &Budget) -> Result<Vec<Step>> {
        let mut solver = Search::default();
        let mut fresh = std::iter::repeat_with(|| new_name(&mut solver));
        let switches: Vec<_> = fresh.by_ref().skip(self.names.len()).take(self.recorded.len()).collect();
        for (split, &switch) in self.recorded.iter().zip(&switches) {
            budget.spend(1 + split.cases.len())?;
            solver.add_clause(&mut Pure, &[split.propositional(store), vec![!switch]].concat());
        }
        solver.assume(&mut Pure, switches.iter().copied());
        while solver.run(&mut Pure, usize::MAX, budget)? == Outcome::Paused {}
        let mut core = solver.core().to_vec();
        assert!(!core.is_empty(), "the same clauses had no model");
        core.sort_unstable();
        let (mut proof, mut premises) = (Proof::new(store, budget), Vec::new());
        for split in core.into_iter().map(|place| &self.recorded[place]) {
            premises.push(proof.split(split.clause, split.cases.iter().map(|case| self.components[case]))?);
        }
        Ok(proof.close(premises))
    }
}

fn new_name(solver: &mut Search) -> Lit {
    let variable = solver.add_variable();
    solver.set_active(variable, true);
    variable.is(true)
}

/// The finest partition of a clause into parts that share no variable.
fn components(clause: &[Cell], budget: &Budget) -> Result<Vec<Vec<Cell>>> {
    /// The first literal of the part that `literal` is in so far.
    fn root(parents: &mut [usize], mut literal: usize) -> usize {
        while parents[literal] != literal {
            parents[literal] = parents[parents[literal]];
            literal = parents[literal];
        }
        literal
    }
    // A variable's user is counted from 1.
    let (mut parents, mut users) = (Vec::new(), PerVariable::default());
    for (index, literal) in terms(clause).enumerate() {
        budget.spend(literal.len())?;
        parents.push(index);
        for variable in variables(literal) {
            if let Some(user) = std::mem::replace(users.at(variable), index as u32 + 1).checked_sub(1) {
                let (a, b) = (root(&mut parents, user as usize), root(&mut parents, index));
                parents[a.max(b)] = a.min(b);
            }
        }
    }
    let mut parts = vec![Vec::new(); parents.len()];
    for (index, literal) in terms(clause).enumerate() {
        parts[root(&mut parents, index)].extend_from_slice(literal);
    }
    parts.retain(|part| !part.is_empty());
    Ok(parts)
}
