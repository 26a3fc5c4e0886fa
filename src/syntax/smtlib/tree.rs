//! S-expressions, flat: a tree of any depth is one vector, which needs no recursion to build or to drop.

use super::advice::{advised, instead_of};
use crate::budget::Budget;
use crate::error::{Cause, Error, Result, excerpt};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    List,
    /// MCMT's `a[i]` or `a[i][j]`. Its parts are the symbol and the indexes.
    Read,
    /// Simple or `|quoted|`.
    Symbol,
    Numeral,
    /// A decimal, hexadecimal or binary constant.
    OtherNumber,
    String,
    Keyword,
    /// An operand that is already a term. See [`Elaborator::apply`](super::Elaborator::apply).
    Given,
}

/// One expression. Its descendants follow it directly, up to the entry `after`.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub kind: Kind,
    /// Whether it is a symbol with a prime and without bars, such as `x'`.
    pub primed: bool,
    pub start: u32,
    pub end: u32,
    pub after: u32,
}

/// One top-level expression of `text` in preorder, or a formula and the declarations before it.
pub struct Tree<'a> {
    pub(super) text: &'a str,
    pub(super) entries: Vec<Entry>,
}

/// A place in a [`Tree`].
#[derive(Clone, Copy)]
pub struct Expr<'a> {
    pub(super) tree: &'a Tree<'a>,
    pub(super) index: u32,
}

/// The elements of a list.
#[derive(Clone)]
pub struct Elements<'a> {
    next: Expr<'a>,
    end: u32,
}

impl<'a> Iterator for Elements<'a> {
    type Item = Expr<'a>;

    #[inline]
    fn next(&mut self) -> Option<Expr<'a>> {
        let element = (self.next.index < self.end).then_some(self.next)?;
        self.next.index = element.entry().after;
        Some(element)
    }
}

impl<'a> Elements<'a> {
    /// The remaining elements, if there are just `N`.
    pub fn exactly<const N: usize>(mut self) -> Option<[Expr<'a>; N]> {
        let mut all = [self.next; N];
        for slot in &mut all {
            *slot = self.next()?;
        }
        self.next().is_none().then_some(all)
    }
}

impl<'a> Expr<'a> {
    #[inline]
    fn entry(self) -> &'a Entry {
        &self.tree.entries[self.index as usize]
    }

    #[inline]
    pub fn kind(self) -> Kind {
        self.entry().kind
    }

    /// Where it starts in the text, in bytes.
    pub fn offset(self) -> usize {
        self.entry().start as usize
    }

    /// The expression as it was written.
    #[inline]
    pub fn text(self) -> &'a str {
        &self.tree.text[self.offset()..self.entry().end as usize]
    }

    /// The expression without its comments, and with single spaces.
    pub fn on_one_line(self, budget: &Budget) -> Result<String> {
        budget.copy(self.text().len())?;
        let (mut line, mut open) = (String::new(), Vec::<Self>::new());
        for index in self.index..self.entry().after {
            let part = Self { index, ..self };
            line.push_str(match open.last().map(|parent| (parent.kind(), index - parent.index)) {
                None | Some((_, 1)) => "",
                Some((Kind::Read, 2)) => "[",
                Some((Kind::Read, _)) => "][",
                Some(_) => " ",
            });
            match part.kind() {
                Kind::List | Kind::Read => {
                    line.extend((part.kind() == Kind::List).then_some('('));
                    open.push(part);
                }
                _ => line.push_str(part.text()),
            }
            while let Some(ended) = open.pop_if(|parent| parent.entry().after == index + 1) {
                line.push(if ended.kind() == Kind::List { ')' } else { ']' });
            }
        }
        Ok(line)
    }

    /// The number of lists and tokens in it.
    pub fn weight(self) -> usize {
        (self.entry().after - self.index) as usize
    }

    /// The elements of a list; nothing else has any.
    #[inline]
    pub fn elements(self) -> Elements<'a> {
        if self.kind() == Kind::Read { Elements { next: self, end: self.index } } else { self.parts() }
    }

    /// The elements of a list, or the parts of a read.
    #[inline]
    pub fn parts(self) -> Elements<'a> {
        Elements { next: Self { index: self.index + 1, ..self }, end: self.entry().after }
    }

    /// The declarations before a formula that is given alone.
    pub fn declarations(self) -> Elements<'a> {
        Elements { next: Self { index: 0, ..self }, end: self.index }
    }

    /// The names of all the symbols in it.
    pub fn names(self) -> impl Iterator<Item = &'a str> {
        (self.index..self.entry().after).filter_map(move |index| Self { index, ..self }.name())
    }

    #[inline]
    pub(super) fn is_primed(self) -> bool {
        self.entry().primed
    }

    /// Whether it is a command that declares or defines a name.
    pub fn is_declaration(self) -> bool {
        self.head().is_some_and(|name| name.starts_with("declare-") || name.starts_with("define-"))
    }

    /// The name of a symbol, without its bars.
    #[inline]
    pub fn name(self) -> Option<&'a str> {
        let text = (self.kind() == Kind::Symbol).then(|| self.text())?;
        Some(if text.starts_with('|') { &text[1..text.len() - 1] } else { text })
    }

    /// The name of the symbol that a list starts with.
    pub fn head(self) -> Option<&'a str> {
        self.elements().next()?.name()
    }

    pub fn expect_name(self) -> Result<&'a str> {
        self.name().ok_or_else(|| self.expected("a symbol"))
    }

    /// The elements of what must be a list of `what`.
    pub fn expect_list(self, what: &str) -> Result<Elements<'a>> {
        if self.kind() == Kind::List { Ok(self.elements()) } else { Err(self.expected(&format!("a list of {what}"))) }
    }

    /// The `N` elements after the head, in a list that must look like `shape`.
    pub fn operands<const N: usize>(self, shape: &str) -> Result<[Self; N]> {
        let mut elements = self.elements();
        elements.next().and_then(|_| elements.exactly()).ok_or_else(|| self.expected(shape))
    }

    /// The numeral that may follow the first `skipped` elements of a command that must look like `shape`.
    pub fn optional_count(self, skipped: usize, shape: &str) -> Result<Option<usize>> {
        let mut parts = self.elements().skip(skipped);
        match (parts.next(), parts.next()) {
            (None, _) => Ok(None),
            (Some(numeral), None) if numeral.kind() == Kind::Numeral => {
                numeral.text().parse().map(Some).map_err(|_| numeral.expected("a smaller numeral"))
            }
            _ => Err(self.expected(shape)),
        }
    }

    /// The expression, short enough for a message.
    pub fn excerpt(self) -> String {
        excerpt(self.text())
    }

    /// `message`, placed here.
    pub fn cause(self, message: impl Into<String>) -> Cause {
        Cause::at(self.tree.text, self.offset(), message)
    }

    /// The syntax error of finding this in place of `what`.
    #[cold]
    pub fn expected(self, what: &str) -> Error {
        Error::Syntax(self.cause(format!("expected {what}, found {}", self.excerpt())))
    }

    /// The error of finding this, an unsupported `what`. It says what to use instead, if there is something.
    #[cold]
    pub fn unsupported(self, what: &str) -> Error {
        Error::Unsupported(self.cause(advised(format!("{what} {}", self.excerpt()), instead_of(self))))
    }
}
