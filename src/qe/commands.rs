//! Reading conjuncts as the guarded commands of a program, and merging the commands that assign one variable.
//!
//! A *guard* has no bound variable, and an *assignment* gives a bound variable a value that has none. So only the first
//! step of an unrolling is seen here; once its variables are substituted, the next one is.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::{Equations, assignment, definitions};
use super::lift::first_condition;
use super::oracle::{Effort, Oracle};
use crate::budget::Budget;
use crate::error::Result;
use crate::projection::Binding;
use crate::term::{Formula, Mentions, Node, Rewrite, Sort, Store, Substitution, Term, Value};

/// The effort of merging, for each literal. It goes through the formula once for each step, and the other methods have a
/// case for each path, so it gets enough for hundreds of steps.
pub const MERGING_STEPS_PER_LITERAL: usize = 5_000;

/// What is left of a formula once some variables have been given values, and those.
pub struct Run {
    pub rest: Formula,
    pub bindings: Vec<Binding>,
}

/// `conjuncts` without any of the `bound` variables, if they are the steps of a deterministic program: each variable is
/// defined, or assigned whatever happens. The result is linear in the steps.
pub fn run(store: &mut Store, bound: &mut Mentions, conjuncts: &[Formula], budget: &Budget) -> Result<Option<Run>> {
    let mut run = Run { rest: store.and(conjuncts.iter().copied()), bindings: Vec::new() };
    if store.has_quantifier(run.rest) {
        return Ok(None);
    }
    let effort = Effort::new(budget, MERGING_STEPS_PER_LITERAL.saturating_mul(store.size(run.rest)));
    while bound.within(store, run.rest) {
        let conjuncts = store.conjuncts(run.rest);
        let found = definitions(store, &conjuncts, bound, Equations::Unit, budget)?;
        let next = match found.apply(store, &conjuncts, budget)? {
            Some(rest) => Some(Run { rest, bindings: found.bindings }),
            None => Step::read(store, bound, &conjuncts, budget)?.merge(store, bound, &[], effort)?,
        };
        let Some(Run { rest, bindings }) = next else { return Ok(None) };
        run.rest = rest;
        run.bindings.extend(bindings);
    }
    Ok(Some(run))
}

/// One case of a conjunct: a guard, and what holds besides.
struct Command {
    guard: Formula,
    effects: Vec<Effect>,
}

struct Effect {
    formula: Formula,
    /// What it is equivalent to, if that is an assignment.
    assignment: Option<(Term, Value)>,
}

/// A conjunct that says that one of its commands is taken, or that it is excused.
struct Choice {
    conjunct: Formula,
    /// Where it holds without any command. Each guard excludes this.
    excuse: Formula,
    commands: Vec<Command>,
}

/// The conjuncts of a formula, with those read as commands that have an assignment.
pub struct Step {
    choices: Vec<Choice>,
    others: Vec<Formula>,
}

/// An atom of the guards, to take cases on.
pub struct Branch {
    pub atom: Formula,
    /// Whether it is control flow and not data: it tests a variable for a constant, or it guards the assignment of one.
    pub is_control: bool,
}

impl Step {
    pub fn read(store: &mut Store, bound: &mut Mentions, conjuncts: &[Formula], budget: &Budget) -> Result<Self> {
        let (mut choices, mut others) = (Vec::new(), Vec::new());
        for &conjunct in conjuncts {
            match Choice::read(store, bound, conjunct, budget)? {
                Some(choice) => choices.push(choice),
                None => others.push(conjunct),
            }
        }
        Ok(Self { choices, others })
    }

    /// The atom that is in the most guards. A test for a constant goes first, since each value of a program counter
    /// leaves other guards, and then whatever else is control flow.
    pub fn branch(&self, store: &Store, budget: &Budget) -> Result<Option<Branch>> {
        let mut scores = FxHashMap::<Formula, (bool, usize)>::default();
        for Command { guard, effects } in self.choices.iter().flat_map(|choice| &choice.commands) {
            let sets_constant = effects.iter().any(|effect| is_test(store, effect.formula));
            for atom in atoms(store, *guard) {
                budget.charge(1)?;
                let score = scores.entry(atom).or_default();
                *score = (score.0 || sets_constant, score.1 + effects.len());
            }
        }
        let best = scores.into_iter().map(|(atom, score)| (is_test(store, atom), score, Reverse(atom))).max();
        Ok(best
            .map(|(is_test, (sets_constant, _), Reverse(atom))| Branch { atom, is_control: is_test || sets_constant }))
    }

    /// Whether a command says that two arrays are equal.
    pub fn has_array_effect(&self, store: &Store) -> bool {
        let mut effects = self.choices.iter().flat_map(|choice| &choice.commands).flat_map(|command| &command.effects);
        effects.any(|effect| equates_arrays(store, effect.formula))
    }

    /// The conjunction without each variable that is assigned whatever happens, if there is one: an `ite` over the guards
    /// stands in for it. That need only be right where `context` holds.
    pub fn merge(
        self,
        store: &mut Store,
        bound: &mut Mentions,
        context: &[Formula],
        effort: Effort,
    ) -> Result<Option<Run>> {
        let (mut oracle, mut rest) = (Oracle::new(context, effort), self.others);
        rest.iter().filter(|&&part| !bound.within(store, part)).for_each(|&part| oracle.assert(part));
        // Each implication from a guard to an effect, and for each variable the places of those that assign it.
        let (mut implications, mut assignments) = (Vec::new(), BTreeMap::<Term, Vec<_>>::new());
        for Choice { conjunct, excuse, commands } in self.choices {
            let guards: Vec<_> = commands.iter().map(|command| command.guard).collect();
            if firsts(store, &mut oracle, &guards)?.contains(&false) {
                rest.push(conjunct);
                continue;
            }
            let is_enabled = store.or(guards.into_iter().chain([excuse]));
            if is_enabled != Formula::TRUE && !oracle.refutes(store, &[!is_enabled])? {
                oracle.assert(is_enabled);
                rest.push(is_enabled);
            }
            for Command { guard, effects } in commands {
                for Effect { formula, assignment } in effects {
                    if let Some((variable, value)) = assignment {
                        assignments.entry(variable).or_default().push((guard, value, implications.len()));
                    }
                    implications.push(store.or([!guard, formula]));
                }
            }
        }
        let mut bindings = Vec::new();
        for (variable, assignments) in assignments {
            let cases = by_value(store, assignments);
            let guards: Vec<_> = cases.iter().map(|case| case.guard).collect();
            let is_unassigned = !store.or(guards.iter().copied());
            if !oracle.refutes(store, &[is_unassigned])? {
                continue;
            }
            // Where guards overlap the first one wins, and the implications of a later one stay, to say that both agree.
            for (case, _) in cases.iter().zip(firsts(store, &mut oracle, &guards)?).filter(|pair| pair.1) {
                case.places.iter().for_each(|&place| implications[place] = Formula::TRUE);
            }
            let mut cases = cases.into_iter().rev();
            let last = cases.next().expect("it has an assignment").value;
            bindings.push((variable, cases.fold(last, |rest, case| store.choose(case.guard, case.value, rest))));
        }
        if bindings.is_empty() {
            return Ok(None);
        }
        let formula = store.and(rest.into_iter().chain(implications));
        let rest = Substitution::new(bindings.iter().cloned(), effort.budget).formula(store, formula)?;
        Ok(Some(Run { rest, bindings }))
    }
}

impl Choice {
    /// `None` unless `conjunct` is a disjunction or an `ite` with an assignment, or an equality of arrays, in one of its cases.
    fn read(store: &mut Store, bound: &mut Mentions, conjunct: Formula, budget: &Budget) -> Result<Option<Self>> {
        let cases = match *store.node(conjunct) {
            _ if !bound.within(store, conjunct) => return Ok(None),
            Node::And(_) => store.disjuncts(conjunct),
            Node::Ite(condition, then, otherwise) => [(condition, then), (!condition, otherwise)]
                .map(|(condition, branch)| store.and([condition, branch.negate_if(conjunct.is_negated())]))
                .into(),
            _ => return Ok(None),
        };
        let (cases, excuses): (Vec<_>, Vec<_>) = cases.into_iter().partition(|&case| bound.within(store, case));
        let mut commands = Vec::new();
        let excuse = store.or(excuses);
        for case in cases {
            let (effects, guards): (Vec<_>, Vec<_>) =
                store.conjuncts(case).into_iter().partition(|&part| bound.within(store, part));
            budget.charge(1 + effects.len())?;
            let effects =
                effects.into_iter().map(|formula| Effect { formula, assignment: assignment(store, bound, formula) });
            commands
                .push(Command { effects: effects.collect(), guard: store.and(guards.into_iter().chain([!excuse])) });
        }
        // Two cases without a guard of their own are no matter of the state: either may be taken.
        let is_guarded = commands.len() == 1 || commands.iter().all(|command| command.guard != !excuse);
        let mut effects = commands.iter().flat_map(|command| &command.effects);
        let assigns = effects.any(|effect| effect.assignment.is_some() || equates_arrays(store, effect.formula));
        Ok((is_guarded && assigns).then_some(Self { conjunct, excuse, commands }))
    }
}

/// Whether `formula` says that two arrays are equal, which can be solved for the one at the bottom of either side.
fn equates_arrays(store: &Store, formula: Formula) -> bool {
    matches!(*store.node(formula), Node::Same(a, _) if matches!(store.sort(a), Sort::Array(_))) && !formula.is_negated()
}

/// For each of `guards`, whether it is shown to exclude those before it.
fn firsts(store: &mut Store, oracle: &mut Oracle, guards: &[Formula]) -> Result<Vec<bool>> {
    let mut earlier = Formula::FALSE;
    let is_first = |&guard: &Formula| {
        let is_first = earlier == Formula::FALSE || oracle.refutes(store, &[guard, earlier])?;
        earlier = store.or([earlier, guard]);
        Ok(is_first)
    };
    guards.iter().map(is_first).collect()
}

/// The assignments of one value to a variable.
struct Case {
    guard: Formula,
    value: Value,
    /// Where their implications are.
    places: Vec<usize>,
}

/// Assignments to one variable, each with its guard and place, with those of one value taken together.
fn by_value(store: &mut Store, assignments: Vec<(Formula, Value, usize)>) -> Vec<Case> {
    let (mut groups, mut numbers) = (Vec::<(Value, Vec<_>)>::new(), FxHashMap::default());
    for (guard, value, place) in assignments {
        let number = *numbers.entry(value.clone()).or_insert(groups.len());
        if number == groups.len() {
            groups.push((value, Vec::new()));
        }
        groups[number].1.push((guard, place));
    }
    // The last case needs no guard, so it is the one with the most.
    groups.sort_by_key(|(_, members)| members.len());
    let case = |(value, members): (Value, Vec<_>)| {
        let (guards, places): (Vec<_>, _) = members.into_iter().unzip();
        Case { guard: store.or(guards), value, places }
    };
    groups.into_iter().map(case).collect()
}

/// The atoms of `guard`. One that compares an `ite` term gives way to those of its condition, which have fewer cases.
fn atoms(store: &Store, guard: Formula) -> Vec<Formula> {
    let (mut todo, mut seen, mut atoms) = (vec![guard.positive()], FxHashSet::default(), Vec::new());
    while let Some(part) = todo.pop() {
        match *store.node(part) {
            _ if !seen.insert(part) => {}
            Node::And(ref parts) => todo.extend(parts.iter().map(|part| part.positive())),
            Node::Iff(a, b) => todo.extend([a, b].map(Formula::positive)),
            Node::Ite(condition, a, b) => todo.extend([condition, a, b].map(Formula::positive)),
            _ => match first_condition(store, part, &mut |_, _| true) {
                Some(condition) => todo.push(condition.positive()),
                None => atoms.extend(store.is_literal(part).then_some(part)),
            },
        }
    }
    atoms
}

/// Whether the atom of `literal` could be about a program counter: it equates a variable with a number, or two
/// elements that are neither arrays nor read from one.
fn is_test(store: &Store, literal: Formula) -> bool {
    match *store.node(literal) {
        Node::Equals(sum, _) => store.monomials(sum).len() == 1 && store.has_only_variables(literal),
        Node::Same(..) => !store.has_function(literal) && !store.has_array(literal),
        _ => false,
    }
}
