//! What has been read and not yet entered in the problem: a short program, in postfix order, for a stack of nodes.
//!
//! Each name and each term is a search in a large table. The reader has the slots fetched as it passes, and by the
//! time the program runs they are in the cache.

use super::cursor::Cursor;
use super::name::{Key, Name};
use super::problem::Problem;
use super::symbols::{Mark, Role};
use crate::budget::Budget;
use crate::cc::{Fingerprint, Literal, Node, Symbol};
use crate::error::{Error, Result};

/// The mentions to enter at once.
const BATCH: usize = 128;

/// A name where it stands in the text, applied to the last `arity` terms before it in the program.
#[derive(Clone, Copy)]
pub struct Mention {
    key: Key,
    /// That of the name with its arguments.
    fingerprint: Fingerprint,
    offset: u32,
    length: u32,
    arity: u32,
    role: Role,
    /// The literal that ends with this term.
    claim: Option<Claim>,
}

impl Mention {
    /// `name` at `offset`, as yet with no arguments.
    #[inline(always)]
    pub fn new(name: Name<'_>, offset: usize) -> Self {
        let (key, offset, length) = (name.key, offset as u32, name.bytes.len() as u32);
        Self { key, fingerprint: key.fingerprint(), offset, length, arity: 0, role: Role::Function, claim: None }
    }

    #[inline(always)]
    pub fn add_argument(&mut self, argument: Fingerprint) {
        self.fingerprint = self.fingerprint.with(argument);
        self.arity += 1;
    }

    pub fn is_constant(&self) -> bool {
        self.arity == 0
    }
}

/// A kind of [`Literal`], about the last two terms or the last one.
#[derive(Clone, Copy)]
pub enum Claim {
    Equal,
    Distinct,
    Holds,
    Fails,
}

/// Stands between a text and its problem.
pub struct Backlog<'a> {
    text: Cursor<'a>,
    problem: &'a mut Problem,
    budget: &'a Budget,
    /// The symbols from before this text.
    earlier: Mark,
    mentions: Vec<Mention>,
    /// The fingerprints of those that have arguments.
    applications: Vec<Fingerprint>,
    /// The terms entered that are not yet an argument or part of a literal.
    stack: Vec<Node>,
}

impl<'a> Backlog<'a> {
    pub fn new(text: Cursor<'a>, problem: &'a mut Problem, budget: &'a Budget) -> Self {
        let earlier = problem.symbols.mark();
        Self { text, problem, budget, earlier, mentions: Vec::new(), applications: Vec::new(), stack: Vec::new() }
    }

    /// Adds a constant, and returns its fingerprint.
    #[inline(always)]
    pub fn push_constant(&mut self, constant: Mention) -> Result<Fingerprint> {
        self.problem.symbols.prefetch(constant.fingerprint);
        self.push(constant)
    }

    /// Adds an application, and returns its fingerprint.
    #[inline(always)]
    pub fn push_application(&mut self, application: Mention) -> Result<Fingerprint> {
        self.problem.conjunction.prefetch(application.fingerprint);
        self.push(application).inspect(|&fingerprint| self.applications.push(fingerprint))
    }

    #[inline(always)]
    fn push(&mut self, mention: Mention) -> Result<Fingerprint> {
        if self.mentions.len() == BATCH {
            self.enter()?;
        }
        self.mentions.push(mention);
        Ok(mention.fingerprint)
    }

    /// Ends a literal with the term just pushed, whose symbol has `role` there.
    #[inline]
    pub fn claim(&mut self, claim: Claim, role: Role) {
        let last = self.mentions.last_mut().expect("a term was just pushed");
        (last.claim, last.role) = (Some(claim), role);
    }

    /// Takes the node of the term just pushed.
    pub fn take(&mut self) -> Result<Node> {
        self.enter().map(|()| self.pop())
    }

    /// The problem, with all that has been read.
    pub fn problem(&mut self) -> Result<&mut Problem> {
        self.enter().map(|()| &mut *self.problem)
    }

    /// Runs the program. After an error the rest of it is dropped.
    #[inline(never)]
    pub fn enter(&mut self) -> Result<()> {
        let mut mentions = std::mem::take(&mut self.mentions);
        self.budget.spend(mentions.len())?;
        let mut guesses = [Symbol(0); BATCH];
        for (guess, mention) in guesses.iter_mut().zip(&mentions) {
            *guess = self.problem.symbols.guess(mention.key);
        }
        self.problem.conjunction.fetch_terms(&self.applications);
        self.applications.clear();
        for (mention, guess) in mentions.iter().zip(guesses) {
            self.enter_one(mention, guess)?;
        }
        mentions.clear();
        self.mentions = mentions;
        Ok(())
    }

    #[inline(always)]
    fn enter_one(&mut self, mention: &Mention, guess: Symbol) -> Result<()> {
        let node = match mention.arity {
            0 => self.symbol(mention, 0, guess).map(|symbol| self.problem.symbols.constant(symbol))?,
            arity => self.application(mention, arity as usize, guess)?,
        };
        let literal = match mention.claim {
            None => {
                self.stack.push(node);
                return Ok(());
            }
            Some(Claim::Equal) => Literal::Equal(self.pop(), node),
            Some(Claim::Distinct) => Literal::Distinct(self.pop(), node),
            Some(Claim::Holds) => Literal::Holds(node),
            Some(Claim::Fails) => Literal::Fails(node),
        };
        self.problem.assert(literal);
        Ok(())
    }

    /// Takes the arguments of `mention` off the stack, and returns its node.
    #[inline(always)]
    fn application(&mut self, mention: &Mention, arity: usize, guess: Symbol) -> Result<Node> {
        let (symbol, first) = (self.symbol(mention, arity, guess)?, self.stack.len() - arity);
        let node = self.problem.conjunction.application(symbol, &self.stack[first..], mention.fingerprint);
        self.stack.truncate(first);
        Ok(node)
    }

    /// The symbol of `mention`, which must agree with its other uses.
    #[inline(always)]
    fn symbol(&mut self, mention: &Mention, arity: usize, guess: Symbol) -> Result<Symbol> {
        if self.problem.symbols.is(guess, mention.key, arity, mention.role) {
            return Ok(guess);
        }
        self.look_up(mention).map_err(|error| self.place(error, mention))
    }

    #[inline(never)]
    fn look_up(&mut self, &Mention { key, offset, length, arity, role, .. }: &Mention) -> Result<Symbol> {
        let (offset, arity) = (offset as usize, arity as usize);
        let name = Name { key, bytes: key.short_name().unwrap_or_else(|| self.text.name_at(offset, length as usize)) };
        let symbols = &mut self.problem.symbols;
        match symbols.find(name) {
            None => self.budget.copy(length as usize).map(|()| self.problem.declare(name, arity, role, offset)),
            Some(symbol) if symbols.arity(symbol) == arity => symbols.cast(symbol, role).map(|()| symbol),
            Some(symbol) => Err(self.wrong_arity(symbol, arity)),
        }
    }

    #[inline]
    fn pop(&mut self) -> Node {
        self.stack.pop().expect("a term was pushed")
    }

    #[cold]
    fn wrong_arity(&self, symbol: Symbol, arity: usize) -> Error {
        let symbols = &self.problem.symbols;
        let first = (!self.earlier.knows(symbol)).then(|| self.text.position(symbols.origin(symbol)));
        symbols.wrong_arity(symbol, arity, first)
    }

    #[cold]
    fn place(&self, error: Error, mention: &Mention) -> Error {
        error.relocate(|_| Some(self.text.position(mention.offset as usize)))
    }
}
