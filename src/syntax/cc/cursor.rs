//! A place in the text, and the tokens there. What is a name or a comment depends on the [`Dialect`].

use super::name::{Key, Name};
use crate::error::{Cause, Error, Position, Result};

/// The two ways to write a term.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// `f(a,b)`. Comments start with `#`, `%` or `//`.
    Infix,
    /// `(f a b)`, as in SMT-LIB. Comments start with `;`, and names may hold most signs.
    Prefix,
}

/// A table of the bytes that match a pattern.
macro_rules! byte_set {
    ($pattern:pat) => {{
        let (mut table, mut byte) = ([false; 256], 0);
        while byte < 256 {
            table[byte] = matches!(byte as u8, $pattern);
            byte += 1;
        }
        table
    }};
}

/// The ASCII characters of a name, by dialect.
static NAME_BYTES: [[bool; 256]; 2] = [
    byte_set!(b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'\'' | b'$' | b'@' | b'?'),
    byte_set!(b'!' | b'$'..=b'\'' | b'*' | b'+' | b'-'..=b'9' | b'<'..=b'Z' | b'^' | b'_' | b'a'..=b'z' | b'~'),
];

/// Signs that end a name of the infix dialect.
static FOLLOWS_NAME: [bool; 256] = byte_set!(b'\n' | b'\r' | b'!' | b'&' | b'(' | b')' | b',' | b';' | b'=' | b'}');

static MAY_START_SPACE: [bool; 256] = byte_set!(0..=b' ' | b'#' | b'%' | b'/' | b';' | 0x80..);

/// White space of any script, a byte-order mark, a zero-width space or the end-of-file mark of DOS.
fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{FEFF}' | '\u{200B}' | '\u{1A}')
}

/// Whether `name` can be written in the infix dialect without bars.
pub fn is_plain(name: &str) -> bool {
    !name.is_empty() && Cursor::new(name).word(Dialect::Infix).len() == name.len()
}

/// `at` is always at a character boundary.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    text: &'a str,
    pub at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    /// The next byte.
    #[inline]
    pub fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    /// Passes `token`, if it is next.
    #[inline(always)]
    pub fn eat(&mut self, token: &str) -> bool {
        let found = token.bytes().zip(self.at..).all(|(byte, at)| self.text.as_bytes().get(at) == Some(&byte));
        if found {
            self.at += token.len();
        }
        found
    }

    /// Passes blanks, line ends and comments.
    #[inline(always)]
    pub fn skip_space(&mut self, dialect: Dialect) {
        let may_be_space = |cursor: &Self| cursor.peek().is_some_and(|byte| MAY_START_SPACE[usize::from(byte)]);
        if may_be_space(self) && (!self.eat(" ") || may_be_space(self)) {
            self.at = self.end_of_space(dialect);
        }
    }

    fn end_of_space(mut self, dialect: Dialect) -> usize {
        loop {
            match (self.peek(), dialect) {
                (Some(b' ' | b'\t'..=b'\r'), _) => self.at += 1,
                (Some(b'#' | b'%' | b'/' | 0x1A | 0x80..), _) | (Some(b';'), Dialect::Prefix)
                    if self.skip_rare(dialect) => {}
                _ => return self.at,
            }
        }
    }

    /// Passes a comment, or a blank that is not plain white space.
    #[cold]
    fn skip_rare(&mut self, dialect: Dialect) -> bool {
        let rest = &self.text[self.at..];
        let is_comment = match dialect {
            Dialect::Infix => rest.starts_with(['#', '%']) || rest.starts_with("//"),
            Dialect::Prefix => rest.starts_with(';'),
        };
        let length = match rest.chars().next() {
            _ if is_comment => rest.find(['\n', '\r']).unwrap_or(rest.len()),
            Some(c) if is_blank(c) => c.len_utf8(),
            _ => 0,
        };
        self.at += length;
        length > 0
    }

    /// Whether the blanks just passed include the end of a line.
    pub fn starts_line(&self) -> bool {
        let mut blanks = self.text[..self.at].chars().rev().take_while(|&c| is_blank(c));
        blanks.any(|c| matches!(c, '\n' | '\r'))
    }

    /// Passes the characters of a name without bars. There may be none.
    pub fn word(&mut self, dialect: Dialect) -> &'a str {
        let (start, table, bytes) = (self.at, &NAME_BYTES[dialect as usize], self.text.as_bytes());
        loop {
            self.at += bytes[self.at..].iter().take_while(|&&byte| table[usize::from(byte)]).count();
            if !matches!(self.peek(), Some(b'.' | 0x80..)) || !self.pass_rare_letter(start) {
                return &self.text[start..self.at];
            }
        }
    }

    /// Passes a letter or accent from beyond ASCII, or a dot inside the name that begins at `start`.
    #[cold]
    fn pass_rare_letter(&mut self, start: usize) -> bool {
        let mut rest = self.text[self.at..].chars();
        let letter = rest.next().filter(|&c| match c {
            '.' => self.at > start && rest.next().is_some_and(char::is_alphanumeric),
            _ => c.is_alphanumeric() || ('\u{300}'..='\u{36F}').contains(&c),
        });
        self.at += letter.map_or(0, char::len_utf8);
        letter.is_some()
    }

    /// Passes a name, with or without bars.
    pub fn name(&mut self, dialect: Dialect) -> Result<&'a str> {
        let word = self.word(dialect);
        if word.is_empty() { self.quoted_name() } else { Ok(word) }
    }

    fn quoted_name(&mut self) -> Result<&'a str> {
        let Some(rest) = self.text[self.at..].strip_prefix('|') else { return Err(self.expected("a term")) };
        let length = rest.find('|').ok_or_else(|| self.unclosed(self.at))?;
        self.at += length + 2;
        Ok(&rest[..length])
    }

    /// Passes the commonest kind of name, if one is next: a few letters and digits, then plain punctuation. That sign
    /// comes along, and is `(` just if the name has arguments.
    #[inline(always)]
    pub fn short_name(&mut self) -> Option<(Name<'a>, u8)> {
        let chunk: &[u8; 9] = self.text.as_bytes().get(self.at..)?.first_chunk()?;
        // Most functions have one letter, and this test is decided long before the one below.
        if chunk[1] == b'(' && chunk[0].is_ascii_alphabetic() {
            self.at += 1;
            return Some((Name { bytes: &chunk[..1], key: Key::of(&chunk[..1]) }, b'('));
        }
        let (key, length) = Key::of_prefix(chunk.first_chunk()?);
        let sign = chunk[length];
        let is_sign = |byte: u8| FOLLOWS_NAME[usize::from(byte)];
        if length == 0 || !(is_sign(sign) || sign == b' ' && chunk[length + 1] != b'(' && is_sign(chunk[length + 1])) {
            return None;
        }
        self.at += length;
        Some((Name { bytes: &chunk[..length], key }, sign))
    }

    /// Passes the bracket that opens the arguments of an infix name, and returns its offset. One on a later line starts
    /// another literal.
    pub fn infix_bracket(&mut self) -> Option<usize> {
        let mut ahead = *self;
        ahead.skip_space(Dialect::Infix);
        let opens = ahead.peek() == Some(b'(') && (ahead.at == self.at || !ahead.starts_line());
        opens.then(|| {
            self.at = ahead.at + 1;
            ahead.at
        })
    }

    /// The `length` bytes of the name at `offset`, without its bars.
    #[inline]
    pub fn name_at(&self, offset: usize, length: usize) -> &'a [u8] {
        &self.text.as_bytes()[offset + usize::from(self.is_quoted(offset))..][..length]
    }

    /// Whether the name at `offset` has bars.
    pub fn is_quoted(&self, offset: usize) -> bool {
        self.text.as_bytes()[offset] == b'|'
    }

    pub fn position(&self, offset: usize) -> Position {
        Position::of(self.text, offset)
    }

    pub fn cause(&self, offset: usize, message: impl Into<String>) -> Cause {
        Cause::at(self.text, offset, message)
    }

    /// The error for finding something else than `what`.
    #[cold]
    pub fn expected(&self, what: &str) -> Error {
        let found = match self.text[self.at..].chars().next() {
            None => "the end of the input".into(),
            Some(c) if c.is_control() => format!("U+{:04X}", u32::from(c)),
            Some(c) => format!("`{c}`"),
        };
        Error::Syntax(self.cause(self.at, format!("expected {what}, found {found}")))
    }

    /// The error for finding something else than `what` inside the bracket at `open`.
    #[cold]
    pub fn expected_within(&self, what: &str, open: usize) -> Error {
        match self.peek() {
            None | Some(b';' | b'&' | b'=' | b'!' | b'{' | b'}') => self.unclosed(open),
            _ if self.starts_line() => self.unclosed(open),
            _ => self.expected(what),
        }
    }

    #[cold]
    pub fn unclosed(&self, open: usize) -> Error {
        let bracket = char::from(self.text.as_bytes()[open]);
        Error::Syntax(self.cause(open, format!("unclosed bracket: this `{bracket}` is never closed")))
    }
}
