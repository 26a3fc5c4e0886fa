//! Satisfiability with quantifiers, eliminating no more than the answer needs.
//!
//! An outermost `exists` just declares its variables. A large outermost `forall` becomes a new Boolean, and is
//! refined lazily: if a model claims it and a counterexample exists there, the cube of that counterexample's
//! projection is ruled out. There are finitely many such cubes. Any other quantifier is eliminated.
//! One that is over elements, or that is left by elimination, is [instantiated](super::instantiate).

use rustc_hash::{FxHashMap, FxHashSet};

use super::enumerate::Projector;
use super::instantiate::{Instantiator, Round, expand_choice};
use super::quantifiers::{eliminate_roughly, open_block};
use crate::budget::Budget;
use crate::error::Result;
use crate::smt::Solver;
use crate::term::{Constant, Evaluator, Formula, Item, Model, Node, Relation, Sort, Store, Term};

/// Up to this size, eliminating a universal block costs less than a second solver.
const SMALL_BODY: usize = 30;

pub enum Decision {
    /// With a model, unless the solver's own is one.
    Sat(Option<Box<Model>>),
    /// The places of assumptions that contradict the assertions.
    Unsat(Vec<usize>),
    /// There is a model only of what remains when some instances of a quantifier are left out.
    Unknown,
}

/// Decides the assertions of `solver` with `assumptions`, which may have quantifiers. What it asserts holds of
/// new variables only, and so changes no later answer.
pub fn decide(store: &mut Store, solver: &mut Solver, assumptions: &[Formula], budget: &Budget) -> Result<Decision> {
    let mut abstraction = Abstraction {
        budget,
        known: FxHashMap::default(),
        stuck: FxHashMap::default(),
        declared: FxHashSet::default(),
        claims: Vec::new(),
        instantiator: Instantiator::default(),
    };
    // What the solver assumes, and the place of the assumption that each follows from, unless it needs none.
    let (mut assumed, mut sources) = (Vec::new(), Vec::new());
    for (place, &formula) in assumptions.iter().enumerate() {
        let weakened = abstraction.assume(store, formula, place)?;
        if weakened != Formula::TRUE {
            assumed.push(weakened);
            sources.push(Some(place));
        }
    }
    let Abstraction { mut claims, mut instantiator, .. } = abstraction;
    loop {
        solver.expect_quantifiers(!instantiator.is_empty());
        let answer = match instantiator.allowance() {
            Some(conflicts) => solver.check_within(store, &assumed, conflicts, budget),
            None => solver.check(store, &assumed, budget).map(Some),
        };
        solver.expect_quantifiers(false);
        match answer? {
            Some(true) => {}
            Some(false) => break,
            None => return Ok(Decision::Unknown),
        }
        let mut lemmas = Vec::new();
        if !claims.is_empty() {
            let mut model = Evaluator::new(solver.model(store));
            for claim in &mut claims {
                lemmas.extend(claim.refute(store, &mut model, budget)?);
            }
        }
        if !lemmas.is_empty() {
            lemmas.into_iter().for_each(|lemma| solver.assert(lemma));
        } else if instantiator.is_empty() {
            return Ok(Decision::Sat(None));
        } else {
            match instantiator.round(store, solver, &assumed, budget)? {
                Round::Satisfied(model) => return Ok(Decision::Sat(Some(model))),
                Round::Undecided => return Ok(Decision::Unknown),
                Round::Failed(instances) => {
                    assumed.extend(instances.iter().map(|instance| instance.0));
                    sources.extend(instances.iter().map(|instance| instance.1));
                }
            }
        }
    }
    let mut core = solver.core().iter().peekable();
    let blamed = assumed.iter().zip(sources).filter(|(formula, _)| core.next_if_eq(formula).is_some());
    let mut places: Vec<_> = blamed.filter_map(|(_, source)| source).collect();
    places.sort_unstable();
    places.dedup();
    Ok(Decision::Unsat(places))
}

struct Abstraction<'a> {
    budget: &'a Budget,
    known: FxHashMap<Formula, Formula>,
    /// The same for what elimination has left.
    stuck: FxHashMap<Formula, Formula>,
    /// The bound variables that now are constants. A definition can bind one several times; only the first counts.
    declared: FxHashSet<Term>,
    claims: Vec<Claim>,
    instantiator: Instantiator,
}

/// Whether `formula` is a `forall` that elimination cannot help with: it is over elements, and over no number.
fn is_over_elements(store: &Store, formula: Formula) -> bool {
    let (Node::Exists(variables, body), true) = (store.node(formula), formula.is_negated()) else { return false };
    let is_number = |&variable: &Term| matches!(store.sort(variable), Sort::Int | Sort::Real);
    let binds_number = |item| matches!(item, Item::Formula(f) if matches!(store.node(f), Node::Exists(inner, _) if inner.iter().any(is_number)));
    variables.iter().any(|&variable| store.sort(variable).is_element())
        && variables.iter().all(|variable| !is_number(variable) && store.array_depth(store.sort(*variable)) == 0)
        && !(store.has_quantifier(*body) && store.postorder([*body]).into_iter().any(binds_number))
}

impl Abstraction<'_> {
    /// Like `weaken`, for the assumption at `place`. That holds in every model, so its instances need no condition.
    fn assume(&mut self, store: &mut Store, formula: Formula, place: usize) -> Result<Formula> {
        if !is_over_elements(store, formula) {
            return self.weaken(store, formula);
        }
        self.instantiator.add(store, formula, Formula::TRUE, Some(place), self.budget).map(|()| Formula::TRUE)
    }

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
            Node::Exists(..) if is_over_elements(store, formula) => self.instantiate(store, formula),
            Node::Exists(..) if negated => self.universal(store, formula),
            // An instance may put the constant under another use of the same quantifier, so it must be a new one.
            Node::Exists(variables, body)
                if store.has_application(body)
                    || variables.iter().any(|&variable| store.sort(variable).is_element()) =>
            {
                let (variables, body) = open_block(store, formula);
                let (_, body) = store.open_quantifier(&variables, body, self.budget)?;
                self.weaken(store, body)
            }
            Node::Exists(variables, body) if self.is_worth_declaring(store, &variables, body) => {
                self.declared.extend(variables.iter());
                self.weaken(store, body)
            }
            _ => self.eliminate(store, formula),
        }
    }

    /// Projection is quicker than search on floor terms with large divisors, so small blocks are left to it.
    fn is_worth_declaring(&self, store: &Store, variables: &[Term], body: Formula) -> bool {
        let is_hard = store.has_quantifier(body) || store.size(body) > SMALL_BODY;
        is_hard && !variables.iter().any(|variable| self.declared.contains(variable))
    }

    fn eliminate(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        let result = eliminate_roughly(store, formula, self.budget)?;
        self.weaken_stuck(store, result)
    }

    /// Like `weaken`, for a formula whose quantifiers cannot be eliminated.
    fn weaken_stuck(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        if !store.has_quantifier(formula) {
            return Ok(formula);
        } else if let Some(&known) = self.stuck.get(&formula) {
            return Ok(known);
        }
        let (negated, budget) = (formula.is_negated(), self.budget);
        let weakened = budget.descend(|| match store.node(formula).clone() {
            Node::And(parts) => {
                let parts = parts.iter().map(|part| self.weaken_stuck(store, part.negate_if(negated)));
                parts.collect::<Result<Vec<_>>>().map(|parts| if negated { store.or(parts) } else { store.and(parts) })
            }
            Node::Exists(..) if negated => self.instantiate(store, formula),
            Node::Exists(variables, body) => {
                let (_, body) = store.open_quantifier(&variables, body, budget)?;
                self.weaken_stuck(store, body)
            }
            _ => {
                let expanded = expand_choice(store, formula, budget)?;
                self.weaken_stuck(store, expanded)
            }
        })?;
        self.stuck.insert(formula, weakened);
        Ok(weakened)
    }

    /// A new Boolean, under which the instances of the universal `formula` hold.
    fn instantiate(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        let variable = store.variable(None, Sort::Bool);
        let name = store.proposition(variable);
        self.instantiator.add(store, formula, name, None, self.budget).map(|()| name)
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
