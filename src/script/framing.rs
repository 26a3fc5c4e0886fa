//! Where commands end, in text that is still arriving or that the reader has refused.

#[derive(Clone, Copy, Default)]
enum Mode {
    #[default]
    Plain,
    Comment,
    /// In a string or a quoted symbol, up to this byte.
    Until(u8),
}

/// Follows parentheses through a stream of bytes.
#[derive(Default)]
pub struct Framer {
    depth: usize,
    mode: Mode,
}

impl Framer {
    /// Takes the next byte. Returns whether it ends a command, or a line outside any.
    #[inline]
    pub fn ends_at(&mut self, byte: u8) -> bool {
        match (self.mode, byte) {
            (Mode::Plain, b'(') => self.depth += 1,
            (Mode::Plain, b')') => {
                self.depth = self.depth.saturating_sub(1);
                return self.depth == 0;
            }
            (Mode::Plain, b';') => self.mode = Mode::Comment,
            (Mode::Plain, b'|' | b'"') => self.mode = Mode::Until(byte),
            (Mode::Plain | Mode::Comment, b'\n' | b'\r') => {
                self.mode = Mode::Plain;
                return self.depth == 0 && byte == b'\n';
            }
            (Mode::Until(end), _) if byte == end => self.mode = Mode::Plain,
            _ => {}
        }
        false
    }
}
