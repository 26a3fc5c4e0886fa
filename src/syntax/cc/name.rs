//! Names, with a key that compares and hashes as one word.

use std::hash::Hasher;

use rustc_hash::FxHasher;

use crate::cc::Fingerprint;

/// The most bytes in a name that its key holds whole.
const LONGEST_EXACT: usize = 7;

/// A short name itself, with its length, or the hash of a long one. Most searches thus never look at the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key([u8; 8]);

impl Key {
    #[inline]
    pub fn of(name: &[u8]) -> Self {
        if name.len() <= LONGEST_EXACT {
            return Self::exact(name.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)), name.len());
        }
        let mut hasher = FxHasher::default();
        hasher.write(name);
        Self((hasher.finish() | 0xFF << 56).to_le_bytes())
    }

    /// The key and length of the ASCII letters and digits that `text` starts with, up to seven. It takes no branch
    /// on the length, which a processor cannot predict.
    #[inline(always)]
    pub fn of_prefix(text: &[u8; 8]) -> (Self, usize) {
        const ONES: u64 = u64::from_le_bytes([1; 8]);
        let word = u64::from_le_bytes(*text);
        // Adding to a byte of seven bits carries into its eighth, and no further.
        let at_least = |bytes: u64, bound: u8| bytes + ONES * u64::from(0x80 - bound);
        let within = |bytes, first, last: u8| at_least(bytes, first) & !at_least(bytes, last + 1);
        let low = word & (ONES * 0x7F);
        let alphanumeric = (within(low, b'0', b'9') | within(low | (ONES * 0x20), b'a', b'z')) & !word;
        let length = ((!alphanumeric & (ONES * 0x80)) | 1 << 63).trailing_zeros() as usize / 8;
        (Self::exact(word & ((1 << (8 * length)) - 1), length), length)
    }

    #[inline]
    fn exact(bytes: u64, length: usize) -> Self {
        Self((bytes | (length as u64) << 56).to_le_bytes())
    }

    /// Whether no other name has this key.
    #[inline]
    pub fn is_exact(self) -> bool {
        usize::from(self.0[LONGEST_EXACT]) <= LONGEST_EXACT
    }

    /// The name, if the key is exact.
    #[inline]
    pub fn short_name(&self) -> Option<&[u8]> {
        self.0[..LONGEST_EXACT].get(..usize::from(self.0[LONGEST_EXACT]))
    }

    #[inline]
    pub fn fingerprint(self) -> Fingerprint {
        Fingerprint::of(u64::from_le_bytes(self.0))
    }
}

/// A name and its key. The bytes are UTF-8.
#[derive(Clone, Copy)]
pub struct Name<'a> {
    pub bytes: &'a [u8],
    pub key: Key,
}

impl<'a> From<&'a str> for Name<'a> {
    fn from(text: &'a str) -> Self {
        Self { bytes: text.as_bytes(), key: Key::of(text.as_bytes()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_key_of_a_prefix_is_that_of_its_letters_and_digits() {
        for (byte, place) in (0..=u8::MAX).flat_map(|byte| (0..8).map(move |place| (byte, place))) {
            let mut text = *b"azAZ09mM";
            text[place] = byte;
            let length = text.iter().take(LONGEST_EXACT).take_while(|byte| byte.is_ascii_alphanumeric()).count();
            assert_eq!(Key::of_prefix(&text), (Key::of(&text[..length]), length));
        }
    }
}
