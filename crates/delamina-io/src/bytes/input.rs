//! Where the bytes of a file come from: a path, standard input, or memory.

use std::borrow::Cow;
use std::io::{self, BufReader, ErrorKind};
use std::path::{Path, PathBuf};

use super::stream::Stream;
use crate::base::error::{Problem, Result};
use crate::base::paths;

/// A file that is to be read.
#[derive(Clone, Copy)]
pub(crate) enum Input<'a> {
    Path(&'a Path),
    Memory(MemoryFile<'a>),
}

/// The contents of an [`InMemory`](crate::InMemory).
#[derive(Clone, Copy)]
pub(crate) struct MemoryFile<'a> {
    pub(crate) name: &'a Path,
    pub(crate) bytes: &'a [u8],
    /// The extension, in lower case, and the bytes of each file beside it.
    pub(crate) siblings: &'a [(String, &'a [u8])],
}

/// A file that is read with another.
pub(crate) struct Sibling<'a> {
    pub(crate) path: PathBuf,
    pub(crate) bytes: Cow<'a, [u8]>,
}

impl Sibling<'_> {
    /// `problem`, said to be in this file.
    pub(crate) fn blame(&self, problem: Problem) -> Problem {
        problem.at(self.path.display())
    }
}

impl<'a> Input<'a> {
    pub(crate) fn name(self) -> &'a Path {
        match self {
            Self::Path(path) => path,
            Self::Memory(file) => file.name,
        }
    }

    /// The bytes as they come, for a reader that does not hold them all.
    pub(crate) fn stream(self) -> Result<Stream<'a>> {
        match self {
            Self::Memory(file) => Ok(Box::new(file.bytes)),
            Self::Path(path) if paths::is_standard(path) => Ok(Box::new(io::stdin().lock())),
            Self::Path(path) if path.is_dir() => Err(Problem::system(
                ErrorKind::IsADirectory,
                "this is a folder; name a file in it",
            )),
            Self::Path(path) => {
                let file = std::fs::File::open(path)?;
                Ok(Box::new(BufReader::with_capacity(1 << 16, file)))
            }
        }
    }

    /// The file of the same stem with this extension, if there is one.
    pub(crate) fn sibling(self, extension: &str) -> Result<Option<Sibling<'a>>> {
        if let Self::Memory(file) = self {
            let Some(&(_, bytes)) = file.siblings.iter().find(|(own, _)| own == extension) else {
                return Ok(None);
            };
            let path = file.name.with_extension(extension);
            return Ok(Some(Sibling {
                path,
                bytes: bytes.into(),
            }));
        }

        for path in sibling_paths(self.name(), extension) {
            match std::fs::read(&path) {
                Ok(bytes) => {
                    let bytes = Cow::Owned(bytes);
                    return Ok(Some(Sibling { path, bytes }));
                }
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                Err(error) => return Err(Problem::from(error).at(path.display())),
            }
        }
        Ok(None)
    }
}

/// `path` with `extension` in lower case, in upper case, and with a capital. Standard input has no
/// siblings.
pub(crate) fn sibling_paths(path: &Path, extension: &str) -> Vec<PathBuf> {
    let with_capitals = |count: usize| extension[..count].to_uppercase() + &extension[count..];
    let spellings = [0, extension.len(), 1].map(with_capitals);
    if paths::is_standard(path) {
        return Vec::new();
    }
    spellings
        .map(|spelling| path.with_extension(spelling))
        .into()
}
