//! What can go wrong, and where in the input.

use std::fmt;

/// The result of anything that reads input or runs under limits.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call gave no answer. The message starts with `line:column:` when the input is to blame.
///
/// ```
/// let error = cooper::eliminate("(< 0 (* x y))", "x").unwrap_err();
/// assert_eq!(error.to_string(), "1:6: non-linear term (* x y)");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is not well formed.
    #[error("{0}")]
    Syntax(Cause),
    /// A term has the wrong sort, or a symbol the wrong number of arguments.
    #[error("{0}")]
    Sort(Cause),
    /// The input is well formed, but outside what the library decides.
    #[error("{0}")]
    Unsupported(Cause),
    /// A limit on memory or size was reached.
    #[error("{0}")]
    Limit(Cause),
    /// The limit on time was reached.
    #[error("time limit reached")]
    Timeout,
    /// Another thread interrupted the call.
    #[error("interrupted")]
    Interrupted,
    /// An argument is not valid: an unknown option, or an id from elsewhere.
    #[error("{0}")]
    Argument(Cause),
    /// A bug in the library. A handle on which a call has panicked gives this from then on.
    #[error("internal error: {0}")]
    Internal(Cause),
}

impl Error {
    /// Where in the input the error lies, if the input is to blame.
    pub fn position(&self) -> Option<Position> {
        match self {
            Self::Syntax(cause) | Self::Sort(cause) | Self::Unsupported(cause) | Self::Limit(cause) => cause.0.position,
            _ => None,
        }
    }

    /// The bytes that it has allocated.
    pub(crate) fn bytes(&self) -> usize {
        match self {
            Self::Timeout | Self::Interrupted => 0,
            Self::Syntax(cause)
            | Self::Sort(cause)
            | Self::Unsupported(cause)
            | Self::Limit(cause)
            | Self::Argument(cause)
            | Self::Internal(cause) => size_of::<Located>() + cause.0.message.capacity(),
        }
    }

    /// This error, placed by `position` from its old place, if it is of a kind that has one.
    pub(crate) fn relocate(mut self, position: impl FnOnce(Option<Position>) -> Option<Position>) -> Self {
        if let Self::Syntax(cause) | Self::Sort(cause) | Self::Unsupported(cause) | Self::Limit(cause) = &mut self {
            cause.0.position = position(cause.0.position);
        }
        self
    }
}

/// The message of an [`Error`], with its position if it has one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cause(Box<Located>); // Boxed, so that a `Result` stays small on the paths that succeed.

#[derive(Clone, Debug, PartialEq, Eq)]
struct Located {
    position: Option<Position>,
    message: String,
}

impl Cause {
    #[cold]
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Located { position: None, message: message.into() }))
    }

    /// A cause at the byte `offset` of `text`.
    #[cold]
    pub(crate) fn at(text: &str, offset: usize, message: impl Into<String>) -> Self {
        Self(Box::new(Located { position: Some(Position::of(text, offset)), message: message.into() }))
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(position) = self.0.position {
            write!(f, "{position}: ")?;
        }
        f.write_str(&self.0.message)
    }
}

/// A place in the input. A line ends with LF, CR LF or CR.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// The line, counted from 1.
    pub line: usize,
    /// The column, counted from 1 in characters.
    pub column: usize,
}

impl Position {
    /// The position of the byte `offset` of `text`.
    pub(crate) fn of(text: &str, offset: usize) -> Self {
        let before = &text.as_bytes()[..offset.min(text.len())];
        let ends_line = |i: &usize| before[*i] == b'\n' || (before[*i] == b'\r' && before.get(i + 1) != Some(&b'\n'));
        let (line, start) = (0..before.len()).filter(ends_line).fold((1, 0), |(line, _), end| (line + 1, end + 1));
        let characters = before[start..].iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
        Self { line, column: characters + 1 }
    }

    /// The start of a text.
    pub(crate) const START: Self = Self { line: 1, column: 1 };

    /// This position in a text that starts at `origin` of a longer one, as a position in that.
    pub(crate) fn counted_from(self, origin: Self) -> Self {
        let column = if self.line == 1 { origin.column + self.column - 1 } else { self.column };
        Self { line: origin.line + self.line - 1, column }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// The start of `text` on one line, short enough to quote in a message.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 80;
    let mut characters = text.split_whitespace().flat_map(|word| " ".chars().chain(word.chars())).skip(1);
    let shown: String = characters.by_ref().take(LONGEST).map(|c| if c.is_control() { '?' } else { c }).collect();
    if characters.next().is_some() { shown + "..." } else { shown }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_characters_and_every_kind_of_line_end() {
        let text = "a\nb\r\nc\réx";
        assert_eq!(Position::of(text, 0), Position { line: 1, column: 1 });
        assert_eq!(Position::of(text, text.len() - 1), Position { line: 4, column: 2 });
    }

    #[test]
    fn excerpts_are_one_short_line() {
        assert_eq!(excerpt("(*  x\n y)"), "(* x y)");
        assert_eq!(excerpt(&"x".repeat(100)).len(), 83);
    }
}
