//! How a formula is to be printed: which parts get a `let`, and which floor terms show as `mod`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, check_length, deep};
use crate::error::Result;
use crate::term::{Item, Linear, Store, Term, TermKind, Value};

/// The form of a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Style {
    /// Shared parts are named by `let`.
    #[default]
    Compact,
    /// No `let`, and each congruence is `(= (mod t k) 0)`.
    Classic,
}

#[derive(Default)]
pub(super) struct Layout {
    /// The terms `div(t, k)` that are printed as `(mod t k)`, with the sums around them adjusted.
    pub remainders: FxHashSet<Term>,
    /// The parts to name, in groups: each uses only those of earlier groups.
    pub lets: Vec<Vec<Item>>,
}

/// How often each part is printed, were each parent printed once.
#[derive(Default)]
struct Uses {
    counts: FxHashMap<Item, usize>,
    postorder: Vec<Item>,
}

impl Layout {
    pub fn of(store: &Store, value: &Value, style: Style, budget: &Budget) -> Result<Self> {
        let mut roots = Vec::new();
        value.for_each_item(|item| roots.push(item));
        let mut layout = Self::default();
        if roots.iter().any(|&root| store.has_division(root)) {
            layout.choose_remainders(store, value, &roots);
        }
        let mut uses = Uses::default();
        layout.items_of_value(store, value, &mut |item| layout.count(store, item, &mut uses));
        budget.spend(uses.postorder.len())?;
        match style {
            // A name for a part under a quantifier could escape its scope.
            Style::Compact if !roots.iter().any(|&root| store.has_quantifier(root)) => layout.name_shared(store, &uses),
            _ => layout.check_unshared_length(store, &uses)?,
        }
        Ok(layout)
    }

    /// `sum` as it is printed: there, each of the `remainders` stands for `mod` instead of `div`.
    pub fn shown(&self, store: &Store, mut sum: Linear) -> Linear {
        // Each step brings in older terms only, so one pass from the newest finds them all.
        let mut before = None;
        while let Some(term) = self.last_remainder(&sum, before) {
            sum = with_remainder(store, &sum, term).unwrap_or(sum);
            before = Some(term);
        }
        sum
    }

    fn last_remainder(&self, sum: &Linear, before: Option<Term>) -> Option<Term> {
        sum.terms().rev().find(|term| before.is_none_or(|before| *term < before) && self.remainders.contains(term))
    }

    /// A floor term shows as `mod` if all its coefficients allow it and the sums get no longer.
    fn choose_remainders(&mut self, store: &Store, value: &Value, roots: &[Item]) {
        let mut savings = FxHashMap::<Term, Option<isize>>::default();
        let mut weigh = |sum: &Linear| {
            for term in sum.terms().filter(|&term| matches!(store.kind(term), TermKind::Div(..))) {
                let length = |sum: &Linear| sum.monomials().len() as isize;
                let saving = with_remainder(store, sum, term).map(|shown| length(sum) - length(&shown));
                let total = savings.entry(term).or_insert(Some(0));
                *total = total.zip(saving).map(|(total, saving)| total + saving);
            }
        };
        if let Some(sum) = value.sum() {
            weigh(sum);
        }
        for item in store.postorder(roots.iter().copied()) {
            for_each_part(store, item, &mut |part| {
                if let Some(sum) = part.sum() {
                    weigh(sum);
                }
            });
        }
        self.remainders = savings.into_iter().filter(|(_, saving)| *saving >= Some(0)).map(|(term, _)| term).collect();
    }

    fn items_of_value(&self, store: &Store, value: &Value, visit: &mut impl FnMut(Item)) {
        match value.sum() {
            Some(sum) => self.shown(store, sum.clone()).terms().for_each(|term| visit(term.into())),
            None => value.for_each_item(visit),
        }
    }

    /// The children of `item` as it is printed.
    fn for_each_child(&self, store: &Store, item: Item, mut visit: impl FnMut(Item)) {
        if self.remainders.is_empty() {
            store.for_each_child(item, visit);
        } else {
            for_each_part(store, item, &mut |part| self.items_of_value(store, part, &mut visit));
        }
    }

    fn count(&self, store: &Store, item: Item, uses: &mut Uses) {
        if is_flat(store, item) {
            return;
        }
        let count = uses.counts.entry(item).or_insert(0);
        *count += 1;
        if *count == 1 {
            deep(|| self.for_each_child(store, item, |child| self.count(store, child, uses)));
            uses.postorder.push(item);
        }
    }

    fn name_shared(&mut self, store: &Store, uses: &Uses) {
        // For each part, how many groups must come before it can be printed.
        let mut needs = FxHashMap::<Item, usize>::default();
        for &item in &uses.postorder {
            let (mut groups, mut nested) = (0, false);
            self.for_each_child(store, item, |child| {
                groups = groups.max(needs.get(&child).copied().unwrap_or(0));
                nested |= !is_flat(store, child);
            });
            // A literal, or a read or a quotient of plain variables, is clearer than a name for it.
            let worth_a_name = match item {
                Item::Formula(formula) => !store.is_literal(formula),
                Item::Term(term) => nested || matches!(store.kind(term), TermKind::Ite(..)),
            };
            if worth_a_name && uses.counts[&item] > 1 {
                self.lets.resize_with(self.lets.len().max(groups + 1), Vec::new);
                self.lets[groups].push(item);
                groups += 1;
            }
            needs.insert(item, groups);
        }
    }

    /// Fails at once if the text is sure to be too long without `let`.
    fn check_unshared_length(&self, store: &Store, uses: &Uses) -> Result<()> {
        let mut lengths = FxHashMap::<Item, usize>::default();
        for &item in &uses.postorder {
            let mut length = "(f)".len();
            self.for_each_child(store, item, |child| length += 1 + lengths.get(&child).copied().unwrap_or(1));
            check_length("result", length)?;
            lengths.insert(item, length);
        }
        Ok(())
    }
}

/// Whether `item` is a variable, a constructor without fields, or an atom over variables alone.
fn is_flat(store: &Store, item: Item) -> bool {
    match item {
        Item::Term(term) => store.is_variable(term) || matches!(store.as_construction(term), Some((_, []))),
        Item::Formula(formula) => formula.is_constant() || store.is_literal(formula) && store.has_only_variables(item),
    }
}

/// Visits the immediate parts of `item`, with each sum whole.
fn for_each_part(store: &Store, item: Item, visit: &mut impl FnMut(&Value)) {
    match item {
        Item::Term(term) => match store.kind(term) {
            TermKind::Variable(_) => {}
            TermKind::Apply(_, arguments) => arguments.iter().for_each(visit),
            TermKind::Div(dividend, _) => visit(&Value::Int((**dividend).clone())),
            TermKind::Floor(reals) => visit(&Value::Real((**reals).clone().into())),
            TermKind::Ite(condition, branches) => {
                visit(&Value::Bool(*condition));
                branches.iter().for_each(visit);
            }
        },
        Item::Formula(formula) => match store.node(formula).any_sum() {
            Some(sum) => visit(&Value::Real(store.linear(sum).into())),
            None => store.for_each_child(item, |child| match child {
                Item::Formula(formula) => visit(&Value::Bool(formula)),
                Item::Term(term) => visit(&Value::Element(term)),
            }),
        },
    }
}

/// `sum`, with `term` standing for `mod(t, k)` instead of `div(t, k)`, if `k` divides its coefficient, and if
/// reading that `mod` would give the same term again.
fn with_remainder(store: &Store, sum: &Linear, term: Term) -> Option<Linear> {
    let TermKind::Div(dividend, divisor) = store.kind(term) else { return None };
    if dividend.monomials().iter().any(|(_, coefficient)| coefficient.rem_nearest(divisor) != *coefficient) {
        return None;
    }
    let mut rest = sum.clone();
    let coefficient = rest.remove(term).filter(|coefficient| divisor.divides(coefficient))?;
    Some(rest.plus_times(&coefficient.div_euclid(divisor), &(&**dividend - &term.into())))
}
