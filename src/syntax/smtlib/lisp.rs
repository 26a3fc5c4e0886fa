//! `lexpr` values, for Rust callers that hold a tree instead of text.
//!
//! A numeral beyond 64 bits, which `lexpr` cannot hold as a number, is a symbol made of its digits.

use lexpr::Value;

use super::{Expr, Kind, write_symbol};
use crate::budget::{Budget, deep};
use crate::error::{Cause, Error, Result, excerpt};
use crate::num::Int;

/// The SMT-LIB text of `value`.
pub fn from_lisp(value: &Value, budget: &Budget) -> Result<String> {
    let mut out = String::new();
    write(value, &mut out, budget).map(|()| out)
}

fn write(value: &Value, out: &mut String, budget: &Budget) -> Result<()> {
    budget.copy(value.as_name().map_or(0, str::len))?;
    let is_numeral = |name: &str| Int::from_digits(name.strip_prefix('-').unwrap_or(name)).is_some();
    match value {
        Value::Bool(truth) => out.push_str(if *truth { "true" } else { "false" }),
        Value::Number(number) if !number.is_f64() => out.push_str(&number.to_string()),
        Value::Symbol(name) if is_numeral(name) || &**name == "_" => out.push_str(name),
        Value::Symbol(name) if !name.contains('|') => write_symbol(out, name),
        Value::Keyword(name) => out.extend([":", name]),
        Value::Null | Value::Cons(_) if value.is_list() => {
            out.push('(');
            for (i, element) in value.list_iter().into_iter().flatten().enumerate() {
                out.push_str(if i == 0 { "" } else { " " });
                deep(|| write(element, out, budget))?;
            }
            out.push(')');
        }
        Value::Cons(_) | Value::Vector(_) => return Err(no_such_form("a pair or a vector")),
        _ => return Err(no_such_form(&excerpt(&value.to_string()))),
    }
    Ok(())
}

fn no_such_form(what: &str) -> Error {
    Error::Unsupported(Cause::new(format!("{what} has no place in a formula")))
}

/// `expr`, which the printer wrote, as a tree.
pub fn to_lisp(expr: Expr<'_>) -> Value {
    match (expr.kind(), expr.text().parse::<u64>()) {
        (Kind::List, _) => deep(|| Value::list(expr.elements().map(to_lisp).collect::<Vec<_>>())),
        (Kind::Numeral, Ok(number)) => number.into(),
        _ => Value::symbol(expr.name().unwrap_or(expr.text())),
    }
}
