//! Reads `cnf` and `include` statements into a problem. Nesting is kept on an explicit stack.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::lexer::{Class, Lexer, Token};
use crate::budget::{Budget, MAX_NESTING, check_length};
use crate::error::{Cause, Error, Result, excerpt};
use crate::prover::{Cell, Head, Kind, Problem, Symbol};

/// A problem being read, from one text or several, with the names that a report needs.
///
/// Invariants: `symbol_names` runs parallel to the problem's symbols, and `labels` to the clauses that were read.
pub struct Reader {
    /// Dropped first, so that the names are freed in the order in which they were allocated, which is much faster.
    symbols: FxHashMap<Rc<str>, usize>,
    pub(crate) problem: Problem,
    pub(super) symbol_names: Vec<Rc<str>>,
    pub(super) labels: Vec<Label>,
    has_clauses: bool,
}

/// How the input refers to a clause.
pub(super) struct Label {
    pub name: Box<str>,
    pub role: Box<str>,
    /// In quotes, as the `include` wrote it.
    pub file: Rc<str>,
}

/// A request to read another file.
pub struct Include {
    /// The file, as the statement names it.
    pub path: String,
    /// What to read of it.
    pub scope: Scope,
    list: Option<Rc<NameList>>,
    /// Where the statement starts in the text that holds it.
    offset: usize,
}

impl Include {
    /// A name in this statement's list that no clause read so far has.
    pub fn missing(&self) -> Option<&str> {
        self.list.as_ref()?.iter().find(|(_, met)| !met.get()).map(|(name, _)| &**name)
    }

    /// Why this statement of `text` cannot be carried out.
    pub fn fault(&self, text: &str, why: &str) -> Cause {
        Cause::at(text, self.offset, format!("cannot include {}: {why}", excerpt(&self.path)))
    }
}

/// Which clauses of which file are wanted. The default is all of the main input.
#[derive(Clone)]
pub struct Scope {
    file: Rc<str>,
    /// Each list on the way to the file, outermost first. A clause must be in all of them.
    lists: Vec<Rc<NameList>>,
}

/// Names of clauses, each with whether it has been met.
type NameList = BTreeMap<Box<str>, std::cell::Cell<bool>>;

impl Default for Scope {
    fn default() -> Self {
        Self { file: "'input'".into(), lists: Vec::new() }
    }
}

impl Scope {
    /// Whether the clause called `name` is wanted. The lists that it passes note that they have met it.
    fn admits(&self, name: &str) -> bool {
        self.lists.iter().rev().all(|list| list.get(name).inspect(|met| met.set(true)).is_some())
    }
}

impl Default for Reader {
    fn default() -> Self {
        let symbol_names = vec!["=".into()];
        Self {
            problem: Problem::default(),
            symbol_names,
            labels: Vec::new(),
            has_clauses: false,
            symbols: FxHashMap::default(),
        }
    }
}

impl Reader {
    /// Whether a clause has been read, even one that is plainly true.
    pub fn has_clauses(&self) -> bool {
        self.has_clauses
    }

    /// Adds the selected clauses of `text`, and returns its `include` statements.
    pub fn read(&mut self, text: &str, scope: &Scope, budget: &Budget) -> Result<Vec<Include>> {
        check_length("input", text.len())?;
        let (lexer, variables) = (Lexer::new(text, budget)?, FxHashMap::default());
        let mut parser = Parser { reader: self, lexer, scope, variables, cells: Vec::new(), open: Vec::new() };
        let mut includes = Vec::new();
        while parser.lexer.token.class != Class::End {
            includes.extend(parser.statement()?);
        }
        Ok(includes)
    }
}

struct Parser<'a> {
    reader: &'a mut Reader,
    lexer: Lexer<'a>,
    scope: &'a Scope,
    /// The variables and the cells of the clause being read.
    variables: FxHashMap<&'a str, usize>,
    cells: Vec<Cell>,
    open: Vec<Application<'a>>,
}

/// A term whose symbol is not yet known to be a predicate or a function of some arity.
struct Application<'a> {
    token: Token<'a>,
    cell: usize,
    arity: usize,
}

impl<'a> Parser<'a> {
    fn statement(&mut self) -> Result<Option<Include>> {
        let Token { text, offset, .. } = self.lexer.token;
        let include = match text {
            "cnf" => self.clause().map(|()| None)?,
            "include" => Some(self.include()?),
            "fof" | "tff" | "tcf" | "thf" | "tpi" => {
                return Err(self.unsupported(offset, format!("{text} is not supported: the prover reads only cnf")));
            }
            _ => return Err(self.lexer.unexpected("`cnf` or `include`")),
        };
        self.lexer.expect(")")?;
        self.lexer.expect(".")?;
        Ok(include)
    }

    fn name(&mut self) -> Result<Cow<'a, str>> {
        Ok(self.lexer.take(&[Class::Word, Class::Integer], "a name")?.name())
    }

    fn include(&mut self) -> Result<Include> {
        let offset = self.lexer.advance()?.offset;
        self.lexer.expect("(")?;
        let file = self.lexer.take(&[Class::Word], "a file name in single quotes")?;
        let is_selective = self.lexer.accept(",")? && !self.lexer.accept("*")?;
        let list = if is_selective { Some(Rc::new(self.name_list()?)) } else { None };
        if self.lexer.accept(",")? {
            return Err(self.unsupported(self.lexer.token.offset, "a name space is not supported".into()));
        }
        let lists = self.scope.lists.iter().chain(&list).cloned().collect();
        Ok(Include { path: file.unescaped(), scope: Scope { file: file.text.into(), lists }, list, offset })
    }

    fn name_list(&mut self) -> Result<NameList> {
        self.lexer.expect("[")?;
        let mut names = NameList::new();
        while names.is_empty() || self.lexer.accept(",")? {
            names.insert(self.name()?.into(), false.into());
        }
        self.lexer.expect("]")?;
        Ok(names)
    }

    fn clause(&mut self) -> Result<()> {
        self.lexer.advance()?;
        self.lexer.expect("(")?;
        let name = self.name()?;
        self.lexer.expect(",")?;
        let role = self.role()?;
        let wanted = self.scope.admits(&name);
        self.reader.has_clauses |= wanted;
        if wanted && matches!(&*role.name(), "conjecture" | "question") {
            let advice = "a clause cannot be a conjecture: give its negation the role negated_conjecture";
            return Err(self.unsupported(role.offset, advice.into()));
        }
        self.lexer.expect(",")?;
        let is_true = self.disjunction()?;
        if self.lexer.accept(",")? {
            self.skip_general_terms("the source of the clause", None)?;
        }
        if wanted && !is_true {
            self.reader.problem.clauses.push(self.cells.clone());
            self.reader.labels.push(Label {
                name: name.into(),
                role: role.name().into(),
                file: self.scope.file.clone(),
            });
        }
        Ok(())
    }

    /// Reads a role. A subrole, such as `-local` in `axiom-local`, has no bearing on what the clause means.
    fn role(&mut self) -> Result<Token<'a>> {
        let role = self.lexer.take(&[Class::Word], "a role")?;
        // Before a digit, the hyphen is read as the sign of a number.
        if self.lexer.accept("-")? || self.lexer.token.text.starts_with('-') {
            self.skip_general_terms("a subrole", Some(","))?;
        }
        Ok(role)
    }

    /// Reads the literals into `cells`, and tells whether one of them is plainly true.
    fn disjunction(&mut self) -> Result<bool> {
        self.cells.clear();
        self.variables = FxHashMap::default();
        let (mut is_true, mut depth) = (false, 0);
        loop {
            while self.lexer.token.text == "(" {
                depth += 1;
                self.descend(depth)?;
            }
            is_true |= self.literal()?;
            while depth > 0 && self.lexer.accept(")")? {
                depth -= 1;
            }
            if !self.lexer.accept("|")? {
                return if depth == 0 { Ok(is_true) } else { Err(self.lexer.unexpected("`|` or `)`")) };
            }
        }
    }

    /// Reads a literal, and tells whether it is plainly true. `$true` and `$false` leave no cells.
    fn literal(&mut self) -> Result<bool> {
        let mut negated = self.lexer.accept("~")?;
        let bracketed = negated && self.lexer.accept("(")?;
        let (start, mut is_true) = (self.cells.len(), false);
        if let "$true" | "$false" = self.lexer.token.text {
            is_true = (self.lexer.advance()?.text == "$true") != negated;
        } else {
            negated ^= self.atom()?;
            if negated {
                self.cells[start].head = self.cells[start].head.negated();
            }
        }
        if bracketed {
            self.lexer.expect(")")?;
        }
        Ok(is_true)
    }

    /// Reads an atom, and tells whether it was written as a disequality.
    fn atom(&mut self) -> Result<bool> {
        let (start, left) = (self.cells.len(), self.term()?);
        if !matches!(self.lexer.token.text, "=" | "!=") {
            if left.token.class != Class::Word {
                return Err(self.lexer.unexpected(&format!("`=` or `!=` after `{}`", excerpt(left.token.text))));
            }
            return self.close(&left, Kind::Predicate).map(|()| false);
        }
        self.close(&left, Kind::Function)?;
        let (sign, right) = (self.lexer.advance()?, self.term()?);
        self.close(&right, Kind::Function)?;
        self.cells.insert(start, Cell { head: Problem::EQUALITY, size: (self.cells.len() - start) as u32 + 1 });
        Ok(sign.text == "!=")
    }

    /// Reads a term, and leaves its outermost symbol for the caller to close.
    fn term(&mut self) -> Result<Application<'a>> {
        loop {
            let mut term = self.head()?;
            if term.token.class == Class::Word && self.lexer.token.text == "(" {
                self.open.push(term);
                self.descend(self.open.len())?;
                continue;
            }
            loop {
                let Some(mut parent) = self.open.pop() else { return Ok(term) };
                self.close(&term, Kind::Function)?;
                parent.arity += 1;
                if self.lexer.accept(",")? {
                    self.open.push(parent);
                    break;
                }
                if !self.lexer.accept(")")? {
                    return Err(self.lexer.unexpected("`,` or `)`"));
                }
                term = parent;
            }
        }
    }

    /// Reads the first token of a term, and keeps a cell for it.
    fn head(&mut self) -> Result<Application<'a>> {
        let Token { class, text, offset } = self.lexer.token;
        if let Class::Defined | Class::Fraction = class {
            return Err(self.unsupported(offset, format!("the interpreted term {} is not supported", excerpt(text))));
        }
        let token = self.lexer.take(&[Class::Word, Class::Variable, Class::Integer, Class::Distinct], "a term")?;
        self.cells.push(Cell { head: Problem::EQUALITY, size: 0 });
        Ok(Application { token, cell: self.cells.len() - 1, arity: 0 })
    }

    /// Fills in the cell of a term that has just ended.
    fn close(&mut self, term: &Application<'a>, kind: Kind) -> Result<()> {
        let count = self.variables.len();
        let head = match term.token.class {
            Class::Variable => Head::of_variable(*self.variables.entry(term.token.text).or_insert(count)),
            Class::Word => self.symbol(term.token, Symbol { kind, arity: term.arity })?,
            _ => self.symbol(term.token, Symbol { kind: Kind::Distinct, arity: 0 })?,
        };
        self.cells[term.cell] = Cell { head, size: (self.cells.len() - term.cell) as u32 };
        Ok(())
    }

    fn symbol(&mut self, token: Token<'a>, symbol: Symbol) -> Result<Head> {
        let Reader { problem, symbol_names, symbols, .. } = &mut *self.reader;
        let index = symbols.get(&*token.name()).copied().unwrap_or_else(|| {
            let name = Rc::<str>::from(token.name());
            symbols.insert(name.clone(), symbol_names.len());
            symbol_names.push(name);
            problem.symbols.push(symbol);
            symbol_names.len() - 1
        });
        if problem.symbols[index] != symbol {
            let [here, elsewhere] = [symbol, problem.symbols[index]].map(|Symbol { kind, arity }| {
                format!("a {} of arity {arity}", if kind == Kind::Predicate { "predicate" } else { "function" })
            });
            let message = format!("{} is {here} here, but {elsewhere} elsewhere", excerpt(&token.name()));
            return Err(Error::Sort(self.lexer.cause(token.offset, message)));
        }
        Ok(Head::of_symbol(index))
    }

    /// Passes over terms that need only have their brackets in order, up to `separator` or the end of the statement.
    /// A message calls them `wanted`.
    fn skip_general_terms(&mut self, wanted: &str, separator: Option<&str>) -> Result<()> {
        if self.lexer.token.class == Class::Mark && self.lexer.token.text != "[" {
            return Err(self.lexer.unexpected(wanted));
        }
        let mut closers = Vec::new();
        loop {
            match self.lexer.token.text {
                opener @ ("(" | "[") => {
                    closers.push(if opener == "(" { ")" } else { "]" });
                    self.descend(closers.len())?;
                }
                ")" | "]" | "." | "" => match closers.pop() {
                    Some(closer) => self.lexer.expect(closer)?,
                    None => return Ok(()),
                },
                text if closers.is_empty() && Some(text) == separator => return Ok(()),
                _ => drop(self.lexer.advance()?),
            }
        }
    }

    /// Moves past the bracket that opens level `depth`.
    fn descend(&mut self, depth: usize) -> Result<()> {
        let offset = self.lexer.advance()?.offset;
        if depth > MAX_NESTING {
            return Err(Error::Limit(
                self.lexer.cause(offset, format!("nesting exceeds the limit of {MAX_NESTING} levels")),
            ));
        }
        Ok(())
    }

    fn unsupported(&self, offset: usize, message: String) -> Error {
        Error::Unsupported(self.lexer.cause(offset, message))
    }
}
