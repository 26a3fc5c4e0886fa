//! Writes the SZS status, and a refutation in TSTP.

use std::fmt::{self, Write};

use rustc_hash::FxHashSet;

use super::reader::Reader;
use crate::budget::{Budget, check_length};
use crate::error::{Error, Result};
use crate::prover::{Cell, Inference, Outcome, Problem, Step, arguments, terms};

/// A value of the SZS ontology. It displays as the line that reports it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The clauses have no model.
    Unsatisfiable,
    /// They have one.
    Satisfiable,
    /// The time limit was reached.
    Timeout,
    /// Another limit was reached.
    ResourceOut,
    /// The search was interrupted.
    User,
    /// The input is TPTP, but not clauses over uninterpreted symbols.
    Inappropriate,
    /// The input is not TPTP.
    SyntaxError,
    /// A file cannot be read, or a symbol is used in two ways.
    InputError,
    /// A bug in the library.
    Error,
}

impl Status {
    /// The status of a run that ends in `error`.
    pub fn of(error: &Error) -> Self {
        match error {
            Error::Syntax(_) => Self::SyntaxError,
            Error::Sort(_) | Error::Argument(_) => Self::InputError,
            Error::Unsupported(_) => Self::Inappropriate,
            Error::Limit(_) => Self::ResourceOut,
            Error::Timeout => Self::Timeout,
            Error::Interrupted => Self::User,
            Error::Internal(_) => Self::Error,
        }
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "% SZS status {self:?}")
    }
}

/// The answer to the problem that `input` has read.
pub fn report(input: &Reader, outcome: &Outcome, budget: &Budget) -> Result<String> {
    let Outcome::Refuted(steps) = outcome else { return Ok(format!("{}\n", Status::Satisfiable)) };
    let out = format!("{}\n% SZS output start Refutation\n", Status::Unsatisfiable);
    let mut writer = Writer { input, budget, prefix: fresh_prefix(input), out };
    for (index, step) in steps.iter().enumerate() {
        writer.step(index, step)?;
    }
    Ok(writer.out + "% SZS output end Refutation\n")
}

/// A start that, with any number after it, gives a name that no symbol of the input has.
fn fresh_prefix(input: &Reader) -> String {
    let stems = input.symbol_names.iter().map(|name| name.trim_end_matches(|c: char| c.is_ascii_digit()));
    let taken: FxHashSet<_> = stems.filter(|stem| stem.starts_with("case")).collect();
    let mut prefix = String::from("case");
    while taken.contains(&*prefix) {
        prefix.push('_');
    }
    prefix
}

/// Measures what is written to it.
struct Length(usize);

impl Write for Length {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0 += text.len();
        Ok(())
    }
}

struct Writer<'a> {
    input: &'a Reader,
    budget: &'a Budget,
    prefix: String,
    out: String,
}

impl Writer<'_> {
    fn put(&mut self, text: fmt::Arguments<'_>) -> Result<()> {
        let mut length = Length(0);
        length.write_fmt(text).expect("any text can be measured");
        check_length("result", self.out.len() + length.0)?;
        self.budget.copy(length.0)?;
        self.out.write_fmt(text).expect("a string takes any text");
        Ok(())
    }

    fn step(&mut self, index: usize, step: &Step) -> Result<()> {
        let rule = match step.inference {
            Inference::Input(clause) => return self.input(index, step, clause),
            Inference::Definition => return self.definition(index, step),
            Inference::Resolution => "resolution",
            Inference::Factoring => "factoring",
            Inference::Simplification => "subsumption_resolution",
            Inference::Component => "component",
            Inference::Split => "split",
            Inference::Propositional => "sat_refutation",
        };
        self.clause(index, "plain", step)?;
        self.put(format_args!(", inference({rule}, [status(thm)], ["))?;
        for (i, premise) in step.premises.iter().enumerate() {
            self.put(format_args!("{}c{premise}", if i > 0 { ", " } else { "" }))?;
        }
        self.put(format_args!("])).\n"))
    }

    fn input(&mut self, index: usize, step: &Step, clause: usize) -> Result<()> {
        let label = self.input.labels.get(clause);
        self.clause(index, label.map_or("axiom", |label| &label.role), step)?;
        match label {
            Some(label) => self.put(format_args!(", file({}, {})).\n", label.file, label.name)),
            None => self.put(format_args!(", introduced(theory, [equality], [])).\n")),
        }
    }

    fn definition(&mut self, index: usize, step: &Step) -> Result<()> {
        let name = format!("{}{index}", self.prefix);
        self.put(format_args!("fof(c{index}, definition, {name} <=> "))?;
        let count = step.literals.iter().filter_map(|cell| cell.head.variable()).max().map_or(0, |last| last + 1);
        for variable in 0..count {
            self.put(format_args!("{}X{variable}", if variable == 0 { "![" } else { "," }))?;
        }
        self.put(format_args!("{}(", if count > 0 { "]: " } else { "" }))?;
        self.literals(&step.literals)?;
        self.put(format_args!("), introduced(definition, [new_symbols(definition, [{name}])], [])).\n"))
    }

    /// Writes a statement up to its source.
    fn clause(&mut self, index: usize, role: &str, step: &Step) -> Result<()> {
        let empty = if step.literals.is_empty() && step.names.is_empty() { "$false" } else { "" };
        self.put(format_args!("cnf(c{index}, {role}, {empty}"))?;
        self.literals(&step.literals)?;
        let prefix = self.prefix.clone();
        for (i, name) in step.names.iter().enumerate() {
            let bar = if i > 0 || !step.literals.is_empty() { " | " } else { "" };
            self.put(format_args!("{bar}{}{prefix}{}", if name.negated { "~" } else { "" }, name.definition))?;
        }
        Ok(())
    }

    fn literals(&mut self, literals: &[Cell]) -> Result<()> {
        for (i, literal) in terms(literals).enumerate() {
            let head = literal[0].head;
            self.out += if i > 0 { " | " } else { "" };
            if head.symbol() == Problem::EQUALITY.symbol() {
                for (side, before) in arguments(literal).zip(["", if head.is_negative() { " != " } else { " = " }]) {
                    self.out += before;
                    self.term(side)?;
                }
            } else {
                self.out += if head.is_negative() { "~" } else { "" };
                self.term(literal)?;
            }
        }
        Ok(())
    }

    fn term(&mut self, term: &[Cell]) -> Result<()> {
        let (names, mut ends) = (&self.input.symbol_names, Vec::new());
        for (at, cell) in term.iter().enumerate() {
            match cell.head.variable() {
                Some(variable) => self.put(format_args!("X{variable}"))?,
                None => self.put(format_args!("{}", names[cell.head.symbol()]))?,
            }
            if cell.size > 1 {
                self.out.push('(');
                ends.push(at + cell.size as usize);
                continue;
            }
            while ends.pop_if(|end| *end == at + 1).is_some() {
                self.out.push(')');
            }
            self.out += if ends.is_empty() { "" } else { "," };
        }
        Ok(())
    }
}
