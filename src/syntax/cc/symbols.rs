//! The names in a problem, with what their uses have shown about each.

use std::hash::Hasher;

use rustc_hash::FxHasher;

use crate::cc::{Index, Node, Symbol, mix};
use crate::error::{Cause, Error, Position, Result, excerpt};

/// What a symbol stands for. Only `Open` ever changes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// So far it stands only at the head of literals that are not negated.
    Open,
    Function,
    Predicate,
}

/// A short name itself, with its length, or the hash of a long one. Most searches thus never look at the text.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key(u64);

impl Key {
    const LONGEST_EXACT: usize = 7;

    #[inline]
    fn of(name: &[u8]) -> Self {
        let length = name.len();
        let bytes = match (name.first_chunk(), name.last_chunk()) {
            _ if length > Self::LONGEST_EXACT => {
                let mut hasher = FxHasher::default();
                hasher.write(name);
                hasher.finish() | 0xFF << 56
            }
            (Some(&first), Some(&last)) => {
                u64::from(u32::from_le_bytes(first)) | u64::from(u32::from_le_bytes(last)) << (8 * (length - 4))
            }
            _ => name.iter().fold(0, |bytes, &byte| bytes << 8 | u64::from(byte)),
        };
        Self(bytes | (length as u64) << 56)
    }

    #[inline]
    fn hash(self) -> u32 {
        mix((self.0 >> 32) as u32, self.0 as u32)
    }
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
    names: String,
    index: Index<Symbol>,
    /// The symbols that have ceased to be open, in that order.
    settled: Vec<Symbol>,
}

impl Default for Symbols {
    fn default() -> Self {
        let mut symbols =
            Self { entries: vec![], roles: vec![], names: String::new(), index: Index::default(), settled: vec![] };
        for (name, arity) in [("cons", 2), ("car", 1), ("cdr", 1), ("atom", 1)] {
            symbols.intern(name, arity, 0, |_| Node(0));
        }
        symbols.roles = vec![Role::Function, Role::Function, Role::Function, Role::Predicate];
        symbols
    }
}

impl Symbols {
    /// The symbol `name`. If it is new it gets `arity` and `origin`, and, if a constant, its node from `constant`.
    #[inline]
    pub fn intern(&mut self, name: &str, arity: usize, origin: usize, constant: impl FnOnce(Symbol) -> Node) -> Symbol {
        let key = Key::of(name.as_bytes());
        let matches =
            |symbol| self.entry(symbol).key == key && (name.len() <= Key::LONGEST_EXACT || self.name(symbol) == name);
        self.index.find(key.hash(), matches).unwrap_or_else(|| {
            let symbol = Symbol(self.entries.len() as u32);
            let constant = if arity == 0 { constant(symbol) } else { Node(0) };
            self.names.push_str(name);
            let (end, arity, origin) = (self.names.len() as u32, arity as u32, origin as u32);
            self.entries.push(Entry { key, end, arity, origin, constant });
            self.roles.push(Role::Open);
            self.index.insert(key.hash(), symbol);
            symbol
        })
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    /// The bytes in all the names.
    pub fn text_length(&self) -> usize {
        self.names.len()
    }

    pub fn name(&self, symbol: Symbol) -> &str {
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
