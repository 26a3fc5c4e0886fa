//! Renaming the variables of quantifiers.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Formula, Item, Memo, Memoized, Node, Replacement, Rewrite, Store, Term, Value, memoized};
use crate::budget::Budget;
use crate::error::Result;

/// Where a variable is bound.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Binder {
    /// How deeply quantifiers nest in its own, that one included. No two around one another have the same.
    height: usize,
    /// Its place in the quantifier's list.
    place: usize,
}

impl Store {
    /// Whether there is a quantifier anywhere in `value`.
    pub fn is_quantified(&self, value: &Value) -> bool {
        let mut found = false;
        value.for_each_item(|item| found |= self.has_quantifier(item));
        found
    }

    /// `value` with the variable that `choose` gives for each bound one. It must give different variables for
    /// different binders, and none that is free in `value`. No bound variable may also be free there.
    pub fn rebind(
        &mut self,
        mut value: Value,
        budget: &Budget,
        mut choose: impl FnMut(&mut Self, Term, Binder) -> Term,
    ) -> Result<Value> {
        if !self.is_quantified(&value) {
            return Ok(value);
        }
        let mut choices = |store: &mut Self, value: &Value| -> Result<_> {
            let (mut chosen, mut disputed) = (FxHashMap::default(), FxHashSet::default());
            for (variable, binder) in store.binders(value, budget)? {
                let new = choose(store, variable, binder);
                if *chosen.entry(variable).or_insert(new) != new {
                    disputed.insert(variable);
                }
            }
            Ok((chosen, disputed))
        };
        let (mut chosen, disputed) = choices(self, &value)?;
        if !disputed.is_empty() {
            value = Separator { memo: Memo::new(budget), shared: disputed }.value(self, &value)?;
            chosen = choices(self, &value)?.0;
        }
        let mut changes: Vec<_> = chosen.into_iter().filter(|(old, new)| old != new).collect();
        changes.sort_unstable();
        let mut renaming = Replacement::default();
        changes.into_iter().for_each(|(old, new)| renaming.rename(self, old, new));
        renaming.apply(self, &value, budget)
    }

    /// The variables and the body of a quantified `formula`, with new variables that are free in that body.
    pub fn open_quantifier(
        &mut self,
        variables: &[Term],
        body: Formula,
        budget: &Budget,
    ) -> Result<(Vec<Term>, Formula)> {
        let (copies, mut renaming) =
            (variables.iter().map(|&old| self.fresh_copy(old)).collect::<Vec<_>>(), Replacement::default());
        for (&old, &new) in variables.iter().zip(&copies) {
            let (old, new) = (self.value(old), self.value(new));
            renaming.add(self, &old, new);
        }
        let body = renaming.formula(self, body, budget)?;
        Ok((copies, body))
    }

    /// The variables of each quantifier in `value`, innermost first.
    fn binders(&self, value: &Value, budget: &Budget) -> Result<Vec<(Term, Binder)>> {
        let (mut heights, mut found, mut roots) = (FxHashMap::default(), Vec::new(), Vec::new());
        value.for_each_item(|item| roots.push(item));
        roots.into_iter().try_for_each(|root| self.height(root, &mut heights, &mut found, budget).map(drop))?;
        Ok(found)
    }

    fn height(
        &self,
        item: Item,
        known: &mut FxHashMap<Item, usize>,
        found: &mut Vec<(Term, Binder)>,
        budget: &Budget,
    ) -> Result<usize> {
        if !self.has_quantifier(item) || known.contains_key(&item) {
            return Ok(known.get(&item).copied().unwrap_or(0));
        }
        let (mut children, mut height) = (Vec::new(), 0);
        self.for_each_child(item, |child| children.push(child));
        for child in children {
            height = height.max(budget.descend(|| self.height(child, known, found, budget))?);
        }
        if let Item::Formula(formula) = item
            && let Node::Exists(variables, _) = self.node(formula)
        {
            height += 1;
            found.extend(variables.iter().enumerate().map(|(place, &variable)| (variable, Binder { height, place })));
        }
        known.insert(item, height);
        Ok(height)
    }
}

/// Gives new variables to each quantifier that has one of the `shared` ones, innermost first.
struct Separator<'a> {
    memo: Memo<'a>,
    shared: FxHashSet<Term>,
}

memoized!(Separator);

impl Rewrite for Separator<'_> {
    fn formula(&mut self, store: &mut Store, formula: Formula) -> Result<Formula> {
        if !store.has_quantifier(formula) {
            return Ok(formula);
        }
        self.formula_once(formula, |this, node| match store.node(node).clone() {
            Node::Exists(variables, body) if variables.iter().any(|variable| this.shared.contains(variable)) => {
                let body = this.formula(store, body)?;
                let (variables, body) = store.open_quantifier(&variables, body, this.memo.budget)?;
                Ok(store.exists(&variables, body))
            }
            _ => this.formula_from_parts(store, node),
        })
    }

    fn term(&mut self, store: &mut Store, term: Term) -> Result<Option<Value>> {
        if store.has_quantifier(term) {
            self.term_once(term, |this| this.term_from_parts(store, term))
        } else {
            Ok(None)
        }
    }
}
