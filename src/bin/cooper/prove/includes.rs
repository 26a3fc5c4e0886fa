//! Finding and reading the files that a problem includes. The library opens no file, so the program does.

use std::path::{Path, PathBuf};

use cooper::Error;
use cooper::internal::Budget;
use cooper::internal::prove::{Include, Reader, Scope, Status};

use super::Unanswered;
use crate::input::Source;

/// A text that has been read, and its `include` statements that are not finished, the current one last.
struct OpenFile {
    source: Source,
    path: Option<PathBuf>,
    includes: Vec<Include>,
}

impl OpenFile {
    fn read(
        source: Source,
        path: Option<PathBuf>,
        scope: &Scope,
        reader: &mut Reader,
        budget: &Budget,
    ) -> Result<Self, Unanswered> {
        let mut includes = reader.read(&source.text, scope, budget).map_err(|e| Unanswered::in_source(&e, &source))?;
        includes.reverse();
        Ok(Self { source, path, includes })
    }

    fn fault(&self, include: &Include, why: &str) -> Unanswered {
        let error = Error::Unsupported(include.fault(&self.source.text, why));
        Unanswered(Status::InputError, self.source.blame(&error))
    }
}

pub(super) fn read_with_includes(source: Source, path: Option<&Path>, budget: &Budget) -> Result<Reader, Unanswered> {
    let mut reader = Reader::default();
    let mut chain = vec![OpenFile::read(source, path.map(Path::to_owned), &Scope::default(), &mut reader, budget)?];
    while let Some(file) = chain.last() {
        if let Some(include) = file.includes.last() {
            let path = locate(include, &chain).map_err(|why| file.fault(include, why))?;
            let source = Source::open(&path).map_err(Unanswered::unreadable)?;
            budget.poll().map_err(|error| Unanswered::in_source(&error, &source))?;
            chain.push(OpenFile::read(source, Some(path), &include.scope, &mut reader, budget)?);
            continue;
        }
        chain.pop();
        if let Some(file) = chain.last_mut()
            && let Some(include) = file.includes.pop()
            && let Some(name) = include.missing()
        {
            return Err(file.fault(&include, &format!("it has no clause named {name}")));
        }
    }
    Ok(reader)
}

/// The file that the last of a `chain` of files includes: beside it or beside one before it, else in `$TPTP`.
fn locate(include: &Include, chain: &[OpenFile]) -> Result<PathBuf, &'static str> {
    let beside = chain.iter().rev().map(|file| file.path.as_deref().and_then(Path::parent).unwrap_or(Path::new("")));
    let library = std::env::var_os("TPTP").map(PathBuf::from);
    let mut candidates = beside.chain(library.as_deref()).map(|folder| folder.join(&include.path));
    let path = candidates.find(|path| path.is_file()).ok_or("there is no such file beside this one or in $TPTP")?;
    let identity = path.canonicalize().ok();
    let mut open = chain.iter().filter_map(|file| file.path.as_ref()?.canonicalize().ok());
    if open.any(|other| Some(other) == identity) { Err("it includes itself") } else { Ok(path) }
}
