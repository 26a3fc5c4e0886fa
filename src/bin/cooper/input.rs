//! Where a command's text comes from, and decoding it as people save it.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use cooper::Error;
use cooper::internal::{MAX_TEXT, check_length, prepare_heap};

use crate::failure::{Failure, Status, warn};

#[derive(clap::Args)]
pub struct Input {
    /// The file to read; `-` or nothing for standard input
    file: Option<PathBuf>,
    /// Read this text instead of a file
    #[arg(short = 'e', value_name = "TEXT", conflicts_with = "file", allow_hyphen_values = true)]
    text: Option<String>,
}

/// Decoded text, and what messages call it.
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Input {
    /// The file to read, if the input is one. A client that must name a file gives one of the names of standard input.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_deref().filter(|path| !["-", "/dev/stdin", "/dev/fd/0"].map(Path::new).contains(path))
    }

    pub fn is_stdin(&self) -> bool {
        self.text.is_none() && self.path().is_none()
    }

    pub fn read(&self) -> Result<Source, Failure> {
        match (&self.text, self.path()) {
            (Some(text), _) => Ok(Source { name: "<text>".into(), text: text.clone() }),
            (None, Some(path)) => Source::open(path),
            (None, None) => Source::read("<stdin>".into(), io::stdin().lock(), 0),
        }
    }
}

impl Source {
    pub fn open(path: &Path) -> Result<Self, Failure> {
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
        let length = file.metadata().map_or(0, |metadata| usize::try_from(metadata.len()).unwrap_or(usize::MAX));
        check_length("input", length)?;
        prepare_heap(length);
        Self::read(name, file, length)
    }

    fn read(name: String, reader: impl Read, expected: usize) -> Result<Self, Failure> {
        let mut bytes = Vec::with_capacity(expected + 1);
        reader.take(MAX_TEXT as u64 + 1).read_to_end(&mut bytes).map_err(|error| unreadable(&name, &error))?;
        check_length("input", bytes.len())?;
        Ok(Self { name, text: decode(bytes) })
    }

    /// Warns if there is no text, which usually means that the command before this one has failed.
    pub fn warn_if_empty(&self) {
        if self.text.trim_start().is_empty() {
            warn(&format!("{} is empty", self.name));
        }
    }

    /// `error`, shown at its place in this text.
    pub fn blame(&self, error: &Error) -> Failure {
        Failure::in_text(error, &self.name, &self.text)
    }
}

pub fn unreadable(name: &str, error: &io::Error) -> Failure {
    Failure::new(Status::BadInput, format!("cannot read {name}: {error}"))
}

/// The byte order of UTF-16, known by its mark or by the zero byte of a first ASCII character.
pub fn utf16_order(start: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    match start {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => Some(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

/// Text from UTF-8 or UTF-16, without its byte-order mark. Stray bytes of a legacy code page are read as
/// Latin-1, which keeps different names different.
pub fn decode(bytes: Vec<u8>) -> String {
    let mut text = match utf16_order(&bytes) {
        Some(unit) => {
            let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
            char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
        }
        None => String::from_utf8(bytes).unwrap_or_else(|error| {
            let chunks = error.as_bytes().utf8_chunks();
            chunks.flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(|&b| b.into()))).collect()
        }),
    };
    if text.starts_with('\u{FEFF}') {
        text.remove(0);
    }
    text
}
