//! An interpolant as a decision list (Rivest 1987): rules "if this cube holds, then true" or "then false", in order.
//!
//! A model of a side is *open* while no rule applies to it. A rule for one side is sound if its cube holds in no open
//! model of the other, and the list is complete when one side has no open model. So each side's rules shorten the later
//! ones of the other, and a disjunctive or a conjunctive form comes out, or a mixture, whichever the models suggest.

use rustc_hash::FxHashSet;

use super::separate::Separator;
use super::side::{A, B, Side, other};
use super::table::{Cube, Found, Origin, Points, Table};
use super::tuning::{
    KEPT_MODELS, KEPT_VALUES, MISSES_BEFORE_SEPARATING, MOST_FIXED_VALUES, PRUNING_STEPS, RULES_BEFORE_SUBFORMULAS,
    SEEDS,
};
use super::vocabulary::Vocabulary;
use crate::budget::Budget;
use crate::error::Result;
use crate::qe::{Effort, Equations, factor, substitute_definitions};
use crate::term::{Formula, Mentions, Store};

/// Where `literals` hold and no earlier rule applies, the interpolant is as on `side`.
struct Rule {
    side: usize,
    literals: Vec<Formula>,
}

/// The best cube for the open points, for one of the sides.
struct Proposal {
    side: usize,
    seed: usize,
    cube: Cube,
}

pub struct Learner<'a> {
    pub vocabulary: Vocabulary,
    pub sides: [Side; 2],
    table: Table,
    /// The known points to which no rule applies.
    open: [Points; 2],
    /// The pairs of points for which separators have been sought.
    separated: FxHashSet<[usize; 2]>,
    fixed_values: usize,
    budget: &'a Budget,
}

impl<'a> Learner<'a> {
    pub fn new(store: &mut Store, formulas: [Formula; 2], budget: &'a Budget) -> Result<Self> {
        let items = formulas.map(|formula| store.postorder([formula]));
        budget.charge((items[A].len() + items[B].len()) / 4)?;
        let (vocabulary, mut table) = (Vocabulary::new(store, &items), Table::default());
        for items in &items {
            let [atoms, _] = vocabulary.shared_parts(store, items, budget)?;
            for atom in atoms {
                budget.tick()?;
                table.add(store, atom, Origin::Input);
            }
        }
        let (open, separated) = Default::default();
        Ok(Self { vocabulary, sides: formulas.map(Side::new), table, open, separated, fixed_values: 0, budget })
    }

    /// An interpolant, unless the effort is spent first or two points cannot be told apart.
    pub fn learn(&mut self, store: &mut Store, effort: Effort) -> Result<Option<Formula>> {
        for (side, open) in self.sides.iter_mut().zip(&mut self.open) {
            side.solver.push();
            (0..side.points.len()).for_each(|place| open.insert(place));
        }
        let rules = self.rules(store, effort)?;
        self.sides.iter_mut().for_each(|side| side.solver.pop());
        rules.map(|rules| formula_of(store, rules, self.budget)).transpose()
    }

    /// A complete list. Its last rule has no literals.
    fn rules(&mut self, store: &mut Store, effort: Effort) -> Result<Option<Vec<Rule>>> {
        let (mut rules, mut misses) = (Vec::<Rule>::new(), 0);
        while rules.last().is_none_or(|rule| !rule.literals.is_empty()) {
            let Some(Proposal { side, seed, cube }) = self.propose(store, effort)? else { return Ok(None) };
            let rival = other(side);
            // A comparison may fit the points by chance, or be one summand of a more general one.
            let compares = cube.literals.iter().any(|&literal| store.node(literal).any_sum().is_some());
            if compares || misses >= MISSES_BEFORE_SEPARATING {
                let newest = self.open[rival].places().next_back();
                if let Some(pair) = newest.map(|newest| pair(side, seed, newest))
                    && self.separated.insert(pair)
                    && self.separator(pair).add_from_implicants(store)?
                {
                    continue;
                }
            }
            match self.sides[rival].allows(store, &cube.literals, effort)? {
                None => return Ok(None),
                Some(true) => {
                    self.open[rival].insert(self.sides[rival].points.len() - 1);
                    misses += 1;
                }
                Some(false) => {
                    self.sides[side].solver.assert(!store.and(cube.literals.iter().copied()));
                    self.open[side].keep_where(&cube.covered, false);
                    rules.push(Rule { side, literals: cube.literals });
                    misses = 0;
                    self.forget_old_points(store);
                    if rules.len() == RULES_BEFORE_SUBFORMULAS {
                        self.add_subformulas(store)?;
                    }
                }
            }
        }
        Ok(Some(rules))
    }

    /// The cube that covers the largest share of its side's open points for its size. `None` if the effort is spent,
    /// or two points cannot be told apart.
    fn propose(&mut self, store: &mut Store, effort: Effort) -> Result<Option<Proposal>> {
        if effort.is_spent() {
            return Ok(None);
        }
        let counts = self.open.each_ref().map(Points::count);
        if let Some(empty) = counts.iter().position(|&count| count == 0) {
            let cube = Cube { literals: Vec::new(), cost: 0, covered: Points::default() };
            return Ok(Some(Proposal { side: other(empty), seed: 0, cube }));
        }
        self.table.update(store, &mut self.sides, self.budget)?;
        let mut proposals = Vec::new();
        for side in [A, B] {
            let mut seeds = self.open[side].clone();
            for _ in 0..SEEDS {
                let Some(seed) = seeds.places().next() else { break };
                let cube = loop {
                    match self.table.cube(side, seed, &self.open, self.budget)? {
                        Found::Cube(cube) => break cube,
                        Found::Twin(twin) if self.tell_apart(store, pair(side, seed, twin), effort)? => {}
                        Found::Twin(_) => return Ok(None),
                    }
                };
                seeds.keep_where(&cube.covered, false);
                proposals.push(Proposal { side, seed, cube });
            }
        }
        let worth = |Proposal { side, cube, .. }: &Proposal| (cube.covered.count() << 10) / counts[*side] / cube.cost;
        Ok(proposals.into_iter().max_by_key(worth))
    }

    fn separator(&mut self, pair: [usize; 2]) -> Separator<'_> {
        let Self { vocabulary, sides, table, budget, .. } = self;
        Separator { vocabulary, sides, table, pair, budget }
    }

    /// Finds a predicate that differs between the points of `pair`, if it can.
    fn tell_apart(&mut self, store: &mut Store, pair: [usize; 2], effort: Effort) -> Result<bool> {
        self.separated.insert(pair);
        if self.separator(pair).tell_apart_by_projection(store)? {
            return Ok(true);
        } else if !effort.is_unlimited() {
            // A cover cannot be given up halfway.
            return Ok(false);
        } else if self.separator(pair).tell_apart_by_covers(store)? {
            return Ok(true);
        }
        self.fixed_values += 1;
        Ok(self.fixed_values <= MOST_FIXED_VALUES && self.separator(pair).tell_apart_by_values(store)?)
    }

    /// Keeps the memory bounded: a side with too many points loses the older half.
    fn forget_old_points(&mut self, store: &Store) {
        let most = (KEPT_VALUES / (1 + store.term_count())).clamp(KEPT_MODELS.0, KEPT_MODELS.1);
        for (side, Side { points, .. }) in self.sides.iter_mut().enumerate() {
            if points.len() > most {
                let lost = points.drain(..points.len() - most / 2).len();
                let open = std::mem::take(&mut self.open[side]);
                open.places().filter_map(|place| place.checked_sub(lost)).for_each(|at| self.open[side].insert(at));
                self.table.forget(side);
                self.separated.clear();
            }
        }
    }

    /// Adds the largest subformulas that have only shared symbols, once definitions are substituted.
    fn add_subformulas(&mut self, store: &mut Store) -> Result<()> {
        for (side, locals) in self.sides.iter().zip(&self.vocabulary.locals) {
            let (conjuncts, mut locals) = (store.conjuncts(side.formula), Mentions::new(locals));
            let substituted = substitute_definitions(store, &conjuncts, &mut locals, Equations::Unit, self.budget)?;
            let formula = substituted.unwrap_or(side.formula);
            let [_, mut compounds] = self.vocabulary.shared_parts(store, &store.postorder([formula]), self.budget)?;
            compounds.extend(self.vocabulary.is_shared(store, formula).then_some(formula));
            compounds.into_iter().for_each(|compound| self.table.add(store, compound, Origin::Subformula));
        }
        Ok(())
    }
}

/// The place of a point of each side, in the order of the sides.
fn pair(side: usize, own: usize, rival: usize) -> [usize; 2] {
    if side == A { [own, rival] } else { [rival, own] }
}

/// The formula that a complete list stands for. Each run of rules for one side is factored.
fn formula_of(store: &mut Store, mut rules: Vec<Rule>, budget: &Budget) -> Result<Formula> {
    rules.iter_mut().for_each(|rule| rule.literals.sort_unstable());
    let mut rest = Formula::from(rules.pop().is_some_and(|last| last.side == A));
    for run in rules.chunk_by(|a, b| a.side == b.side).rev() {
        let cubes = run.iter().map(|rule| rule.literals.clone()).collect();
        let applies = factor(store, cubes, Effort::new(budget, PRUNING_STEPS))?;
        rest = if run[0].side == A { store.or([applies, rest]) } else { store.and([!applies, rest]) };
    }
    Ok(rest)
}
