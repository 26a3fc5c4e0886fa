//! Making terms: from text, from numbers, and from other terms.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Handle, Session};
use crate::budget::Budget;
use crate::error::{Cause, Error, Result, excerpt};
use crate::num::Int;
use crate::syntax::smtlib::{Dialect, Reader, is_operator, sort_name, write_symbol};
use crate::term::{Replacement, Sort, Value};

/// The most parts that recent substitutions remember in all: enough for thousands of cubes under each of a hundred
/// permutations, in a few MiB.
const MOST_REMEMBERED: usize = 1 << 19;
/// Under a low memory limit, each remembered part must have so many bytes of it, of which it takes at most a fifth.
const LIMIT_PER_REMEMBERED: usize = 1024;
/// An empty substitution takes the room of about so many parts.
const PARTS_PER_SUBSTITUTION: usize = 16;

impl Session {
    /// The term that `text` is. The symbols that it declares, or uses without a declaration, stay declared.
    pub fn parse(&mut self, text: &str, budget: &Budget) -> Result<Handle> {
        self.parse_as(self.options.host_dialect(), text, budget)
    }

    /// The term that another session has [exported](Self::export).
    pub fn import(&mut self, text: &str, budget: &Budget) -> Result<Handle> {
        self.parse_as(Dialect::Strict, text, budget).map_err(|error| error.relocate(|_| None))
    }

    fn parse_as(&mut self, dialect: Dialect, text: &str, budget: &Budget) -> Result<Handle> {
        let mut reader = Reader::new(text)?;
        let expr = reader.read_only(budget)?;
        self.adopt_or_forget_undeclared(expr);
        self.make(budget, |this| {
            let value = this.elaborator(dialect, budget).read_term(expr)?;
            this.canonical(value, budget)
        })
    }

    /// Declares a constant. `name` is taken as it is, with or without bars around it.
    pub fn declare(&mut self, name: &str, sort: &str, budget: &Budget) -> Result<Handle> {
        let bare = name.strip_prefix('|').and_then(|rest| rest.strip_suffix('|')).unwrap_or(name);
        if bare.contains('|') {
            return Err(Error::Syntax(Cause::new(format!("the name {} has a bar in it", excerpt(name)))));
        }
        // Only a sort that is one expression can be put into a command.
        Reader::new(sort)?.read_only(budget)?;
        let mut symbol = String::new();
        write_symbol(&mut symbol, bare);
        self.forget_undeclared();
        self.import(&format!("(declare-const {symbol} {sort}\n) {symbol}"), budget)
    }

    pub fn integer(&mut self, value: i64, budget: &Budget) -> Result<Handle> {
        self.make(budget, |_| Ok(Value::Int(Int::from(value).into())))
    }

    /// The Int `-12`, or the Real `1.5` or `-7/2`.
    pub fn number(&mut self, text: &str, budget: &Budget) -> Result<Handle> {
        let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
        if !text.strip_prefix('-').unwrap_or(text).splitn(2, ['.', '/']).all(is_digits) {
            let message = format!("expected a number such as -12, 1.5 or 7/2, found \"{}\"", excerpt(text));
            return Err(Error::Syntax(Cause::new(message)));
        }
        let quotient = text.split_once('/').map(|(numerator, denominator)| format!("(/ {numerator} {denominator})"));
        self.make(budget, |this| {
            this.elaborator(Dialect::Strict, budget).apply(quotient.as_deref().unwrap_or(text), &[])
        })
    }

    /// `(head arguments...)`, as the reader takes it.
    pub fn application(&mut self, head: &str, arguments: &[Handle], budget: &Budget) -> Result<Handle> {
        let is_operator = is_operator(head);
        if !is_operator {
            self.forget_undeclared();
        }
        self.make(budget, |this| {
            let mut operands = SmallVec::<[Value; 3]>::with_capacity(arguments.len());
            for &argument in arguments {
                budget.tick()?;
                operands.push(this.value_of(argument)?);
            }
            let value = this.elaborator(Dialect::Strict, budget).apply(head, &operands)?;
            // A definition may bring quantifiers of its own.
            if is_operator { Ok(value) } else { this.canonical(value, budget) }
        })
    }

    /// `exists variables. body`, or `forall`.
    pub fn quantify(&mut self, is_forall: bool, variables: &[Handle], body: Handle, budget: &Budget) -> Result<Handle> {
        self.make(budget, |this| {
            let (variables, body) = (this.variables_of(variables, budget)?, this.formula_of(body, budget)?);
            let formula = this.store.exists(&variables, body.negate_if(is_forall)).negate_if(is_forall);
            this.canonical(Value::Bool(formula), budget)
        })
    }

    /// `term` with each of `from` replaced by its partner in `to`, all at once.
    pub fn substitute(&mut self, term: Handle, from: &[Handle], to: &[Handle], budget: &Budget) -> Result<Handle> {
        let mut key = SmallVec::<[Handle; 16]>::from_slice(from);
        key.extend_from_slice(to);
        self.make(budget, |this| {
            let value = this.value_of(term)?;
            key.iter().try_for_each(|&handle| this.handles.table.get(handle).map(drop))?;
            budget.spend(key.len() / 16)?;
            if this.handles.remembered > MOST_REMEMBERED.min(this.options.limits.memory / LIMIT_PER_REMEMBERED) {
                this.handles.forget_results();
            }
            let replacement = match this.handles.substitutions.get_mut(&key[..]) {
                Some(known) => known,
                None => {
                    let new = this.replacement(from, to, budget)?;
                    this.handles.remembered += new.size() + PARTS_PER_SUBSTITUTION;
                    this.handles.substitutions.entry(key[..].into()).or_insert(new)
                }
            };
            let size = replacement.size();
            let result = replacement.apply(&mut this.store, &value, budget)?;
            this.handles.remembered += replacement.size() - size;
            this.canonical(result, budget)
        })
    }

    fn replacement(&self, from: &[Handle], to: &[Handle], budget: &Budget) -> Result<Replacement> {
        let (mut replacement, mut partners) = (Replacement::default(), FxHashMap::default());
        for (&from, &to) in from.iter().zip(to) {
            budget.tick()?;
            let (old, new) = (self.handles.table.get(from)?, self.value_of(to)?);
            let new = match (self.store.sort_of(old), new) {
                (Sort::Real, Value::Int(sum)) => Value::Real(sum.into()),
                (sort, new) if sort == self.store.sort_of(&new) => new,
                (sort, new) => return Err(self.wrong_sort(&new, sort_name(&self.store, sort), budget)),
            };
            match partners.insert(from, to) {
                None => replacement.add(&self.store, old, new),
                Some(earlier) if earlier == to => {}
                Some(_) => {
                    let message = format!("{} is to be replaced by two different terms", self.quote(old, budget));
                    return Err(Error::Argument(Cause::new(message)));
                }
            }
        }
        Ok(replacement)
    }
}
