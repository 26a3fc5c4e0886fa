//! A conjunction with the names of its symbols.

use super::name::Name;
use super::symbols::{self, Role, Symbols};
use crate::budget::check_length;
use crate::cc::{Conjunction, Extent, Fingerprint, Graph, Literal, Node, Symbol};
use crate::error::{Cause, Error, Result};

/// The most nodes, edges and literals together. With all that the list axioms add, they can be counted in 32 bits.
const MAX_SIZE: usize = 1 << 28;

/// Every node applies one of `symbols` to as many arguments as it takes.
#[derive(Default)]
pub struct Problem {
    pub symbols: Symbols,
    pub conjunction: Conjunction,
}

/// A state to [return to](Problem::restore).
#[derive(Clone, Copy)]
pub struct Mark {
    symbols: symbols::Mark,
    extent: Extent,
}

impl Problem {
    pub fn graph(&self) -> &Graph {
        self.conjunction.graph()
    }

    /// The symbol `name`, which gets `arity` if it is new.
    pub fn symbol(&mut self, name: &str, arity: usize) -> Symbol {
        let name = Name::from(name);
        self.symbols.find(name).unwrap_or_else(|| self.declare(name, arity, Role::Open, 0))
    }

    /// Adds a symbol, first used at `origin`.
    #[inline(always)]
    pub fn declare(&mut self, name: Name<'_>, arity: usize, role: Role, origin: usize) -> Symbol {
        let constant = |symbol| self.conjunction.constant(symbol, name.key.fingerprint());
        self.symbols.declare(name, arity, role, origin, constant)
    }

    /// The node for `symbol` and `arguments`, which must be as many as it takes.
    pub fn apply(&mut self, symbol: Symbol, arguments: &[Node]) -> Node {
        if arguments.is_empty() {
            return self.symbols.constant(symbol);
        }
        let parts = arguments.iter().map(|&argument| self.conjunction.fingerprint(argument));
        let fingerprint = parts.fold(self.symbols.fingerprint(symbol), Fingerprint::with);
        self.conjunction.application(symbol, arguments, fingerprint)
    }

    #[inline]
    pub fn assert(&mut self, literal: Literal) {
        self.conjunction.literals.push(literal);
    }

    /// Whether `node` is a term, and not the application of a predicate.
    pub fn is_term(&self, node: Node) -> bool {
        !self.symbols.is_predicate(self.graph().symbol(node))
    }

    pub fn check_size(&self) -> Result<()> {
        if self.graph().node_count() + self.graph().edge_count() + self.conjunction.literals.len() > MAX_SIZE {
            let message = format!("the problem exceeds the limit of {MAX_SIZE} nodes, edges and literals");
            return Err(Error::Limit(Cause::new(message)));
        }
        check_length("text of the names", self.symbols.text_length())
    }

    /// Makes a change, or leaves the problem as it was if that fails.
    pub fn transact<T>(&mut self, change: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mark = self.mark();
        change(self).and_then(|result| self.check_size().map(|()| result)).inspect_err(|_| self.restore(mark))
    }

    pub fn mark(&self) -> Mark {
        Mark { symbols: self.symbols.mark(), extent: self.conjunction.extent() }
    }

    pub fn restore(&mut self, mark: Mark) {
        self.symbols.restore(mark.symbols);
        self.conjunction.truncate(mark.extent);
    }
}
