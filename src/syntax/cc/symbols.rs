//! The names in a problem, with what their uses have shown about each.

use super::name::{Key, Name};
use crate::cc::{Index, Node, Symbol, warm};
use crate::error::{Cause, Error, Position, Result, excerpt};

/// What a symbol stands for. Only `Open` ever changes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// So far it stands only at the head of literals that are not negated.
    Open,
    Function,
    Predicate,
}

struct Entry {
    key: Key,
    /// Where the name ends in `Symbols::names`. It starts where the one before ends.
    end: u32,
    arity: u32,
    /// The offset of its first use, in the text that had it.
    origin: u32,
    /// Its node, if it is a constant.
    constant: Node,
}

/// A state to [return to](Symbols::restore).
#[derive(Clone, Copy)]
pub struct Mark {
    symbols: usize,
    settled: usize,
}

impl Mark {
    /// Whether `symbol` was there at the time.
    pub fn knows(self, symbol: Symbol) -> bool {
        (symbol.0 as usize) < self.symbols
    }
}

/// Symbols, numbered from 0, the list symbols first. Each is filed under the hash of its key.
pub struct Symbols {
    entries: Vec<Entry>,
    roles: Vec<Role>,
    names: Vec<u8>,
    index: Index<Symbol>,
    /// The symbols that have ceased to be open, in that order.
    settled: Vec<Symbol>,
}

impl Default for Symbols {
    fn default() -> Self {
        let mut symbols =
            Self { entries: vec![], roles: vec![], names: vec![], index: Index::default(), settled: vec![] };
        for (name, arity) in [("cons", 2), ("car", 1), ("cdr", 1), ("atom", 1)] {
            symbols.intern(name.into(), arity, 0, |_| Node(0));
        }
        symbols.roles = vec![Role::Function, Role::Function, Role::Function, Role::Predicate];
        symbols
    }
}

impl Symbols {
    /// The symbol `name`. If it is new it gets `arity` and `origin`, and, if a constant, its node from `constant`.
    #[inline(always)]
    pub fn intern(
        &mut self,
        name: Name<'_>,
        arity: usize,
        origin: usize,
        constant: impl FnOnce(Symbol) -> Node,
    ) -> Symbol {
        let Name { bytes, key } = name;
        let matches = |symbol| self.entry(symbol).key == key && (key.is_exact() || self.bytes(symbol) == bytes);
        self.index.find(key.hash(), matches).unwrap_or_else(|| {
            let symbol = Symbol(self.entries.len() as u32);
            let constant = if arity == 0 { constant(symbol) } else { Node(0) };
            self.names.extend_from_slice(bytes);
            let (end, arity, origin) = (self.names.len() as u32, arity as u32, origin as u32);
            self.entries.push(Entry { key, end, arity, origin, constant });
            self.roles.push(Role::Open);
            self.index.insert(key.hash(), symbol);
            symbol
        })
    }

    /// Brings into the cache what looking up `keys` will read, and returns a node for each one known.
    pub fn warm(&self, keys: &[Key]) -> Vec<Node> {
        let hashes: Vec<_> = keys.iter().map(|key| key.hash()).collect();
        warm(hashes.iter().map(|&hash| self.index.touch(hash)));
        let mut symbols = Vec::with_capacity(keys.len());
        symbols.extend(hashes.iter().filter_map(|&hash| self.index.find(hash, |_| true)));
        warm(symbols.iter().map(|&symbol| {
            self.entry(symbol).key.hash() ^ self.constant(symbol).0 ^ self.roles[symbol.0 as usize] as u32
        }));
        symbols.into_iter().map(|symbol| self.constant(symbol)).collect()
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    /// The bytes in all the names.
    pub fn text_length(&self) -> usize {
        self.names.len()
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        str::from_utf8(self.bytes(symbol)).expect("names are UTF-8")
    }

    fn bytes(&self, symbol: Symbol) -> &[u8] {
        let start = symbol.0.checked_sub(1).map_or(0, |before| self.entry(Symbol(before)).end);
        &self.names[start as usize..self.entry(symbol).end as usize]
    }

    #[inline]
    pub fn arity(&self, symbol: Symbol) -> usize {
        self.entry(symbol).arity as usize
    }

    /// The offset of the first use of `symbol`, in the text that had it.
    pub fn origin(&self, symbol: Symbol) -> usize {
        self.entry(symbol).origin as usize
    }

    /// The node of a constant.
    #[inline]
    pub fn constant(&self, symbol: Symbol) -> Node {
        self.entry(symbol).constant
    }

    /// Whether `symbol` is a predicate: negated somewhere, or in capitals and never part of a term.
    pub fn is_predicate(&self, symbol: Symbol) -> bool {
        match self.roles[symbol.0 as usize] {
            Role::Open => self.name(symbol).chars().all(|c| c.is_uppercase() || c.is_ascii_digit()),
            role => role == Role::Predicate,
        }
    }

    /// Records a use of `symbol` in `role`, unless it has the other one.
    #[inline]
    pub fn cast(&mut self, symbol: Symbol, role: Role) -> Result<()> {
        match self.roles[symbol.0 as usize] {
            Role::Open => {
                self.roles[symbol.0 as usize] = role;
                self.settled.push(symbol);
                Ok(())
            }
            known if known == role => Ok(()),
            known => Err(self.miscast(symbol, known)),
        }
    }

    #[cold]
    fn miscast(&self, symbol: Symbol, known: Role) -> Error {
        let complaint = match known {
            Role::Predicate => "is a predicate, so it cannot be used as a term",
            _ => "is used as a term, so it cannot be a predicate",
        };
        Error::Sort(Cause::new(format!("{} {complaint}", excerpt(self.name(symbol)))))
    }

    /// The error for `symbol` with `given` arguments. `first` is its first use, if that is in the same text.
    #[cold]
    pub fn wrong_arity(&self, symbol: Symbol, given: usize, first: Option<Position>) -> Error {
        let (name, arity) = (excerpt(self.name(symbol)), self.arity(symbol));
        let arguments = |count| format!("{count} argument{}", if count == 1 { "" } else { "s" });
        Error::Sort(Cause::new(match first {
            _ if symbol.0 <= Symbol::ATOM.0 => format!("{name} takes {}, not {given}", arguments(arity)),
            Some(first) => format!("{name} has {} here but {arity} at {first}", arguments(given)),
            None => format!("{name} has {} here but {arity} in an earlier call", arguments(given)),
        }))
    }

    pub fn mark(&self) -> Mark {
        Mark { symbols: self.entries.len(), settled: self.settled.len() }
    }

    pub fn restore(&mut self, mark: Mark) {
        for symbol in self.settled.drain(mark.settled..) {
            self.roles[symbol.0 as usize] = Role::Open;
        }
        for (entry, number) in self.entries.drain(mark.symbols..).zip(mark.symbols as u32..) {
            self.index.remove(entry.key.hash(), Symbol(number));
        }
        self.roles.truncate(mark.symbols);
        self.names.truncate(self.entries.last().map_or(0, |entry| entry.end as usize));
    }

    #[inline]
    fn entry(&self, symbol: Symbol) -> &Entry {
        &self.entries[symbol.0 as usize]
    }
}
