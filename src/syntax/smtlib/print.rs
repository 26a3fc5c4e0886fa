//! Terms to text: standard SMT-LIB on one line, as a person would write it.

use rustc_hash::FxHashMap;

use super::layout::{Layout, Style};
use super::reader::is_simple;
use super::shadowing::Visible;
use super::{Environment, sort_name};
use crate::budget::{Budget, check_length, deep};
use crate::error::Result;
use crate::num::Int;
use crate::term::{Formula, Function, Item, Node, Sort, Store, Symbol, Term, TermKind, Value};

/// Appends `name`, between bars if it needs them.
pub fn write_symbol(out: &mut String, name: &str) {
    const RESERVED: [&str; 21] = [
        "!",
        "_",
        "as",
        "let",
        "par",
        "pop",
        "echo",
        "exit",
        "push",
        "match",
        "reset",
        "assert",
        "exists",
        "forall",
        "lambda",
        "BINARY",
        "STRING",
        "DECIMAL",
        "NUMERAL",
        "HEXADECIMAL",
        "check-sat",
    ];
    let numeric = name.strip_prefix(['-', '+']).unwrap_or(name).starts_with(|c: char| c.is_ascii_digit());
    let plain = !name.is_empty() && !numeric && name.bytes().all(is_simple) && !RESERVED.contains(&name);
    if plain { out.push_str(name) } else { out.extend(["|", name, "|"]) }
}

impl Environment {
    /// Appends the name of `symbol` as the input has spelled it.
    pub(super) fn write_name(&self, out: &mut String, store: &Store, symbol: Symbol) {
        match self.primed.get(symbol) {
            Some(()) => out.push_str(store.name(symbol)),
            None => write_symbol(out, store.name(symbol)),
        }
    }
}

pub struct Printer<'a> {
    pub(super) store: &'a Store,
    /// It knows which of MCMT's spellings the input has used.
    environment: Option<&'a Environment>,
    pub(super) style: Style,
    pub(super) budget: &'a Budget,
    pub(super) layout: Layout,
    pub(super) names: FxHashMap<Item, String>,
    visible: Visible,
    pub(super) out: String,
}

impl<'a> Printer<'a> {
    pub fn new(store: &'a Store, style: Style, budget: &'a Budget) -> Self {
        let out = String::with_capacity(256);
        Self {
            store,
            environment: None,
            style,
            budget,
            layout: Layout::default(),
            names: FxHashMap::default(),
            visible: Visible::default(),
            out,
        }
    }

    /// Writes `x'` and `a[i]` where the input that `environment` has seen does.
    pub fn spelling_as(self, environment: &'a Environment) -> Self {
        Self { environment: Some(environment), ..self }
    }

    pub fn print_formula(self, formula: Formula) -> Result<String> {
        self.print(&Value::Bool(formula))
    }

    /// The head of an application of `function` that has the sort `result`.
    pub fn print_function(mut self, function: Function, result: Sort) -> Result<String> {
        self.function(function, result).map(|()| self.out)
    }

    pub fn print(mut self, value: &Value) -> Result<String> {
        self.layout = Layout::of(self.store, value, self.style, self.budget)?;
        self.visible = Visible::around(self.store, value);
        let groups = std::mem::take(&mut self.layout.lets);
        let store = self.store;
        let mut unused_names = (1..).map(|i| format!("?{i}")).filter(|name| store.find_symbol(name).is_none());
        for group in &groups {
            self.out.push_str("(let (");
            for (&item, name) in group.iter().zip(&mut unused_names) {
                self.out.extend(["(", &name, " "]);
                match item {
                    Item::Formula(formula) => self.formula(formula.negate_if(self.reads_better_negated(formula)))?,
                    Item::Term(term) => self.term(term)?,
                }
                self.out.push_str(") ");
                self.names.insert(item, name);
            }
            self.out.pop();
            self.out.push_str(") ");
        }
        self.value(value)?;
        self.out.extend(groups.iter().map(|_| ')'));
        check_length("result", self.out.len()).map(|()| self.out)
    }

    /// Whether a shared conjunction is best named as the disjunction that is its negation.
    fn reads_better_negated(&self, formula: Formula) -> bool {
        let Node::And(parts) = self.store.node(formula) else { return false };
        parts.iter().all(|part| part.is_negated())
    }

    /// Writes `(operator item ...)`.
    pub(super) fn list<T>(
        &mut self,
        operator: &str,
        items: impl IntoIterator<Item = T>,
        write: impl Fn(&mut Self, T) -> Result<()>,
    ) -> Result<()> {
        self.out.extend(["(", operator]);
        self.operands(items, write)
    }

    /// Writes the rest of a list.
    fn operands<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        write: impl Fn(&mut Self, T) -> Result<()>,
    ) -> Result<()> {
        for item in items {
            self.out.push(' ');
            write(self, item)?;
        }
        self.put(")")
    }

    /// Appends the `text` that ends an expression.
    pub(super) fn put(&mut self, text: &str) -> Result<()> {
        self.out.push_str(text);
        check_length("result", self.out.len())
    }

    fn symbol(&mut self, symbol: Symbol) -> Result<()> {
        let name = self.store.name(symbol);
        check_length("result", self.out.len() + name.len())?;
        self.budget.copy(name.len())?;
        match self.environment {
            Some(environment) => environment.write_name(&mut self.out, self.store, symbol),
            None => write_symbol(&mut self.out, name),
        }
        Ok(())
    }

    /// Whether the input has written `name[i]`.
    fn is_bracketed(&self, name: Symbol) -> bool {
        self.environment.is_some_and(|environment| environment.bracketed.get(name).is_some())
    }

    /// The array that `term` reads, if it is a `select` of an array that the input has read with brackets.
    fn bracketed_array(&self, term: Term) -> Option<Term> {
        let array_of = |term| Some(self.store.as_read(term)?.0);
        let array = array_of(term)?;
        let outermost = std::iter::successors(Some(array), |&array| array_of(array)).last()?;
        matches!(*self.store.kind(outermost), TermKind::Variable(Some(name)) if self.is_bracketed(name))
            .then_some(array)
    }

    fn function(&mut self, function: Function, result: Sort) -> Result<()> {
        let store = self.store;
        match function {
            Function::Declared(name) => self.symbol(name),
            Function::Select => self.put("select"),
            Function::Store => self.put("store"),
            Function::ConstantArray => self.put(&format!("(as const {})", store.sort_name(result))),
            Function::Construct(constructor) if store.is_ambiguous(constructor) => {
                self.out.push_str("(as ");
                self.symbol(store.constructor_name(constructor))?;
                self.put(&format!(" {})", store.sort_name(result)))
            }
            Function::Construct(constructor) => self.symbol(store.constructor_name(constructor)),
            Function::Field(selector) => self.symbol(store.selector_name(selector)),
            Function::Test(constructor) => self.list("_ is", [store.constructor_name(constructor)], Self::symbol),
        }
    }

    fn application(&mut self, term: Term, function: Function, arguments: &[Value]) -> Result<()> {
        let sort = self.store.sort(term);
        let indexes = if let Some(array) = self.bracketed_array(term) {
            self.term(array).map(|()| &arguments[1..])?
        } else if arguments.is_empty() || matches!(function, Function::Declared(name) if self.is_bracketed(name)) {
            self.function(function, sort).map(|()| arguments)?
        } else {
            self.out.push('(');
            self.function(function, sort)?;
            return self.operands(arguments, Self::value);
        };
        indexes.iter().try_for_each(|index| {
            self.out.push('[');
            self.value(index)?;
            self.put("]")
        })
    }

    pub(super) fn value(&mut self, value: &Value) -> Result<()> {
        match value {
            Value::Bool(formula) => self.formula(*formula),
            Value::Int(sum) => self.linear(sum.clone()),
            Value::Real(sum) => self.real(sum),
            Value::Element(term) => self.term(*term),
        }
    }

    pub(super) fn formula(&mut self, formula: Formula) -> Result<()> {
        self.budget.tick()?;
        let negated = formula.is_negated();
        if let Some(name) = self.names.get(&formula.into()) {
            let flipped = negated != self.reads_better_negated(formula);
            self.out.extend(if flipped { ["(not ", name, ")"] } else { ["", name, ""] });
            return Ok(());
        }
        let store = self.store;
        deep(|| match store.node(formula) {
            Node::True => self.put(if negated { "false" } else { "true" }),
            Node::AtMost(sum, bound) if negated => self.inequality(-store.minus(*sum, &(bound + 1))),
            Node::AtMost(sum, bound) => self.inequality(store.minus(*sum, bound)),
            Node::And(parts) => {
                let parts = parts.iter().map(|part| part.negate_if(negated));
                self.list(if negated { "or" } else { "and" }, parts, Self::formula)
            }
            Node::Ite(condition, then, otherwise) => {
                self.list("ite", [*condition, then.negate_if(negated), otherwise.negate_if(negated)], Self::formula)
            }
            Node::Exists(variables, body) => {
                self.quantifier(if negated { "forall" } else { "exists" }, variables, body.negate_if(negated))
            }
            Node::Congruent { sum, modulus, .. } if negated && *modulus == 2.into() && self.style == Style::Compact => {
                self.congruence(store.linear(*sum), &Int::ONE, modulus)
            }
            Node::Real(sum, relation, bound) => self.comparison(*sum, *relation, bound, negated),
            _ if negated => self.list("not", [!formula], Self::formula),
            Node::Bool(term) => self.term(*term),
            Node::Equals(sum, value) => self.relation("=", store.minus(*sum, value), &Int::ONE, Sort::Int),
            Node::Congruent { sum, residue, modulus } => self.congruence(store.linear(*sum), residue, modulus),
            Node::Same(a, b) => self.list("=", [*a, *b], Self::term),
            Node::Iff(a, b) => self.list("=", [*a, *b], Self::formula),
        })
    }

    fn quantifier(&mut self, quantifier: &str, variables: &[Term], body: Formula) -> Result<()> {
        let mut outer_names = Vec::new();
        self.out.extend(["(", quantifier, " ("]);
        for (i, &variable) in variables.iter().enumerate() {
            if let TermKind::Variable(Some(name)) = *self.store.kind(variable) {
                let other = self.visible.enter(self.store, name);
                outer_names.push((variable, other.is_none().then_some(name), self.rename(variable, other)));
            }
            self.out.push_str(if i == 0 { "(" } else { " (" });
            self.term(variable)?;
            let sort = sort_name(self.store, self.store.sort(variable));
            self.budget.copy(sort.len())?;
            self.out.extend([" ", sort, ")"]);
        }
        self.out.push_str(") ");
        self.formula(body)?;
        for (variable, kept, outer) in outer_names {
            kept.inspect(|&name| self.visible.leave(name));
            self.rename(variable, outer);
        }
        self.put(")")
    }

    /// Prints `variable` as `name` from now on, or by its own name. Returns what it was printed as.
    fn rename(&mut self, variable: Term, name: Option<String>) -> Option<String> {
        match name {
            Some(name) => self.names.insert(variable.into(), name),
            None => self.names.remove(&variable.into()),
        }
    }

    pub(super) fn term(&mut self, term: Term) -> Result<()> {
        self.budget.tick()?;
        if let Some(name) = self.names.get(&term.into()) {
            self.out.push_str(name);
            return Ok(());
        }
        let store = self.store;
        deep(|| match store.kind(term) {
            TermKind::Variable(Some(name)) => self.symbol(*name),
            TermKind::Variable(None) => self.put(&format!("_{}", term.index())),
            TermKind::Apply(_, values) if store.as_distinct(term).is_some() => {
                self.list("distinct", &values[..], Self::value)
            }
            TermKind::Apply(function, arguments) => self.application(term, *function, arguments),
            TermKind::Div(dividend, divisor) => self.quotient(term, dividend, divisor),
            TermKind::Floor(reals) => self.list("to_int", [(**reals).clone().into()], |this, sum| this.real(&sum)),
            TermKind::Ite(condition, branches) => {
                self.list("ite", [&Value::Bool(*condition), &branches[0], &branches[1]], Self::value)
            }
        })
    }
}
