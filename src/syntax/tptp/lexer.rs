//! The tokens of TPTP, as the `tptp` crate recognizes them.
//!
//! The crate's parsers for whole formulas recurse without a bound, cannot be interrupted and do not say where they
//! failed, so the reader nests the tokens itself.

use std::borrow::Cow;

use tptp::Parse;
use tptp::common::{DistinctObject, DollarDollarWord, DollarWord, LowerWord, Number, SingleQuoted, UpperWord};

use crate::budget::{Budget, MAX_DIGITS};
use crate::error::{Cause, Error, Result, excerpt};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Class {
    /// A word that starts in lower case, any in single quotes, or one in upper case after a back quote.
    Word,
    Variable,
    /// A word that starts with `$`.
    Defined,
    Integer,
    /// A rational or a real number.
    Fraction,
    /// A constant in double quotes.
    Distinct,
    /// `!=`, or any other one character.
    Mark,
    End,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub class: Class,
    pub text: &'a str,
    pub offset: usize,
}

impl<'a> Token<'a> {
    /// The one spelling of all that mean the same: `'cat'` is `cat`, `` `Cat `` is `'Cat'`, and `+1` is `1`.
    pub fn name(&self) -> Cow<'a, str> {
        match self.text.as_bytes() {
            [b'\'', quoted @ ..] if length::<LowerWord>(quoted) == Some(quoted.len() - 1) => self.unquoted().into(),
            [b'`', ..] => format!("'{}'", self.unquoted()).into(),
            [b'+', _, ..] | b"-0" => self.text[1..].into(),
            _ => self.text.into(),
        }
    }

    /// A word without its quotes, and without the backslashes that escape a character.
    pub fn unescaped(&self) -> String {
        let mut characters = self.unquoted().chars();
        std::iter::from_fn(|| characters.next().and_then(|c| if c == '\\' { characters.next() } else { Some(c) }))
            .collect()
    }

    fn unquoted(&self) -> &'a str {
        match self.text.as_bytes() {
            [b'\'', ..] => &self.text[1..self.text.len() - 1],
            [b'`', ..] => &self.text[1..],
            _ => self.text,
        }
    }
}

/// The length of the `T` that `bytes` start with.
fn length<'a, T: Parse<'a, ()>>(bytes: &'a [u8]) -> Option<usize> {
    T::parse(bytes).ok().map(|(rest, _)| bytes.len() - rest.len())
}

pub struct Lexer<'a> {
    text: &'a str,
    budget: &'a Budget,
    pub token: Token<'a>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, budget: &'a Budget) -> Result<Self> {
        let mark = if text.starts_with('\u{FEFF}') { "\u{FEFF}" } else { "" };
        let mut lexer = Self { text, budget, token: Token { class: Class::Mark, text: mark, offset: 0 } };
        lexer.advance()?;
        Ok(lexer)
    }

    /// Returns the current token, and moves to the next.
    pub fn advance(&mut self) -> Result<Token<'a>> {
        let offset = self.skip_ignored(self.token.offset + self.token.text.len())?;
        let (class, length) = self.classify(offset)?;
        self.budget.copy(length)?;
        Ok(std::mem::replace(&mut self.token, Token { class, text: &self.text[offset..offset + length], offset }))
    }

    fn skip_ignored(&self, mut offset: usize) -> Result<usize> {
        loop {
            let rest = &self.text[offset..];
            offset += match rest.as_bytes() {
                [b' ' | b'\t'..=b'\r', ..] => {
                    rest.bytes().take(256).take_while(|b| matches!(b, b' ' | b'\t'..=b'\r')).count()
                }
                [0xC2, 0xA0, ..] => '\u{A0}'.len_utf8(),
                [b'%', ..] => rest.bytes().position(|byte| byte == b'\n' || byte == b'\r').unwrap_or(rest.len()),
                [b'/', b'*', ..] => rest[2..].find("*/").ok_or_else(|| self.syntax(offset, "unclosed comment"))? + 4,
                _ => return Ok(offset),
            };
            self.budget.tick()?;
        }
    }

    fn classify(&self, offset: usize) -> Result<(Class, usize)> {
        let rest = &self.text[offset..];
        let bytes = rest.as_bytes();
        let (class, length) = match bytes {
            [] => (Class::End, Some(0)),
            [b'a'..=b'z', ..] => (Class::Word, length::<LowerWord>(bytes).or(Some(rest.len()))),
            [b'A'..=b'Z', ..] => (Class::Variable, length::<UpperWord>(bytes).or(Some(rest.len()))),
            [b'\'', ..] => (Class::Word, length::<SingleQuoted>(bytes)),
            [b'`', b'A'..=b'Z', ..] => {
                (Class::Word, Some(length::<UpperWord>(&bytes[1..]).map_or(rest.len(), |word| word + 1)))
            }
            [b'`', ..] => return Err(self.syntax(offset, "expected a word in upper case after the back quote")),
            [b'"', b'"', ..] => (Class::Distinct, Some(2)),
            [b'"', ..] => (Class::Distinct, length::<DistinctObject>(bytes)),
            [b'$', b'$', ..] => (Class::Defined, length::<DollarDollarWord>(bytes)),
            [b'$', ..] => (Class::Defined, length::<DollarWord>(bytes)),
            [b'0'..=b'9', ..] | [b'+' | b'-', b'0'..=b'9', ..] => return self.number(offset),
            [b'!', b'=', ..] => (Class::Mark, Some(2)),
            _ => (Class::Mark, rest.chars().next().map(char::len_utf8)),
        };
        let fault = match class {
            Class::Defined => "expected a word and more after `$`",
            _ => "quotes must close on their line, around printable ASCII characters",
        };
        Ok((class, length.ok_or_else(|| self.syntax(offset, fault))?))
    }

    fn number(&self, offset: usize) -> Result<(Class, usize)> {
        let bytes = &self.text.as_bytes()[offset..];
        if bytes[1..].iter().take(MAX_DIGITS + 1).take_while(|byte| byte.is_ascii_digit()).count()
            + usize::from(bytes[0].is_ascii_digit())
            > MAX_DIGITS
        {
            return Err(Error::Limit(
                self.cause(offset, format!("a numeral exceeds the limit of {MAX_DIGITS} digits")),
            ));
        }
        let (rest, number) =
            <Number as Parse<()>>::parse(bytes).map_err(|_| self.syntax(offset, "unfinished number"))?;
        Ok((
            if matches!(number, Number::Integer(_)) { Class::Integer } else { Class::Fraction },
            bytes.len() - rest.len(),
        ))
    }

    /// Moves past the current token if it is `mark`.
    pub fn accept(&mut self, mark: &str) -> Result<bool> {
        let found = self.token.text == mark;
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub fn expect(&mut self, mark: &str) -> Result<()> {
        if self.accept(mark)? { Ok(()) } else { Err(self.unexpected(&format!("`{mark}`"))) }
    }

    /// Takes a token of one of the `classes`, which a message calls `wanted`.
    pub fn take(&mut self, classes: &[Class], wanted: &str) -> Result<Token<'a>> {
        if classes.contains(&self.token.class) { self.advance() } else { Err(self.unexpected(wanted)) }
    }

    pub fn unexpected(&self, wanted: &str) -> Error {
        let found = match self.token.class {
            Class::End => "the end of the input".into(),
            _ => format!("`{}`", excerpt(self.token.text)),
        };
        self.syntax(self.token.offset, format!("expected {wanted}, found {found}"))
    }

    pub fn syntax(&self, offset: usize, message: impl Into<String>) -> Error {
        Error::Syntax(self.cause(offset, message))
    }

    pub fn cause(&self, offset: usize, message: impl Into<String>) -> Cause {
        Cause::at(self.text, offset, message)
    }
}
