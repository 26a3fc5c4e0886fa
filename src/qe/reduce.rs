//! Elimination that leaves the stuck variables under their quantifiers, in a form that can be printed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::quantifiers::eliminate;
use super::simplify::simplify;
use crate::budget::Budget;
use crate::error::Result;
use crate::term::{Formula, Function, Item, Mentions, Node, Store, Symbol, TermKind, Value};

/// A small equivalent of `formula` in which only stuck variables are bound, each with a name that hides no other.
pub fn reduce(store: &mut Store, formula: Formula, budget: &Budget) -> Result<Formula> {
    let reduced = eliminate(store, formula, budget)?;
    if !store.has_quantifier(reduced) {
        return Ok(reduced);
    }
    let simplified = simplify_parts(store, reduced, &mut FxHashMap::default(), budget)?;
    name_apart(store, simplified, budget)
}

/// `formula` with its largest quantifier-free parts simplified, and without the bound variables that it then lacks.
fn simplify_parts(
    store: &mut Store,
    formula: Formula,
    known: &mut FxHashMap<Formula, Formula>,
    budget: &Budget,
) -> Result<Formula> {
    let node = formula.positive();
    if !known.contains_key(&node) {
        let result = budget.descend(|| match store.node(node).clone() {
            _ if !store.has_quantifier(node) => simplify(store, node, &[], budget),
            Node::Exists(variables, body) => {
                let body = simplify_parts(store, body, known, budget)?;
                let used = variables.iter().copied().filter(|&variable| Mentions::new(&[variable]).within(store, body));
                Ok(store.exists(&used.collect::<Vec<_>>(), body))
            }
            Node::And(_) => {
                let (mut parts, open): (Vec<_>, Vec<_>) =
                    store.conjuncts(node).iter().partition(|&&part| store.has_quantifier(part));
                parts.push(store.and(open));
                let parts = parts.into_iter().map(|part| simplify_parts(store, part, known, budget));
                let parts = parts.collect::<Result<Vec<_>>>()?;
                let conjuncts: Vec<_> = parts.into_iter().flat_map(|part| store.conjuncts(part)).collect();
                Ok(store.and(conjuncts))
            }
            _ => Ok(node),
        })?;
        known.insert(node, result);
    }
    Ok(known[&node].negate_if(formula.is_negated()))
}

/// `formula` with a name for each bound variable that no free symbol and no quantifier around it has.
fn name_apart(store: &mut Store, formula: Formula, budget: &Budget) -> Result<Formula> {
    let items = store.postorder([formula]);
    budget.spend(items.len())?;
    let binders = items.iter().filter_map(|&item| match item {
        Item::Formula(part) => match store.node(part) {
            Node::Exists(variables, _) => Some(variables.iter().copied()),
            _ => None,
        },
        Item::Term(_) => None,
    });
    let bound: FxHashSet<_> = binders.flatten().collect();
    let names = items.iter().filter_map(|&item| match item {
        Item::Term(term) if !bound.contains(&term) => match *store.kind(term) {
            TermKind::Variable(name) => name,
            TermKind::Apply(Function::Declared(name), _) => Some(name),
            TermKind::Apply(Function::Construct(constructor), _) => Some(store.constructor_name(constructor)),
            TermKind::Apply(Function::Field(selector), _) => Some(store.selector_name(selector)),
            _ => None,
        },
        _ => None,
    });
    let (mut taken, mut chosen, mut count) = (names.collect::<FxHashSet<Symbol>>(), FxHashMap::default(), 0);
    let renamed = store.rebind(Value::Bool(formula), budget, |store, variable, binder| {
        let own = if let TermKind::Variable(name) = *store.kind(variable) { name } else { None };
        *chosen.entry((own, store.sort(variable), binder)).or_insert_with(|| {
            let name = own.filter(|&name| taken.insert(name)).unwrap_or_else(|| {
                let stem = own.map_or("v", |name| store.name(name)).trim_end_matches('\'');
                let name = loop {
                    count += 1;
                    let name = format!("{stem}!{count}");
                    if store.find_symbol(&name).is_none() {
                        break name;
                    }
                };
                store.symbol(&name)
            });
            store.variable(Some(name), store.sort(variable))
        })
    })?;
    let Value::Bool(renamed) = renamed else { unreachable!("sorts stay") };
    Ok(renamed)
}
