//! A certificate as an SMT-LIB script. Each check in it stands alone, so a solver needs no incremental mode.

use rustc_hash::FxHashSet;

use crate::budget::check_length;
use crate::error::Result;
use crate::qe::{Obligation, obligations};
use crate::script::{Query, Session};
use crate::syntax::smtlib::{Expr, Printer, Style};
use crate::term::{Formula, Function, Item, Sort, Store, TermKind, Value};

/// The commands that declare the sorts in scope, as they are written, each with its level.
#[derive(Default)]
pub(super) struct SortDeclarations(Vec<(usize, String)>);

impl SortDeclarations {
    /// Follows `command`, which `session` has just run.
    pub fn follow(&mut self, session: &Session, command: Expr<'_>) {
        let is_global = session.options.global_declarations;
        match command.head().unwrap_or_default() {
            "declare-sort" | "define-sort" | "declare-datatype" | "declare-datatypes" => {
                self.0.push((if is_global { 0 } else { session.depth() }, command.text().into()));
            }
            "pop" => self.0.retain(|declaration| declaration.0 <= session.depth()),
            "reset" => self.0.clear(),
            "reset-assertions" if !is_global => self.0.clear(),
            _ => {}
        }
    }
}

/// The script whose checks all answer `unsat` just when `result` is shown to be equivalent to the formula of `query`.
pub(super) fn certificate(query: &mut Query, result: Formula, sorts: &SortDeclarations) -> Result<String> {
    let (formula, mut script) = (with_distinct_names(query)?, String::new());
    for Obligation { claim, definitions, formulas } in obligations(query.store, formula, result, query.budget)? {
        let store = &*query.store;
        let printer = || Printer::new(store, Style::Compact, query.budget);
        script.extend(["; ", claim, "\n(set-logic ALL)\n"]);
        sorts.0.iter().for_each(|declaration| script.extend([&declaration.1, "\n"]));

        let mut roots: Vec<Item> = formulas.map(Item::from).into();
        definitions.iter().for_each(|definition| definition.1.for_each_item(|item| roots.push(item)));
        let defined: FxHashSet<_> = definitions.iter().map(|definition| definition.0).collect();
        let mut functions = FxHashSet::default();
        for item in store.postorder(roots) {
            let Item::Term(term) = item else { continue };
            let sort = store.sort(term);
            let (name, arguments) = match store.kind(term) {
                TermKind::Variable(_) if !defined.contains(&term) => (printer().print(&Value::Element(term))?, &[][..]),
                TermKind::Apply(function @ Function::Declared(_), arguments)
                    if store.as_distinct(term).is_none() && functions.insert(function) =>
                {
                    (printer().print_function(*function, sort)?, &arguments[..])
                }
                _ => continue,
            };
            let domain: Vec<Sort> = arguments.iter().map(|argument| store.sort_of(argument)).collect();
            let domain: Vec<_> = domain.into_iter().map(|sort| store.sort_name(sort)).collect();
            script.extend(["(declare-fun ", &name, " (", &domain.join(" "), ") ", store.sort_name(sort), ")\n"]);
            check_length("certificate", script.len())?;
        }
        for (variable, value) in &definitions {
            let (name, sort) = (printer().print(&Value::Element(*variable))?, store.sort_name(store.sort(*variable)));
            script.extend(["(define-fun ", &name, " () ", sort, " ", &printer().print(value)?, ")\n"]);
            check_length("certificate", script.len())?;
        }
        for formula in formulas {
            script.extend(["(assert ", &printer().print_formula(formula)?, ")\n"]);
        }
        script.push_str("(check-sat)\n(reset)\n");
    }
    Ok(script)
}

/// The formula of `query`, with a new name for each bound variable that shares its own with another symbol.
fn with_distinct_names(query: &mut Query) -> Result<Formula> {
    let (store, mut counts) = (&mut *query.store, rustc_hash::FxHashMap::<_, usize>::default());
    let (mut variables, mut names) = (FxHashSet::default(), Vec::new());
    for item in store.postorder([query.formula]) {
        match item {
            Item::Term(term) => match *store.kind(term) {
                TermKind::Variable(_) => _ = variables.insert(term),
                TermKind::Apply(Function::Declared(name), _) => names.push(name),
                TermKind::Apply(Function::Construct(constructor), _) => names.push(store.constructor_name(constructor)),
                TermKind::Apply(Function::Field(selector), _) => names.push(store.selector_name(selector)),
                _ => {}
            },
            Item::Formula(formula) => {
                if let crate::term::Node::Exists(bound, _) = store.node(formula) {
                    variables.extend(bound.iter().copied());
                }
            }
        }
    }
    let name_of =
        |store: &Store, variable| if let TermKind::Variable(name) = *store.kind(variable) { name } else { None };
    names.extend(variables.into_iter().filter_map(|variable| name_of(store, variable)));
    names.into_iter().for_each(|name| *counts.entry(name).or_default() += 1);
    let mut serial = 0;
    let renamed = store.rebind(Value::Bool(query.formula), query.budget, |store, variable, _| {
        let Some(name) = name_of(store, variable).filter(|name| counts.get(name) > Some(&1)) else { return variable };
        loop {
            serial += 1;
            let other = format!("{}!{serial}", store.name(name));
            if store.find_symbol(&other).is_none() {
                let (name, sort) = (store.symbol(&other), store.sort(variable));
                return store.variable(Some(name), sort);
            }
        }
    })?;
    if let Value::Bool(formula) = renamed { Ok(formula) } else { unreachable!("sorts stay") }
}
