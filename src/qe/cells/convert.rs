//! From a formula to a union of cells, and back.

use rustc_hash::FxHashMap;

use super::{Algebra, Cell, Union, weight};
use crate::error::Result;
use crate::qe::factor::factor;
use crate::qe::lift::lift_ite;
use crate::qe::oracle::Effort;
use crate::term::{Formula, Node};

/// What one reading has seen, and may do.
struct Reading<'a> {
    known: FxHashMap<Formula, Union>,
    effort: Effort<'a>,
    /// Whether a compound formula without bound variables stays whole.
    keeps_subformulas: bool,
}

impl Algebra<'_> {
    /// The cells of a quantifier-free formula, unless that takes more than `effort`.
    pub fn read(&mut self, formula: Formula, effort: Effort) -> Result<Option<Union>> {
        self.cells_of(formula, &mut Reading { known: FxHashMap::default(), effort, keeps_subformulas: false })
    }

    /// Like [`Self::read`], but what mentions no bound variable stays whole.
    pub fn read_around_bound(&mut self, formula: Formula, effort: Effort) -> Result<Option<Union>> {
        self.cells_of(formula, &mut Reading { known: FxHashMap::default(), effort, keeps_subformulas: true })
    }

    fn cells_of(&mut self, formula: Formula, reading: &mut Reading) -> Result<Option<Union>> {
        if self.is_whole(formula, reading) {
            return Ok(Some(Cell::of_literals(self.store, &[formula]).into_iter().collect()));
        }
        if let Some(known) = reading.known.get(&formula) {
            return self.budget.charge(weight(known)).map(|()| Some(known.clone()));
        }
        if reading.effort.is_spent() {
            return Ok(None);
        }
        let cells = self.budget.descend(|| self.compound(formula, reading))?;
        Ok(cells.inspect(|cells| _ = reading.known.insert(formula, cells.clone())))
    }

    fn is_whole(&mut self, formula: Formula, reading: &Reading) -> bool {
        formula.is_constant()
            || self.store.is_literal(formula) && !self.store.has_ite_term(formula)
            || reading.keeps_subformulas && !self.bound.within(self.store, formula)
    }

    fn compound(&mut self, formula: Formula, reading: &mut Reading) -> Result<Option<Union>> {
        let signed = |part: Formula| part.negate_if(formula.is_negated());
        let (condition, then, otherwise) = match *self.store.node(formula) {
            Node::And(ref parts) if formula.is_negated() => {
                let disjuncts: Vec<_> = parts.iter().map(|&part| !part).collect();
                return self.any(&disjuncts, reading);
            }
            Node::And(ref parts) => return self.all(&parts.clone(), reading),
            Node::Iff(a, b) => (a, signed(b), signed(!b)),
            Node::Ite(condition, then, otherwise) => (condition, signed(then), signed(otherwise)),
            _ => {
                let (bound, all) = (&mut *self.bound, !reading.keeps_subformulas);
                match lift_ite(self.store, formula, self.budget, &mut |store, term| all || bound.within(store, term))? {
                    Some(cases) => cases,
                    None => return Ok(Some(Cell::of_literals(self.store, &[formula]).into_iter().collect())),
                }
            }
        };
        let cases = [self.store.and([condition, then]), self.store.and([!condition, otherwise])];
        self.any(&cases, reading)
    }

    fn any(&mut self, disjuncts: &[Formula], reading: &mut Reading) -> Result<Option<Union>> {
        let mut cells = Union::new();
        for &disjunct in disjuncts {
            let Some(more) = self.cells_of(disjunct, reading)? else { return Ok(None) };
            cells.extend(more);
        }
        if disjuncts.iter().any(|&disjunct| self.store.has_division(disjunct)) {
            cells = self.normalize_all(cells)?;
        }
        self.merge(cells).map(Some)
    }

    fn all(&mut self, conjuncts: &[Formula], reading: &mut Reading) -> Result<Option<Union>> {
        let (whole, compound): (Vec<_>, Vec<_>) = conjuncts.iter().partition(|&&part| self.is_whole(part, reading));
        self.budget.charge(conjuncts.len())?;
        let mut cells: Union = Cell::of_literals(self.store, &whole).into_iter().collect();
        for conjunct in compound {
            let Some(factor) = self.cells_of(conjunct, reading)? else { return Ok(None) };
            let Some(product) = self.meet(&cells, &factor, reading.effort)? else { return Ok(None) };
            cells = product;
            if factor.len() > 1 && cells.len() > factor.len() {
                let normal = self.normalize_all(cells)?;
                cells = self.merge(normal)?;
            }
        }
        Ok(Some(cells))
    }

    /// The intersection of two unions, unless that takes more than `effort`.
    pub fn meet(&mut self, a: &[Cell], b: &[Cell], effort: Effort) -> Result<Option<Union>> {
        let mut cells = Union::new();
        for left in a {
            self.budget.charge(b.len() * left.weight() + weight(b))?;
            if effort.is_spent() {
                return Ok(None);
            }
            cells.extend(b.iter().filter_map(|right| left.meet(self.store, right)));
        }
        Ok(Some(cells))
    }

    pub fn normalize_all(&mut self, cells: Union) -> Result<Union> {
        cells.into_iter().filter_map(|cell| self.normalize(cell).transpose()).collect()
    }

    /// The formula of a union, with common parts written once.
    pub fn write(&mut self, cells: &[Cell], effort: Effort) -> Result<Formula> {
        let cubes = cells.iter().map(|cell| self.budget.spend(cell.weight()).map(|()| cell.conjuncts(self.store)));
        let mut cubes = cubes.collect::<Result<Vec<_>>>()?;
        cubes.sort_unstable();
        cubes.dedup();
        factor(self.store, cubes, effort)
    }
}
