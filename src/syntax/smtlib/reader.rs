//! Text to trees, one top-level expression at a time.

use std::ops::Range;

use super::tree::{Entry, Expr, Kind, Tree};
use crate::budget::{BYTES_PER_STEP, Budget, MAX_NESTING, check_length};
use crate::error::{Cause, Error, Result, excerpt};

/// For each byte, whether a simple symbol may have it.
static SIMPLE: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte < 128 {
        let punctuation =
            matches!(byte, b'!' | b'$'..=b'&' | b'*' | b'+' | b'-'..=b'/' | b'<'..=b'@' | b'^' | b'_' | b'~');
        table[byte as usize] = byte.is_ascii_alphanumeric() || punctuation;
        byte += 1;
    }
    table
};

const BYTE_ORDER_MARK: char = '\u{FEFF}';

#[inline]
pub(super) fn is_simple(byte: u8) -> bool {
    SIMPLE[usize::from(byte)]
}

pub struct Reader<'a> {
    tree: Tree<'a>,
    offset: usize,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Result<Self> {
        check_length("input", text.len())?;
        let offset = if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len_utf8() } else { 0 };
        Ok(Self { tree: Tree { text, entries: Vec::with_capacity((text.len() / 6).min(1 << 12) + 8) }, offset })
    }

    /// How far it has read, in bytes.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The length of the white space and comments at the start of `text`.
    pub fn blank_length(text: &'a str) -> usize {
        let mut reader = Self { tree: Tree { text, entries: Vec::new() }, offset: 0 };
        reader.skip_blanks();
        reader.offset
    }

    /// The next top-level expression, or `None` at the end of the text.
    pub fn read(&mut self, budget: &Budget) -> Result<Option<Expr<'_>>> {
        self.tree.entries.clear();
        Ok(self.fill(budget)?.then_some(Expr { tree: &self.tree, index: 0 }))
    }

    /// The one expression that the whole text must be, apart from any declarations before it.
    pub fn read_only(&mut self, budget: &Budget) -> Result<Expr<'_>> {
        self.tree.entries.clear();
        let index = loop {
            let index = self.tree.entries.len() as u32;
            if !self.fill(budget)? {
                return Err(self.error(self.offset, "expected a formula, found the end of the input"));
            }
            if !(Expr { tree: &self.tree, index }).is_declaration() {
                break index;
            }
        };
        match self.skip_blanks() {
            None => Ok(Expr { tree: &self.tree, index }),
            Some(b')') => Err(self.error(self.offset, "unmatched )")),
            Some(_) => {
                let rest = excerpt(&self.tree.text[self.offset..]);
                Err(self.error(self.offset, format!("unexpected text after the formula: {rest}")))
            }
        }
    }

    /// The list of the one expression at `head` of the text, and of operands that are given, with their places.
    pub(super) fn read_application(
        &mut self,
        head: Range<usize>,
        operands: impl Iterator<Item = Range<usize>>,
        budget: &Budget,
    ) -> Result<Expr<'_>> {
        let entry = |kind, place: Range<usize>, after: usize| Entry {
            kind,
            primed: false,
            start: place.start as u32,
            end: place.end as u32,
            after: after as u32,
        };
        self.tree.entries.push(entry(Kind::List, 0..self.tree.text.len(), 0));
        self.offset = head.start;
        if !self.fill(budget)? || self.skip_blanks().is_some() && self.offset < head.end {
            return Err(self.error(0, format!("expected an operator, found \"{}\"", excerpt(&self.tree.text[head]))));
        }
        for place in operands {
            self.tree.entries.push(entry(Kind::Given, place, self.tree.entries.len() + 1));
        }
        self.tree.entries[0].after = self.tree.entries.len() as u32;
        Ok(Expr { tree: &self.tree, index: 0 })
    }

    /// Adds one expression to the tree. While a list or a read is open, its `after` points to the one around it.
    fn fill(&mut self, budget: &Budget) -> Result<bool> {
        let (mut open, mut depth, mut paid) = (0, 0, self.offset);
        while let Some(byte) = self.skip_blanks() {
            let (start, count) = (self.offset, self.tree.entries.len() as u32);
            let mut entry = Entry { kind: Kind::List, primed: false, start: start as u32, end: 0, after: open };
            match byte {
                b'(' => {
                    self.offset += 1;
                    self.tree.entries.push(entry);
                    (open, depth) = (count, depth + 1);
                }
                b')' | b']' if depth == 0 => return Err(self.error(start, format!("unmatched {}", char::from(byte)))),
                b')' | b']' => {
                    self.offset += 1;
                    if self.is_complete(open, byte)? {
                        let closed = &mut self.tree.entries[open as usize];
                        (open, depth) = (closed.after, depth - 1);
                        (closed.end, closed.after) = (self.offset as u32, count);
                    }
                }
                _ => {
                    entry.kind = self.token(byte)?;
                    entry.primed = entry.kind == Kind::Symbol && self.skip_primes(byte);
                    entry.end = self.offset as u32;
                    if entry.kind == Kind::Symbol && self.accept(b'[') {
                        self.tree.entries.push(Entry { kind: Kind::Read, primed: false, end: count + 2, ..entry });
                        (open, depth) = (count, depth + 1);
                    }
                    entry.after = self.tree.entries.len() as u32 + 1;
                    self.tree.entries.push(entry);
                }
            }
            if depth > MAX_NESTING {
                let message = format!("nesting exceeds the limit of {MAX_NESTING} levels");
                return Err(Error::Limit(Cause::at(self.tree.text, start, message)));
            }
            if self.offset - paid >= BYTES_PER_STEP {
                budget.spend((self.offset - paid) / BYTES_PER_STEP)?;
                paid = self.offset;
            }
            if depth == 0 {
                return budget.tick().map(|()| true);
            }
        }
        if depth == 0 { Ok(false) } else { Err(self.unclosed(open)) }
    }

    /// Whether the bracket `closer`, just passed, ends the entry `open`. Another index may follow that of a read.
    /// While a read is open, its `end` points to its present index.
    #[inline]
    fn is_complete(&mut self, open: u32, closer: u8) -> Result<bool> {
        let (Entry { kind, end: index, .. }, count) =
            (self.tree.entries[open as usize], self.tree.entries.len() as u32);
        match (kind, closer) {
            (Kind::List, b')') => Ok(true),
            (Kind::List, _) => Err(self.error(self.offset - 1, "unmatched ]")),
            (_, b')') => Err(self.unclosed(open)),
            _ if self.tree.entries.get(index as usize).is_some_and(|index| index.after == count) => {
                self.tree.entries[open as usize].end = count;
                Ok(!self.accept(b'['))
            }
            _ => Err(self.error(self.offset - 1, "expected one index between [ and ]")),
        }
    }

    #[cold]
    fn unclosed(&self, open: u32) -> Error {
        let entry = self.tree.entries[open as usize];
        self.error(entry.start as usize, if entry.kind == Kind::List { "unclosed (" } else { "unclosed [" })
    }

    /// Moves past the next byte if it is `byte`.
    #[inline]
    fn accept(&mut self, byte: u8) -> bool {
        let found = self.tree.text.as_bytes().get(self.offset) == Some(&byte);
        self.offset += usize::from(found);
        found
    }

    /// Reads on if the symbol that started with `first` continues with a prime, and tells whether it does.
    #[inline]
    fn skip_primes(&mut self, first: u8) -> bool {
        let is_primed = first != b'|' && self.accept(b'\'');
        if is_primed {
            self.skip_while(|byte| is_simple(byte) || byte == b'\'');
        }
        is_primed
    }

    /// Skips white space and comments, and returns the byte after them.
    #[inline]
    fn skip_blanks(&mut self) -> Option<u8> {
        loop {
            match *self.tree.text.as_bytes().get(self.offset)? {
                b' ' | b'\t'..=b'\r' => self.offset += 1,
                b';' => self.skip_while(|byte| byte != b'\n' && byte != b'\r'),
                byte => return Some(byte),
            }
        }
    }

    #[inline]
    fn skip_while(&mut self, accept: impl Fn(u8) -> bool) {
        let rest = &self.tree.text.as_bytes()[self.offset..];
        self.offset += rest.iter().position(|&byte| !accept(byte)).unwrap_or(rest.len());
    }

    /// Reads the token that starts with `first`.
    #[inline]
    fn token(&mut self, first: u8) -> Result<Kind> {
        let start = self.offset;
        match first {
            b'|' => self.delimited('|', "unclosed |").map(|()| Kind::Symbol),
            b'"' => {
                // A doubled quote looks like the end of one string and the start of the next.
                while self.tree.text[self.offset..].starts_with('"') {
                    self.delimited('"', "unclosed string")?;
                }
                Ok(Kind::String)
            }
            _ if is_simple(first) || first == b':' || first == b'#' => {
                self.offset += 1;
                self.skip_while(is_simple);
                match first {
                    b':' => Ok(Kind::Keyword),
                    b'0'..=b'9' | b'#' => self.number(start),
                    _ => Ok(Kind::Symbol),
                }
            }
            _ => {
                let character = self.tree.text[start..].chars().next().unwrap_or_default();
                let message = format!("unexpected character {character:?} (a symbol with it goes between | and |)");
                Err(self.error(start, message))
            }
        }
    }

    fn delimited(&mut self, delimiter: char, unclosed: &str) -> Result<()> {
        let length =
            self.tree.text[self.offset + 1..].find(delimiter).ok_or_else(|| self.error(self.offset, unclosed))?;
        self.offset += length + 2;
        Ok(())
    }

    fn number(&self, start: usize) -> Result<Kind> {
        let token = &self.tree.text[start..self.offset];
        let digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
        if digits(token) {
            Ok(Kind::Numeral)
        } else if token.starts_with("#x")
            || token.starts_with("#b")
            || token.split_once('.').is_some_and(|(whole, fraction)| digits(whole) && digits(fraction))
        {
            Ok(Kind::OtherNumber)
        } else {
            Err(self.error(start, format!("malformed numeral {}", excerpt(token))))
        }
    }

    #[cold]
    fn error(&self, offset: usize, message: impl Into<String>) -> Error {
        Error::Syntax(Cause::at(self.tree.text, offset, message))
    }
}

/// The symbols in `text`, which spaces or commas separate, without their bars.
pub fn read_names<'a>(text: &'a str, budget: &Budget) -> Result<Vec<&'a str>> {
    let mut reader = Reader { tree: Tree { text, entries: Vec::new() }, offset: 0 };
    let mut names = Vec::new();
    loop {
        reader.skip_while(|byte| byte == b',' || byte.is_ascii_whitespace());
        let start = reader.offset;
        let Some(&first) = text.as_bytes().get(start) else { return Ok(names) };
        if !matches!(reader.token(first), Ok(Kind::Symbol)) {
            let found = excerpt(&text[start..]);
            return Err(reader.error(start, format!("expected a symbol in the list of variables, found {found}")));
        }
        reader.skip_primes(first);
        budget.spend(1 + (reader.offset - start) / BYTES_PER_STEP)?;
        names.push(text[start..reader.offset].trim_matches('|'));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn error(text: &str) -> String {
        Reader::new(text).unwrap().read_only(&Budget::default()).err().unwrap().to_string()
    }

    #[test]
    fn tokens_keep_their_kind_and_text() {
        let mut reader = Reader::new("(f |a b| ; note\r 12 1.5 \"x\"\"y\" :k ())").unwrap();
        let [f, quoted, numeral, decimal, string, keyword, list] =
            reader.read_only(&Budget::default()).unwrap().elements().exactly().unwrap();
        assert_eq!((f.name(), quoted.name(), string.text()), (Some("f"), Some("a b"), r#""x""y""#));
        let kinds = [numeral, decimal, keyword, list].map(Expr::kind);
        assert_eq!(kinds, [Kind::Numeral, Kind::OtherNumber, Kind::Keyword, Kind::List]);
    }

    #[test]
    fn errors_point_at_their_cause() {
        assert_eq!(error("(and\n  (> x 1"), "2:3: unclosed (");
        assert_eq!(error("(> x 1))"), "1:8: unmatched )");
        assert_eq!(error("(> |x 1)"), "1:4: unclosed |");
        assert_eq!(error("(> 2x 1)"), "1:4: malformed numeral 2x");
        assert_eq!(error("(> a[i 1)"), "1:4: unclosed [");
        assert_eq!(error("(> a[] 1)"), "1:6: expected one index between [ and ]");
        assert_eq!(error("(> a[i][j k] 1)"), "1:12: expected one index between [ and ]");
        assert_eq!(error("(> a 1]"), "1:7: unmatched ]");
        assert_eq!(error("(declare-const a Int)"), "1:22: expected a formula, found the end of the input");
        assert_eq!(error("p q"), "1:3: unexpected text after the formula: q");
    }

    #[test]
    fn an_expression_goes_on_one_line() {
        let (budget, mut reader) =
            (Budget::default(), Reader::new("( f a[ b[i] ][(+ j ; note\n 1)] ( ) x' )").unwrap());
        assert_eq!(reader.read_only(&budget).unwrap().on_one_line(&budget).unwrap(), "(f a[b[i]][(+ j 1)] () x')");
    }

    #[test]
    fn names_are_separated_by_spaces_or_commas() {
        assert_eq!(read_names(" x,y , |a, b|\n", &Budget::default()).unwrap(), ["x", "y", "a, b"]);
        assert!(read_names("x (y)", &Budget::default()).is_err());
    }
}
