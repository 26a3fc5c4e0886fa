//! Eliminating a variable by substituting finitely many values for it, which keeps the Boolean structure.
//!
//! A Boolean takes the truth values that could help. An integer that occurs only as a summand of comparisons
//! has a least solution, where some literal turns true, unless all small values are solutions (Cooper; Loos
//! and Weispfenning). With floor terms each such place is one point. For a real, it may be just beside a point. The
//! same goes for greatest solutions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cells::Values;
use crate::budget::Budget;
use crate::error::Result;
use crate::projection::{Constraint, Range, Row, last_integer};
use crate::simplex::Side;
use crate::term::{
    Formula, Item, Memo, Memoized, Mentions, Node, RealSum, Relation, Rewrite, Sort, Store, Substitution, Term, Value,
    memoized,
};

/// One way to eliminate a variable.
pub struct Expansion {
    pub variable: Term,
    pub points: Vec<Point>,
}

pub enum Point {
    At(Value),
    /// Short of a real by less than any number, on the way toward a side.
    Before(RealSum, Side),
    /// Beyond every bound on one side, where these literals hold.
    Infinity(Vec<Formula>),
}

/// The literals in which each variable occurs, with the signs under which they do.
#[derive(Default)]
pub struct Occurrences {
    literals: FxHashMap<Term, Vec<Formula>>,
    /// The variables that occur in a congruence or inside a term.
    awkward: FxHashSet<Term>,
    /// The formulas and terms that mention some variable.
    weight: usize,
}

impl Occurrences {
    pub fn of(store: &Store, formula: Formula, bound: &mut Mentions, budget: &Budget) -> Result<Self> {
        let mut found = Self::default();
        let (mut formulas, mut terms) = (vec![formula], Vec::new());
        let (mut seen_formulas, mut seen_terms) = (FxHashSet::default(), FxHashSet::default());
        loop {
            budget.tick()?;
            if let Some(term) = terms.pop() {
                if bound.is_one(term) {
                    found.awkward.insert(term);
                } else if bound.within(store, term) && seen_terms.insert(term) {
                    store.for_each_child(term.into(), |child| match child {
                        Item::Formula(condition) => formulas.extend([condition, !condition]),
                        Item::Term(inner) => terms.push(inner),
                    });
                }
                continue;
            }
            let Some(formula) = formulas.pop() else { break };
            if !bound.within(store, formula) || !seen_formulas.insert(formula) {
                continue;
            }
            let signed = |part: &Formula| part.negate_if(formula.is_negated());
            match store.node(formula) {
                Node::And(parts) => formulas.extend(parts.iter().map(signed)),
                Node::Iff(a, b) => formulas.extend([*a, !*a, *b, !*b]),
                Node::Ite(condition, a, b) => formulas.extend([*condition, !*condition, signed(a), signed(b)]),
                Node::Exists(_, body) => formulas.push(signed(body)),
                node => store.for_each_child(formula.into(), |child| match child {
                    Item::Term(term)
                        if bound.is_one(term) && !matches!(node, Node::Congruent { .. } | Node::Same(..)) =>
                    {
                        found.literals.entry(term).or_default().push(formula);
                    }
                    Item::Term(term) => terms.push(term),
                    Item::Formula(_) => {}
                }),
            }
        }
        found.weight = seen_formulas.len() + seen_terms.len();
        Ok(found)
    }

    /// The variables that occur, in order.
    pub fn variables(&self) -> Vec<Term> {
        let mut variables: Vec<_> = self.literals.keys().chain(&self.awkward).copied().collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    /// Whether `variable` occurs in a congruence or inside a term.
    pub fn is_awkward(&self, variable: Term) -> bool {
        self.awkward.contains(&variable)
    }

    /// The literals that have `variable` as a summand, or are that Boolean.
    pub fn literals_of(&self, variable: Term) -> &[Formula] {
        self.literals.get(&variable).map_or(&[], Vec::as_slice)
    }

    /// Whether `variable` can make all its literals true at once: a Boolean that has one sign, or a number that
    /// nothing bounds on one side.
    pub fn can_escape(&self, store: &Store, variable: Term) -> bool {
        let literals = self.literals_of(variable);
        let escapes = |side: Side| literals.iter().all(|&literal| holds_at_infinity(store, literal, variable, side));
        !self.is_awkward(variable) && (escapes(Side::Upper) || escapes(Side::Lower))
    }

    /// `formula` without the variables that can escape, if there are any.
    pub fn release(&self, store: &mut Store, formula: Formula, budget: &Budget) -> Result<Option<Formula>> {
        let (mut variables, mut satisfied) = (Vec::new(), Vec::new());
        for (&variable, literals) in self.literals.iter().filter(|entry| self.can_escape(store, *entry.0)) {
            variables.push(variable);
            satisfied.extend(literals);
        }
        if variables.is_empty() { Ok(None) } else { assume(store, formula, &variables, &satisfied, budget).map(Some) }
    }

    /// An expansion for each variable that has one, the narrowest first. `conjuncts` are those of the whole
    /// formula, in order.
    pub fn expansions(&self, store: &mut Store, conjuncts: &[Formula]) -> Vec<Expansion> {
        let mut expansions: Vec<_> =
            self.variables().into_iter().filter_map(|variable| self.expansion(store, variable, conjuncts)).collect();
        expansions.sort_by_key(Expansion::width);
        expansions
    }

    /// How large the formula may be after all of `expansions`: without limit if they leave a variable.
    pub fn expanded_size(&self, expansions: &[Expansion]) -> usize {
        let start = if expansions.len() == self.variables().len() { self.weight } else { usize::MAX };
        expansions.iter().fold(start, |size, expansion| size.saturating_mul(expansion.width()))
    }

    fn expansion(&self, store: &mut Store, variable: Term, conjuncts: &[Formula]) -> Option<Expansion> {
        let literals = self.literals.get(&variable).filter(|_| !self.awkward.contains(&variable))?;
        let points: Vec<_> = if store.sort(variable) == Sort::Bool {
            literals.iter().map(|literal| Point::At(Value::Bool((!literal.is_negated()).into()))).collect()
        } else {
            let [low, high] =
                [Side::Lower, Side::Upper].map(|side| extremes(store, variable, literals, side, conjuncts));
            if low.len() <= high.len() { low } else { high }
        };
        // A point cannot depend on the variable, as it would through the condition of an `ite` in a bound.
        let mut itself = Mentions::new(&[variable]);
        let mut is_circular = |point: &Point| match point {
            Point::At(value) => value.sum().is_some_and(|sum| sum.terms().any(|term| itself.within(store, term))),
            Point::Before(value, _) => value.numerator().terms().any(|term| itself.within(store, term)),
            Point::Infinity(_) => false,
        };
        (!points.iter().any(&mut is_circular)).then_some(Expansion { variable, points })
    }
}

/// Whether `literal` holds when `variable` is far toward `side`. True is above false.
fn holds_at_infinity(store: &Store, literal: Formula, variable: Term, side: Side) -> bool {
    let atom_holds = match store.node(literal) {
        Node::AtMost(sum, _) | Node::Real(sum, Relation::Less | Relation::AtMost, _) => {
            store.coefficient(*sum, variable).is_some_and(|slope| side.times(slope) == Side::Lower)
        }
        Node::Bool(_) => side == Side::Upper,
        _ => false,
    };
    atom_holds != literal.is_negated()
}

/// Where the solution that is furthest toward `side` can be.
fn extremes(store: &mut Store, variable: Term, literals: &[Formula], side: Side, conjuncts: &[Formula]) -> Vec<Point> {
    let (mut points, mut seen, mut bounded) = (Vec::new(), FxHashSet::default(), false);
    for &literal in literals {
        let Some(Constraint { sum, interval }) = Constraint::of_comparison(store, literal) else { continue };
        let slope = store.coefficient(sum, variable).expect("the literal has the variable");
        let end = if side.times(slope) == Side::Upper { &interval.upper } else { &interval.lower };
        bounded |= end.is_some() && conjuncts.binary_search(&literal).is_ok();
        // The literal stops holding as the variable passes `root`, or as it reaches it.
        let Some(limit) = end.as_ref().or(interval.holes.first()) else { continue };
        let root = RealSum::root(store.minus_fraction(sum, &limit.standard()), variable);
        let is_strict = end.as_ref().is_none_or(|end| !end.is_standard());
        let point = match store.sort(variable) {
            Sort::Real if is_strict => Point::Before(root.clone(), side),
            Sort::Real => Point::At(Value::Real(root.clone())),
            _ => Point::At(Value::Int(last_integer(store, root.clone(), side, is_strict))),
        };
        let key = if let Point::At(value) = &point { (value.clone(), false) } else { (Value::Real(root), true) };
        points.extend(seen.insert(key).then_some(point));
    }
    let true_form = |&literal: &Formula| literal.negate_if(!holds_at_infinity(store, literal, variable, side));
    let infinity = (!bounded).then(|| Point::Infinity(literals.iter().map(true_form).collect()));
    points.into_iter().chain(infinity).collect()
}

impl Expansion {
    /// The values of an integer that `conjuncts` bound by numbers, if there are at most `most`.
    pub fn of_range(store: &Store, variable: Term, conjuncts: &[Formula], most: usize) -> Option<Self> {
        let rows = conjuncts.iter().filter_map(|&conjunct| Row::of_comparison(store, conjunct));
        let mut range = Range::default();
        rows.filter(|row| matches!(store.monomials(row.sum), [(only, _)] if *only == variable))
            .for_each(|row| range.meet(row.range));
        let values = Some(Values::of_range(range)).filter(|values| values.count() <= most)?;
        Some(Self { variable, points: values.members().map(|value| Point::At(Value::Int(value.into()))).collect() })
    }

    pub fn width(&self) -> usize {
        self.points.len()
    }

    /// A formula without the variable for each point. Their disjunction is `exists variable. formula`.
    pub fn apply(&self, store: &mut Store, formula: Formula, budget: &Budget) -> Result<Vec<Formula>> {
        let at = |point: &Point| match point {
            Point::At(value) => Substitution::new([(self.variable, value.clone())], budget).formula(store, formula),
            Point::Before(value, side) => {
                let mentions = Mentions::new(&[self.variable]);
                Approach { memo: Memo::new(budget), mentions, variable: self.variable, value, side: *side }
                    .formula(store, formula)
            }
            Point::Infinity(literals) => assume(store, formula, &[self.variable], literals, budget),
        };
        self.points.iter().map(at).collect()
    }
}

/// Puts for a real variable a number just short of `value`, on the way toward `side`.
struct Approach<'a> {
    memo: Memo<'a>,
    mentions: Mentions,
    variable: Term,
    value: &'a RealSum,
    side: Side,
}

memoized!(Approach);

impl Rewrite for Approach<'_> {
    fn formula(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        if !self.mentions.within(store, formula) {
            return Ok(formula);
        }
        self.formula_once(formula, |this, mut node| {
            if let Node::Real(sum, relation, bound) = store.node(node).clone()
                && let Some(slope) = store.coefficient(sum, this.variable)
            {
                // The sum is a little below its value at the point, or a little above.
                let is_below = this.side.times(slope) == Side::Upper;
                node = match relation {
                    Relation::Equal => Formula::FALSE,
                    _ => store.real_atom(sum, if is_below { Relation::AtMost } else { Relation::Less }, bound),
                };
            }
            this.formula_from_parts(store, node)
        })
    }

    fn term(&mut self, store: &mut Store, term: Term) -> Result<Option<Value>> {
        match term {
            _ if term == self.variable => Ok(Some(Value::Real(self.value.clone()))),
            _ if self.mentions.within(store, term) => self.term_once(term, |this| this.term_from_parts(store, term)),
            _ => Ok(None),
        }
    }
}

/// `formula` with true for each of `literals`, which all mention one of `variables`.
fn assume(
    store: &mut Store,
    formula: Formula,
    variables: &[Term],
    literals: &[Formula],
    budget: &Budget,
) -> Result<Formula> {
    let mut memo = Memo::new(budget);
    literals.iter().for_each(|&literal| memo.set(literal, Formula::TRUE));
    Assumption { memo, mentions: Mentions::new(variables) }.formula(store, formula)
}

struct Assumption<'a> {
    memo: Memo<'a>,
    mentions: Mentions,
}

memoized!(Assumption);

impl Rewrite for Assumption<'_> {
    fn formula(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        if !self.mentions.within(store, formula) {
            return Ok(formula);
        }
        self.formula_once(formula, |this, node| this.formula_from_parts(store, node))
    }

    fn term(&mut self, store: &mut Store, term: Term) -> Result<Option<Value>> {
        if self.mentions.within(store, term) {
            self.term_once(term, |this| this.term_from_parts(store, term))
        } else {
            Ok(None)
        }
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::num::Int;
    use crate::term::{Constant, Evaluator, Linear, Model};

    fn random_formula(store: &mut Store, terms: &[Term], depth: usize, rng: &mut Rng) -> Formula {
        let constant = rng.i64(-6..=6).into();
        let mut sum = Linear::new(terms.iter().map(|&term| (term, rng.i64(-3..=3).into())), constant);
        let Some(below) = depth.checked_sub(1) else {
            return if rng.u8(..3) == 0 { store.is_zero(sum) } else { store.is_nonnegative(sum) }.negate_if(rng.bool());
        };
        let [a, b] = [(); 2].map(|()| random_formula(store, terms, below, rng));
        if rng.u8(..8) > 0 {
            return store.and([a, b]).negate_if(rng.bool());
        }
        if let Value::Int(choice) = store.choose(a, Value::Int(terms[1].into()), Value::Int(Int::ONE.into())) {
            sum = &sum + &choice;
        }
        let bound = store.is_nonnegative(sum);
        store.iff(bound, b)
    }

    #[test]
    fn an_expansion_has_a_true_case_just_when_brute_force_finds_a_value() {
        let (budget, mut expanded) = (Budget::default(), 0);
        for mut rng in (0..500).map(Rng::with_seed) {
            let mut store = Store::default();
            let [x, y] = [(); 2].map(|()| store.variable(None, Sort::Int));
            let formula = random_formula(&mut store, &[x, y], 3, &mut rng);
            let occurrences = Occurrences::of(&store, formula, &mut Mentions::new(&[x]), &budget).unwrap();
            let conjuncts = store.conjuncts(formula);
            let Some(expansion) = occurrences.expansions(&mut store, &conjuncts).pop() else { continue };
            let cases = expansion.apply(&mut store, formula, &budget).unwrap();
            let holds = |formula, at_x: i64, at_y: i64| {
                let mut model = Model::default();
                model.set(x, Constant::Int(at_x.into()));
                model.set(y, Constant::Int(at_y.into()));
                Evaluator::new(model).holds(&store, formula)
            };
            for at_y in -4..=4 {
                assert_eq!(
                    cases.iter().any(|&case| holds(case, 0, at_y)),
                    (-30..=30).any(|at_x| holds(formula, at_x, at_y))
                );
            }
            expanded += 1;
        }
        assert!(expanded > 200);
    }
}
