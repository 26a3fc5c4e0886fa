//! Covers: what a formula says about its free symbols, when a variable is stuck under a function.
//!
//! Over equality and functions the result is the uniform interpolant (Gulwani and Musuvathi 2008; Ghilardi, Gianola and
//! Kapur 2020). In each cube, every application of a variable gets a name. Equalities are substituted, and an
//! application whose arguments become free is put back. Any other variable can be a new element, so all that remains of
//! its applications is that equal arguments give equal results. A number cannot be new, so there the result may be weaker.

use rustc_hash::FxHashMap;

use super::block::Block;
use super::definitions::{Equations, definitions};
use super::implicant::Implicants;
use super::quantifiers::{eliminate, open_block};
use super::simplify::{Provenance, simplify};
use super::structures::constant_term;
use crate::budget::Budget;
use crate::error::Result;
use crate::projection::tidy;
use crate::smt::Solver;
use crate::term::{
    Evaluator, Formula, Function, Item, Memo, Memoized, Mentions, Node, Rewrite, Sort, Store, Substitution, Term,
    TermKind, Value, memoized,
};

/// A small quantifier-free formula that follows from `formula`, and is equivalent to it unless a variable is stuck.
pub fn cover(store: &mut Store, formula: Formula, budget: &Budget) -> Result<Formula> {
    let reduced = eliminate(store, formula, budget)?;
    if !store.has_quantifier(reduced) {
        return Ok(reduced);
    }
    let weakened = weaken(store, reduced, &mut FxHashMap::default(), budget)?;
    simplify(store, weakened, &[], budget)
}

/// `formula` with a cover for each `exists`. A cover is no equivalent, so each `forall` becomes true instead.
fn weaken(
    store: &mut Store,
    formula: Formula,
    known: &mut FxHashMap<Formula, Formula>,
    budget: &Budget,
) -> Result<Formula> {
    if !store.has_quantifier(formula) {
        return Ok(formula);
    } else if let Some(&result) = known.get(&formula) {
        return Ok(result);
    }
    let signed = |part: Formula| part.negate_if(formula.is_negated());
    let cases = |store: &mut Store, condition: Formula, then, otherwise| {
        let cases = [store.and([condition, then]), store.and([!condition, otherwise])];
        store.or(cases)
    };
    let result = budget.descend(|| match store.node(formula).clone() {
        Node::Iff(a, b) => {
            let either = cases(store, a, signed(b), signed(!b));
            weaken(store, either, known, budget)
        }
        Node::Ite(condition, then, otherwise) => {
            let either = cases(store, condition, signed(then), signed(otherwise));
            weaken(store, either, known, budget)
        }
        Node::And(parts) => {
            let parts = parts.iter().map(|&part| weaken(store, signed(part), known, budget).map(signed));
            let parts = parts.collect::<Result<Vec<_>>>()?;
            Ok(signed(store.and(parts)))
        }
        Node::Exists(..) if !formula.is_negated() => {
            let (variables, body) = open_block(store, formula);
            let body = weaken(store, body, known, budget)?;
            cover_block(store, &variables, body, budget)
        }
        _ => Ok(Formula::TRUE),
    })?;
    known.insert(formula, result);
    Ok(result)
}

/// The cover of `exists variables. body`, as the union of those of the cases that its models are in.
fn cover_block(store: &mut Store, variables: &[Term], body: Formula, budget: &Budget) -> Result<Formula> {
    let (mut solver, mut covers) = (Solver::default(), Vec::new());
    solver.assert(body);
    while solver.check(store, &[], budget)? {
        let model = Evaluator::new(solver.model(store));
        let (memo, bound) = (Memo::new(budget), Mentions::new(variables));
        let tableau = Tableau { memo, bound, variables: variables.into(), model, applications: Vec::new() };
        let cover = tableau.cover(store, body)?;
        solver.assert(!cover);
        covers.push(cover);
    }
    Ok(store.or(covers))
}

/// That `function` gives `result` on `arguments`.
#[derive(Clone)]
struct Application {
    function: Function,
    arguments: Vec<Value>,
    result: Value,
}

/// The work on the case of one model.
struct Tableau<'a> {
    memo: Memo<'a>,
    bound: Mentions,
    variables: Vec<Term>,
    model: Evaluator,
    /// Those that have been named, until their arguments are free.
    applications: Vec<Application>,
}

memoized!(Tableau);

/// Names each application that has a variable.
impl Rewrite for Tableau<'_> {
    fn formula(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        if !self.bound.within(store, formula) {
            return Ok(formula);
        }
        self.formula_once(formula, |this, node| this.formula_from_parts(store, node))
    }

    fn term(&mut self, store: &mut Store, term: Term) -> Result<Option<Value>> {
        if !self.bound.within(store, term) {
            return Ok(None);
        }
        self.term_once(term, |this| {
            let TermKind::Apply(function, arguments) = store.kind(term).clone() else {
                return this.term_from_parts(store, term);
            };
            let arguments = arguments.iter().map(|argument| this.value(store, argument)).collect::<Result<_>>()?;
            let (name, value) = (store.variable(None, store.sort(term)), this.model.constant(store, term));
            this.model.extend(name, value);
            this.bound.add(name);
            this.variables.push(name);
            let result = store.value(name);
            this.applications.push(Application { function, arguments, result: result.clone() });
            Ok(Some(result))
        })
    }
}

impl Tableau<'_> {
    /// The cover of a cube of `body` that holds in the model.
    fn cover(mut self, store: &mut Store, body: Formula) -> Result<Formula> {
        let budget = self.memo.budget;
        let cube = self.implicant(store, body)?;
        let cube = store.and(cube);
        let mut formula = self.formula(store, cube)?;
        let (mut literals, conditions) = loop {
            let literals = self.implicant(store, formula)?;
            if let Some(next) = self.substitute_equalities(store, &literals)? {
                formula = next;
                continue;
            }
            let mut facts = self.settle_applications(store)?;
            if facts.is_empty() {
                let conditions = self.congruences(store, formula, &mut facts)?;
                if facts.is_empty() {
                    break (literals, conditions);
                }
            }
            formula = store.and(literals.into_iter().chain(facts));
        };
        // A new element differs from everything.
        literals.retain(|&literal| match *store.node(literal) {
            Node::Same(a, b) => ![a, b].iter().any(|&side| self.is_new(store, &Value::Element(side))),
            _ => true,
        });
        let rest = store.and(literals.into_iter().chain(conditions));
        let result = Block::new(&self.variables, &mut Provenance::default(), budget).exists(store, rest)?;
        Ok(if store.has_quantifier(result) { Formula::TRUE } else { result })
    }

    fn implicant(&mut self, store: &mut Store, formula: Formula) -> Result<Vec<Formula>> {
        Implicants::new(Some(self.bound.clone())).of(store, formula, &mut self.model, self.memo.budget)
    }

    /// Whether `value` is a variable that can stand for an element that no free term has.
    fn is_new(&self, store: &Store, value: &Value) -> bool {
        value.as_element().is_some_and(|term| self.bound.is_one(term) && !store.is_enumeration(store.sort(term)))
    }

    /// The conjunction of `literals` without the variables that they define, if any. They go from the applications too.
    fn substitute_equalities(&mut self, store: &mut Store, literals: &[Formula]) -> Result<Option<Formula>> {
        let budget = self.memo.budget;
        let literals = [literals.to_vec(), tidy(store, literals, &[], budget)?.unwrap_or_default()].concat();
        let bindings = definitions(store, &literals, &mut self.bound, Equations::Any, budget)?.bindings;
        if bindings.is_empty() {
            return Ok(None);
        }
        let mut substitution = Substitution::new(bindings, budget);
        for Application { arguments, result, .. } in &mut self.applications {
            for value in arguments.iter_mut().chain([result]) {
                *value = substitution.value(store, value)?;
            }
        }
        let formula = store.and(literals);
        substitution.formula(store, formula).map(Some)
    }

    /// Puts back the applications whose arguments are free, and gives arguments of finite sorts their values in the
    /// model. Returns what that says.
    fn settle_applications(&mut self, store: &mut Store) -> Result<Vec<Formula>> {
        let mut facts = Vec::new();
        for Application { function, mut arguments, result } in std::mem::take(&mut self.applications) {
            self.memo.budget.charge(1)?;
            for argument in &mut arguments {
                let sort = store.sort_of(argument);
                if (sort == Sort::Bool || store.is_enumeration(sort)) && self.bound.within_value(store, argument) {
                    let value = self.model.value(store, argument);
                    let value =
                        constant_term(store, self.model.model(), (sort, &value), &mut Vec::new(), self.memo.budget)?;
                    facts.push(store.equal(argument, &value));
                    *argument = value;
                }
            }
            if arguments.iter().any(|argument| self.bound.within_value(store, argument)) {
                self.applications.push(Application { function, arguments, result });
            } else {
                let applied = store.call(function, arguments.into(), store.sort_of(&result));
                facts.push(store.equal(&applied, &result));
            }
        }
        Ok(facts)
    }

    /// The conditions that equal arguments give equal results, also against the free applications in `formula`. Where
    /// that may make a new element equal to another, the model decides instead, and its equalities go to `facts`.
    fn congruences(&mut self, store: &mut Store, formula: Formula, facts: &mut Vec<Formula>) -> Result<Vec<Formula>> {
        let mut all = self.applications.clone();
        for item in store.postorder([formula]) {
            if let Item::Term(term) = item
                && let Some((function, arguments)) = store.as_application(term)
            {
                all.push(Application { function, arguments: arguments.to_vec(), result: store.value(term) });
            }
        }
        let mut conditions = Vec::new();
        for (place, a) in all[..self.applications.len()].iter().enumerate() {
            self.memo.budget.charge(all.len())?;
            let sorts = |of: &Application| -> Vec<_> {
                of.arguments.iter().chain([&of.result]).map(|value| store.sort_of(value)).collect()
            };
            let partners = all[place + 1..]
                .iter()
                .filter(|b| b.function == a.function && b.result != a.result && sorts(b) == sorts(a));
            for b in partners.collect::<Vec<_>>() {
                let pairs: Vec<_> = a.arguments.iter().zip(&b.arguments).filter(|(x, y)| x != y).collect();
                if pairs.iter().any(|(x, y)| self.is_new(store, x) || self.is_new(store, y)) {
                    continue;
                }
                let equalities: Vec<_> = pairs.into_iter().map(|(x, y)| store.equal(x, y)).collect();
                let (premise, conclusion) = (store.and(equalities), store.equal(&a.result, &b.result));
                if !self.is_new(store, &a.result) && !self.is_new(store, &b.result) {
                    conditions.push(store.or([!premise, conclusion]));
                } else if self.model.holds(store, premise) {
                    facts.extend([premise, conclusion]);
                    return Ok(Vec::new());
                } else {
                    conditions.push(!premise);
                }
            }
        }
        Ok(conditions)
    }
}
