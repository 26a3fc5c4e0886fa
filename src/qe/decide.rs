//! Satisfiability with quantifiers, eliminating no more than the answer needs.
//!
//! An outermost `exists` just declares its variables. A large outermost `forall` becomes a new Boolean, and is
//! refined lazily: if a model claims it and a counterexample exists there, the cube of that counterexample's
//! projection is ruled out. There are finitely many such cubes. Any other quantifier is eliminated.

use rustc_hash::{FxHashMap, FxHashSet};

use super::enumerate::Projector;
use super::quantifiers::{eliminate_roughly, open_block};
use crate::budget::Budget;
use crate::error::Result;
use crate::smt::Solver;
use crate::term::{Constant, Evaluator, Formula, Item, Node, Relation, Sort, Store, Term};

/// Up to this size, eliminating a universal block costs less than a second solver.
const SMALL_BODY: usize = 30;

pub enum Decision {
    /// The solver has a model.
    Sat,
    /// The places of assumptions that contradict the assertions.
    Unsat(Vec<usize>),
    /// There is a model only of what remains when the quantifiers with a stuck term are left out.
    Unknown,
}

/// Decides the assertions of `solver` with `assumptions`, which may have quantifiers. What it asserts holds of
/// new variables only, and so changes no later answer.
pub fn decide(store: &mut Store, solver: &mut Solver, assumptions: &[Formula], budget: &Budget) -> Result<Decision> {
    let mut abstraction = Abstraction {
        budget,
        known: FxHashMap::default(),
        declared: FxHashSet::default(),
        claims: Vec::new(),
        exact: true,
    };
    let weakened = assumptions.iter().map(|&formula| abstraction.weaken(store, formula)).collect::<Result<Vec<_>>>()?;
    while solver.check(store, &weakened, budget)? {
        let mut lemmas = Vec::new();
        if !abstraction.claims.is_empty() {
            let mut model = Evaluator::new(solver.model(store));
            for claim in &mut abstraction.claims {
                lemmas.extend(claim.refute(store, &mut model, budget)?);
            }
        }
        if lemmas.is_empty() {
            return Ok(if abstraction.exact { Decision::Sat } else { Decision::Unknown });
        }
        lemmas.into_iter().for_each(|lemma| solver.assert(lemma));
    }
    let mut core = solver.core().iter().peekable();
    Ok(Decision::Unsat((0..weakened.len()).filter(|&place| core.next_if_eq(&&weakened[place]).is_some()).collect()))
}

struct Abstraction<'a> {
    budget: &'a Budget,
    known: FxHashMap<Formula, Formula>,
    /// The bound variables that now are constants. A definition can bind one several times; only the first counts.
    declared: FxHashSet<Term>,
    claims: Vec<Claim>,
    exact: bool,
}

impl Abstraction<'_> {
    /// A quantifier-free formula that each model of `formula` extends to a model of.
    fn weaken(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        if !store.has_quantifier(formula) {
            return Ok(formula);
        }
        if !self.known.contains_key(&formula) {
            let weakened = self.budget.descend(|| self.weaken_node(store, formula))?;
            self.known.insert(formula, weakened);
        }
        Ok(self.known[&formula])
    }

    fn weaken_node(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        let negated = formula.is_negated();
        match store.node(formula).clone() {
            Node::And(parts) => {
                let parts =
                    parts.iter().map(|part| self.weaken(store, part.negate_if(negated))).collect::<Result<Vec<_>>>()?;
                Ok(if negated { store.or(parts) } else { store.and(parts) })
            }
            Node::Exists(..) if negated => self.universal(store, formula),
            Node::Exists(variables, body) if self.is_worth_declaring(store, &variables, body) => {
                self.declared.extend(variables.iter());
                self.weaken(store, body)
            }
            _ => self.eliminate(store, formula),
        }
    }

    /// Projection is quicker than search on floor terms with large divisors, so small blocks are left to it.
    fn is_worth_declaring(&self, store: &Store, variables: &[Term], body: Formula) -> bool {
        let is_hard = store.has_quantifier(body) || store.has_application(body) || store.size(body) > SMALL_BODY;
        let has_element = variables.iter().any(|&variable| store.sort(variable).is_element());
        (is_hard || has_element) && !variables.iter().any(|variable| self.declared.contains(variable))
    }

    fn eliminate(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        let result = eliminate_roughly(store, formula, self.budget)?;
        self.exact &= !store.has_quantifier(result);
        Ok(if store.has_quantifier(result) { Formula::TRUE } else { result })
    }

    fn universal(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        let (variables, body) = open_block(store, formula);
        let body = eliminate_roughly(store, body, self.budget)?;
        let is_plain = !store.has_quantifier(body) && !store.has_application(body);
        let bound: FxHashSet<_> = variables.iter().copied().collect();
        let leaves = store.postorder([body]).into_iter().filter_map(|item| match item {
            Item::Term(term) if store.is_variable(term) => Some(term),
            _ => None,
        });
        let mut parameters: Vec<_> = leaves.collect();
        let has_element = parameters.iter().any(|&variable| store.sort(variable).is_element());
        if !is_plain || has_element || store.size(body) <= SMALL_BODY {
            let block = !store.exists(&variables, body);
            return self.eliminate(store, block);
        }
        parameters.retain(|variable| !bound.contains(variable));
        let mut counterexamples = Solver::default();
        counterexamples.assert(body);
        let projector = Projector::keeping_subformulas(&variables, body);
        let variable = store.variable(None, Sort::Bool);
        let name = store.proposition(variable);
        self.claims.push(Claim { name, parameters, counterexamples, projector });
        Ok(name)
    }
}

/// A universal formula, which must hold wherever its `name` does.
struct Claim {
    name: Formula,
    parameters: Vec<Term>,
    counterexamples: Solver,
    projector: Projector,
}

impl Claim {
    /// A lemma that rules out `model`, if that makes the claim wrongly.
    fn refute(&mut self, store: &mut Store, model: &mut Evaluator, budget: &Budget) -> Result<Option<Formula>> {
        if !model.holds(store, self.name) {
            return Ok(None);
        }
        let fix = |&parameter: &Term| match model.constant(store, parameter) {
            Constant::Bool(truth) => store.proposition(parameter).negate_if(!truth),
            number => store.compare(&parameter.into(), Relation::Equal, &(&number.into_rational()).into()),
        };
        let point: Vec<_> = self.parameters.iter().map(fix).collect();
        if !self.counterexamples.check(store, &point, budget)? {
            return Ok(None);
        }
        let cube = self.projector.cube(store, &mut Evaluator::new(self.counterexamples.model(store)), budget)?;
        Ok(Some(!store.and([self.name, cube])))
    }
}
