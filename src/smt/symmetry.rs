//! Breaking the symmetry among the elements of a finite domain (Deharbe, Fontaine, Merz and Woltzenlogel Paleo 2011).
//!
//! Suppose that the problem says `t = c1 or ... or t = cn`, and stays the same when the constants `c` that `t` does not
//! mention are permuted. If it has a model, it has one in which `t` is a mentioned constant or the first of the others.
//! Saying so leaves the problem symmetric in the remaining constants, so the step repeats with the next term.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::tuning::{FLATTENING_GROWTH, LARGEST_DOMAIN, MOST_DOMAINS};
use crate::budget::{Budget, deep};
use crate::error::{Error, Result};
use crate::term::{Formula, Function, Item, Mentions, Node, Store, Symbol, Term, TermKind, Value};

/// `term` equals one of `constants`.
pub struct Membership {
    pub term: Term,
    pub constants: Vec<Term>,
}

/// Constraints that keep the conjunction of `formulas` satisfiable if it is so.
pub fn breakers(store: &Store, formulas: &[Formula], budget: &Budget) -> Result<Vec<Membership>> {
    let mut domains: Vec<(Vec<Term>, Vec<Term>)> = Vec::new();
    for conjunct in formulas.iter().flat_map(|&formula| store.conjuncts(formula)) {
        budget.charge(1)?;
        let Some(Membership { term, constants }) = membership(store, conjunct) else { continue };
        match domains.iter().position(|(domain, _)| *domain == constants) {
            Some(place) => domains[place].1.push(term),
            None if domains.len() < MOST_DOMAINS => domains.push((constants, vec![term])),
            None => {}
        }
    }
    for (domain, terms) in domains {
        if is_symmetric(store, formulas, &domain, budget)? {
            return restrict(store, &domain, terms, budget);
        }
    }
    Ok(Vec::new())
}

fn membership(store: &Store, formula: Formula) -> Option<Membership> {
    let (mut equalities, mut pending) = (Vec::new(), vec![!formula]);
    for _ in 0..2 * LARGEST_DOMAIN {
        let Some(part) = pending.pop() else { break };
        match (store.node(part), part.is_negated()) {
            (Node::And(parts), false) if parts.len() <= LARGEST_DOMAIN => pending.extend(parts.iter()),
            (Node::Same(a, b), true) if equalities.len() < LARGEST_DOMAIN => equalities.push([*a, *b]),
            _ => return None,
        }
    }
    let [first, _, ..] = equalities[..] else { return None };
    let term = first.into_iter().find(|term| equalities.iter().all(|sides| sides.contains(term)))?;
    let mut constants: Vec<Term> = equalities.into_iter().flatten().filter(|&side| side != term).collect();
    constants.sort_unstable();
    constants.dedup();
    let is_domain = pending.is_empty() && constants.len() > 1 && constants.iter().all(|&c| store.is_variable(c));
    is_domain.then_some(Membership { term, constants })
}

/// Takes the terms in turn, each time one that mentions the fewest constants not yet used.
fn restrict(store: &Store, domain: &[Term], terms: Vec<Term>, budget: &Budget) -> Result<Vec<Membership>> {
    let mut finders: Vec<Mentions> = domain.iter().map(|&constant| Mentions::new(&[constant])).collect();
    let mut candidates = Vec::new();
    for term in terms {
        budget.charge(domain.len())?;
        let mentioned = finders.iter_mut().map(|finder| u64::from(finder.within(store, term)));
        candidates.push((term, mentioned.zip(0..).map(|(bit, place)| bit << place).sum::<u64>()));
    }
    let (mut used, mut memberships) = (0u64, Vec::new());
    while let Some(best) = (0..candidates.len()).min_by_key(|&place| (candidates[place].1 & !used).count_ones()) {
        let (term, mentioned) = candidates.remove(best);
        used |= mentioned;
        if used.count_ones() as usize + 1 >= domain.len() {
            break;
        }
        used |= 1 << used.trailing_ones();
        let constants = (0..domain.len()).filter(|place| used >> place & 1 == 1).map(|place| domain[place]).collect();
        memberships.push(Membership { term, constants });
    }
    Ok(memberships)
}

/// Whether an exchange and a rotation of `domain`, which generate all permutations, leave `formulas` the same.
fn is_symmetric(store: &Store, formulas: &[Formula], domain: &[Term], budget: &Budget) -> Result<bool> {
    let mut shapes = Shapes { store, budget, numbers: FxHashMap::default(), known: FxHashMap::default(), fuel: 0 };
    let original = shapes.of_problem(formulas, &[])?;
    Ok(original.is_some()
        && shapes.of_problem(formulas, &domain[..2])? == original
        && shapes.of_problem(formulas, domain)? == original)
}

/// The number of a shape, doubled, plus 1 if it is negated.
type Shape = u32;

#[derive(PartialEq, Eq, Hash)]
enum Head {
    Variable(Term),
    Apply(Symbol),
    Same,
    And,
    Iff,
    Ite,
}

/// Numbers formulas so that equal numbers mean equal up to the order and nesting of conjuncts.
struct Shapes<'a> {
    store: &'a Store,
    budget: &'a Budget,
    numbers: FxHashMap<(Head, SmallVec<[Shape; 4]>), Shape>,
    known: FxHashMap<Item, Shape>,
    /// How many more conjuncts flattening may visit.
    fuel: usize,
}

/// Why there is no shape.
enum Refusal {
    /// It has arithmetic, or flattens to something too large.
    Unfit,
    Failed(Error),
}

type Shaped<T = Shape> = std::result::Result<T, Refusal>;

impl Shapes<'_> {
    /// The shape of the conjunction of `formulas` when each constant of `cycle` is replaced by the next.
    fn of_problem(&mut self, formulas: &[Formula], cycle: &[Term]) -> Result<Option<Shape>> {
        self.known.clear();
        self.fuel = FLATTENING_GROWTH * self.store.node_count();
        for (&constant, &next) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
            let shape = self.number(Head::Variable(next), SmallVec::new());
            self.known.insert(constant.into(), shape);
        }
        match self.conjunction(formulas) {
            Ok(shape) => Ok(Some(shape)),
            Err(Refusal::Unfit) => Ok(None),
            Err(Refusal::Failed(error)) => Err(error),
        }
    }

    fn number(&mut self, head: Head, mut parts: SmallVec<[Shape; 4]>) -> Shape {
        if matches!(head, Head::Same | Head::And | Head::Iff) {
            parts.sort_unstable();
        }
        if head == Head::And {
            parts.dedup();
        }
        let next = 2 * self.numbers.len() as Shape;
        *self.numbers.entry((head, parts)).or_insert(next)
    }

    fn conjunction(&mut self, formulas: &[Formula]) -> Shaped {
        let (mut parts, mut pending) = (SmallVec::new(), SmallVec::<[Formula; 16]>::from_slice(formulas));
        while let Some(part) = pending.pop() {
            self.fuel = self.fuel.checked_sub(1).ok_or(Refusal::Unfit)?;
            self.budget.charge(1).map_err(Refusal::Failed)?;
            match self.store.node(part) {
                Node::And(nested) if !part.is_negated() => pending.extend_from_slice(nested),
                _ => parts.push(self.formula(part)?),
            }
        }
        Ok(self.number(Head::And, parts))
    }

    fn formula(&mut self, formula: Formula) -> Shaped {
        Ok(self.item(formula.into())? ^ Shape::from(formula.is_negated()))
    }

    fn item(&mut self, item: Item) -> Shaped {
        if let Some(&shape) = self.known.get(&item) {
            return Ok(shape);
        }
        self.budget.charge(1).map_err(Refusal::Failed)?;
        let shape = deep(|| match item {
            Item::Formula(formula) => self.node(self.store.node(formula)),
            Item::Term(term) => self.term(term),
        })?;
        self.known.insert(item, shape);
        Ok(shape)
    }

    fn node(&mut self, node: &Node) -> Shaped {
        match *node {
            Node::True => self.conjunction(&[]),
            Node::And(ref parts) => self.conjunction(parts),
            Node::Bool(term) => self.item(term.into()),
            Node::Same(a, b) => self.apply(Head::Same, &[a, b].map(Value::Element)),
            Node::Iff(a, b) => self.apply(Head::Iff, &[a, b].map(Value::Bool)),
            Node::Ite(a, b, c) => self.apply(Head::Ite, &[a, b, c].map(Value::Bool)),
            _ => Err(Refusal::Unfit),
        }
    }

    fn term(&mut self, term: Term) -> Shaped {
        match self.store.kind(term) {
            TermKind::Variable(_) => self.apply(Head::Variable(term), &[]),
            TermKind::Apply(Function::Declared(function), arguments) => self.apply(Head::Apply(*function), arguments),
            TermKind::Ite(condition, branches) => {
                self.apply(Head::Ite, &[Value::Bool(*condition), branches[0].clone(), branches[1].clone()])
            }
            TermKind::Apply(..) | TermKind::Div(..) | TermKind::Floor(_) => Err(Refusal::Unfit),
        }
    }

    fn apply(&mut self, head: Head, arguments: &[Value]) -> Shaped {
        let shape = |argument: &Value| match argument {
            Value::Bool(formula) => self.formula(*formula),
            Value::Element(term) => self.item((*term).into()),
            Value::Int(_) | Value::Real(_) => Err(Refusal::Unfit),
        };
        let parts = arguments.iter().map(shape).collect::<Shaped<_>>()?;
        Ok(self.number(head, parts))
    }
}
