//! Elimination from a conjunction that has reals.
//!
//! 1. [`floors`] gives each `to_int` of a variable an integer unknown of its own (Weispfenning 1999).
//! 2. [`polyhedron`] solves equations, and [`shadow`] is Fourier-Motzkin on what is left, while [`implied`] keeps the
//!    constraints few.
//! 3. The integer unknowns then go by the rules for integers, to which a real bound is its floor.

mod floors;
mod implied;
mod polyhedron;
mod shadow;

use super::system::Work;
use super::{Constraint, Interval};
use crate::budget::Budget;
use crate::error::Result;
use crate::term::{Formula, Item, Mentions, Node, Relation, Sort, Store, Term};
pub(super) use floors::integer_bounds;
use polyhedron::Polyhedron;

/// Whether one of the `bound` variables is in a literal of `cube` that has a Real.
pub fn meets_reals(store: &Store, bound: &mut Mentions, cube: &[Formula]) -> bool {
    cube.iter().any(|&literal| store.has_real(literal) && bound.within(store, literal))
}

/// Whether `cube` has a disequality over the reals with one of the `bound` variables. Each such is projected on its
/// own, with no one solution for them all, so only the case of a model can leave a trail.
pub fn needs_model_for_trail(store: &Store, bound: &mut Mentions, cube: &[Formula]) -> bool {
    let is_hole = |part: Formula| part.is_negated() && matches!(store.node(part), Node::Real(_, Relation::Equal, _));
    cube.iter().any(|&part| is_hole(part) && bound.within(store, part))
}

/// `cube` with its comparisons over the reals merged, solved and without implied ones, or `None` if they clash with
/// one another or with `context`.
pub(super) fn tidy(
    store: &mut Store,
    cube: &[Formula],
    context: &[Formula],
    budget: &Budget,
) -> Result<Option<Vec<Formula>>> {
    let (mut polyhedron, mut literals) = Polyhedron::of(store, cube);
    let given: Vec<_> =
        context.iter().chain(&literals).filter_map(|&literal| Constraint::of_comparison(store, literal)).collect();
    let mut equations = Vec::new();
    loop {
        let is_real = |store: &Store, term| store.sort(term) == Sort::Real;
        polyhedron.solve_equations(store, &is_real, &mut |_, equation| equations.push(equation), budget)?;
        // Each equation has a term of its own, unless the context has it too.
        let given = if given.is_empty() { Vec::new() } else { [&given[..], &equations].concat() };
        if !polyhedron.drop_implied(store, &given, implied::LARGEST_FINAL_CORE, budget)? {
            break;
        }
    }
    equations.iter().for_each(|Constraint { sum, interval }| interval.write(store, *sum, &mut literals));
    polyhedron.write(store, &mut literals);
    Ok((!polyhedron.is_empty).then_some(literals))
}

impl Work<'_> {
    /// Projects a `cube` that [`meets_reals`].
    pub(super) fn project_mixed(&mut self, bound: &mut Mentions, cube: &[Formula]) -> Result<Formula> {
        let (cube, mut integers) = self.name_floors(bound, cube)?;
        let (polyhedron, mut rest) = Polyhedron::of(self.store, &cube);
        if self.store.and(rest.iter().copied()) == Formula::FALSE {
            return Ok(Formula::FALSE);
        }
        let mixed =
            cube.iter().copied().filter(|&literal| !self.store.is_literal(literal) || !self.is_purely_real(literal));
        let mixed: Vec<_> = mixed.filter(|&literal| bound.within(self.store, literal)).collect();
        let others = self.store.postorder(mixed).into_iter().filter_map(|item| match item {
            Item::Term(term) if bound.is_one(term) && self.store.sort(term) != Sort::Real => Some(term),
            _ => None,
        });
        integers.extend(others);
        let is_unknown = |store: &Store, term: Term| bound.is_one(term) && store.sort(term) == Sort::Real;
        let clauses = self.cast_real_shadow(polyhedron, &is_unknown, &mut rest)?;
        self.project_cases(&mut Mentions::new(&integers), rest, &clauses)
    }

    /// Whether `literal` compares Real variables, and nothing else.
    fn is_purely_real(&self, literal: Formula) -> bool {
        let store = &*self.store;
        let all_real = |sum| store.monomials(sum).iter().all(|monomial| store.sort(monomial.0) == Sort::Real);
        store.has_only_variables(literal) && store.node(literal).any_sum().is_some_and(all_real)
    }

    /// `exists integers. cube and clauses`, where each clause is a choice between two cubes.
    fn project_cases(
        &mut self,
        integers: &mut Mentions,
        mut cube: Vec<Formula>,
        clauses: &[[Formula; 2]],
    ) -> Result<Formula> {
        let (mut clauses, mut parts) = (clauses.to_vec(), Vec::new());
        // A floor cannot tell on which side of a hole an integer is.
        for literal in cube
            .extract_if(.., |literal| literal.is_negated() && integers.within(self.store, *literal))
            .collect::<Vec<_>>()
        {
            match Constraint::of_real(self.store, literal).map(|row| (row.sum, row.interval.holes.first().cloned())) {
                Some((sum, Some(hole))) => clauses.push([Interval::below(&hole), Interval::above(&hole)].map(|side| {
                    let mut literals = Vec::new();
                    side.write(self.store, sum, &mut literals);
                    literals[0]
                })),
                _ => cube.push(literal),
            }
        }
        if self.model.is_none() {
            let is_free = |clause: &mut [Formula; 2]| !clause.iter().any(|&case| integers.within(self.store, case));
            parts = clauses.extract_if(.., is_free).collect();
        }
        let mut parts: Vec<_> = parts.into_iter().map(|clause| self.store.or(clause)).collect();
        let Some(clause) = clauses.pop() else {
            let shadow = self.project_integers(integers, &cube)?;
            parts.extend(self.store.conjuncts(shadow));
            return Ok(self.store.and(parts));
        };
        let mut cases = Vec::new();
        for case in clause {
            if self.model.as_mut().is_none_or(|model| cases.is_empty() && model.holds(self.store, case)) {
                let cube = [&cube[..], &self.store.conjuncts(case)].concat();
                cases.push(self.budget.descend(|| self.project_cases(integers, cube, &clauses))?);
            }
        }
        parts.push(self.store.or(cases));
        Ok(self.store.and(parts))
    }
}
