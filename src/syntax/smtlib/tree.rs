//! S-expressions, flat: a tree of any depth is one vector, which needs no recursion to build or to drop.

use crate::budget::Budget;
use crate::error::{Cause, Error, Result, excerpt};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    List,
    /// Simple or `|quoted|`.
    Symbol,
    Numeral,
    /// A decimal, hexadecimal or binary constant.
    OtherNumber,
    String,
    Keyword,
}

/// One expression. Its descendants follow it directly, up to the entry `after`.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub kind: Kind,
    pub start: u32,
    pub end: u32,
    pub after: u32,
}

/// One top-level expression of `text`, in preorder.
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
        let (mut line, mut list_ends) = (String::new(), Vec::new());
        for index in self.index..self.entry().after {
            let part = Self { index, ..self };
            line.extend((!line.is_empty() && !line.ends_with('(')).then_some(' '));
            line.push_str(if part.kind() == Kind::List { "(" } else { part.text() });
            list_ends.extend((part.kind() == Kind::List).then_some(part.entry().after));
            while list_ends.pop_if(|end| *end == index + 1).is_some() {
                line.push(')');
            }
        }
        Ok(line)
    }

    /// The number of lists and tokens in it.
    pub fn weight(self) -> usize {
        (self.entry().after - self.index) as usize
    }

    /// The elements of a list; a token has none.
    #[inline]
    pub fn elements(self) -> Elements<'a> {
        Elements { next: Self { index: self.index + 1, ..self }, end: self.entry().after }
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

    /// The error of finding this, an unsupported `what`.
    #[cold]
    pub fn unsupported(self, what: &str) -> Error {
        Error::Unsupported(self.cause(format!("{what} {}", self.excerpt())))
    }
}
