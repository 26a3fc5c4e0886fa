//! The names in a problem, with what their uses have shown about each.

use prefetch_index::prefetch_index;

use super::name::{Key, Name};
use crate::cc::{Fingerprint, Index, Node, Symbol};
use crate::error::{Cause, Error, Position, Result, excerpt};

/// What a symbol stands for. Only `Open` ever changes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// So far it stands only at the head of literals that are not negated.
    Open,
    Function,
    Predicate,
}

/// What each use of a symbol reads.
struct Entry {
    key: Key,
    /// The node of a constant, or else the arity.
    number: u32,
    is_constant: bool,
    role: Role,
}

/// What is seldom read of a symbol.
struct Source {
    /// Where a long name ends in `Symbols::long_names`. It starts where the one before ends.
    end: u32,
    /// The offset of its first use, in the text that had it.
    origin: u32,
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

/// Symbols, numbered from 0, the list symbols first. Each is filed under the fingerprint of its key.
pub struct Symbols {
    entries: Vec<Entry>,
    sources: Vec<Source>,
    long_names: Vec<u8>,
    index: Index<Symbol>,
    /// The symbols that have ceased to be open, in that order.
    settled: Vec<Symbol>,
}

impl Default for Symbols {
    fn default() -> Self {
        let mut symbols =
            Self { entries: vec![], sources: vec![], long_names: vec![], index: Index::default(), settled: vec![] };
        for (name, arity) in [("cons", 2), ("car", 1), ("cdr", 1), ("atom", 1)] {
            let role = if name == "atom" { Role::Predicate } else { Role::Function };
            symbols.declare(name.into(), arity, role, 0, |_| Node(0));
        }
        symbols
    }
}

impl Symbols {
    /// The symbol `name`.
    #[inline(always)]
    pub fn find(&self, Name { bytes, key }: Name<'_>) -> Option<Symbol> {
        let is_named = |symbol| key.is_exact() || self.long_name(symbol) == bytes;
        self.index.find(key.fingerprint().hash(), |symbol| self.entry(symbol).key == key && is_named(symbol))
    }

    /// Most often the symbol with `key`, if there is one; else any number. It is fetched for [`is`](Self::is).
    #[inline(always)]
    pub fn guess(&self, key: Key) -> Symbol {
        let guess = self.index.guess(key.fingerprint().hash());
        prefetch_index(&self.entries, guess.0 as usize);
        guess
    }

    /// Whether `guess` is known to be the symbol with `key`, and has `arity` and `role`.
    #[inline(always)]
    pub fn is(&self, guess: Symbol, key: Key, arity: usize, role: Role) -> bool {
        self.entries.get(guess.0 as usize).is_some_and(|entry| {
            let has_arity = entry.is_constant == (arity == 0) && (arity == 0 || entry.number as usize == arity);
            entry.key == key && key.is_exact() && has_arity && entry.role == role
        })
    }

    /// Adds a symbol, first used at `origin`. If it is a constant it gets its node from `constant`.
    #[inline(always)]
    pub fn declare(
        &mut self,
        Name { bytes, key }: Name<'_>,
        arity: usize,
        role: Role,
        origin: usize,
        constant: impl FnOnce(Symbol) -> Node,
    ) -> Symbol {
        let (symbol, is_constant) = (Symbol(self.entries.len() as u32), arity == 0);
        let number = if is_constant { constant(symbol).0 } else { arity as u32 };
        if !key.is_exact() {
            self.long_names.extend_from_slice(bytes);
        }
        self.entries.push(Entry { key, number, is_constant, role });
        self.sources.push(Source { end: self.long_names.len() as u32, origin: origin as u32 });
        self.index.insert(key.fingerprint().hash(), symbol);
        symbol
    }

    /// Fetches what [finding](Self::find) the name with `fingerprint` starts with.
    #[inline]
    pub fn prefetch(&self, fingerprint: Fingerprint) {
        self.index.prefetch(fingerprint.hash());
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    /// The bytes in the names that their keys do not hold.
    pub fn text_length(&self) -> usize {
        self.long_names.len()
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        let bytes = self.entry(symbol).key.short_name().unwrap_or_else(|| self.long_name(symbol));
        str::from_utf8(bytes).expect("names are UTF-8")
    }

    fn long_name(&self, symbol: Symbol) -> &[u8] {
        let end = |number: u32| self.sources[number as usize].end as usize;
        &self.long_names[symbol.0.checked_sub(1).map_or(0, end)..end(symbol.0)]
    }

    pub fn fingerprint(&self, symbol: Symbol) -> Fingerprint {
        self.entry(symbol).key.fingerprint()
    }

    #[inline]
    pub fn arity(&self, symbol: Symbol) -> usize {
        let entry = self.entry(symbol);
        if entry.is_constant { 0 } else { entry.number as usize }
    }

    /// The offset of the first use of `symbol`, in the text that had it.
    pub fn origin(&self, symbol: Symbol) -> usize {
        self.sources[symbol.0 as usize].origin as usize
    }

    /// The node of a constant.
    #[inline]
    pub fn constant(&self, symbol: Symbol) -> Node {
        Node(self.entry(symbol).number)
    }

    /// Whether `symbol` is a predicate: negated somewhere, or in capitals and never part of a term.
    pub fn is_predicate(&self, symbol: Symbol) -> bool {
        match self.entry(symbol).role {
            Role::Open => self.name(symbol).chars().all(|c| c.is_uppercase() || c.is_ascii_digit()),
            role => role == Role::Predicate,
        }
    }

    /// Records a use of `symbol` in `role`, unless it has the other one.
    #[inline]
    pub fn cast(&mut self, symbol: Symbol, role: Role) -> Result<()> {
        match self.entry(symbol).role {
            known if known == role || role == Role::Open => Ok(()),
            Role::Open => {
                self.entries[symbol.0 as usize].role = role;
                self.settled.push(symbol);
                Ok(())
            }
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
            self.entries[symbol.0 as usize].role = Role::Open;
        }
        for (entry, number) in self.entries.drain(mark.symbols..).zip(mark.symbols as u32..) {
            self.index.remove(entry.key.fingerprint().hash(), Symbol(number));
        }
        self.sources.truncate(mark.symbols);
        self.long_names.truncate(self.sources.last().map_or(0, |source| source.end as usize));
    }

    #[inline]
    fn entry(&self, symbol: Symbol) -> &Entry {
        &self.entries[symbol.0 as usize]
    }
}
