//! Writing files, whatever their format, so that a failure loses nothing.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};

use super::draft::Draft;
use crate::base::error::{Problem, Result, refuse};
use crate::base::paths;
use crate::base::paths::{folder, resolved};
use crate::read::siblings::read_with;
use crate::{Error, ScratchFolder};

/// Writes the contents of one file.
pub(crate) type Encode<'a> = Box<dyn Fn(&mut BufWriter<&File>) -> Result<()> + 'a>;

/// A file, a set of files with one stem, or standard output.
#[derive(Debug)]
pub(crate) struct Destination {
    pub(crate) path: PathBuf,
    /// The extensions of the set, if it is one.
    companions: &'static [&'static str],
}

impl Destination {
    /// The extension that chooses the format of `path`.
    pub(crate) fn format_name(path: &Path, format: Option<&str>) -> Result<String> {
        if paths::is_standard(path) && format.is_none() {
            refuse!("name the format with --to, such as --to vtu");
        }
        Ok(paths::format_name(path, format))
    }

    /// Checks that each file can be written, and changes none.
    pub(crate) fn new(
        path: &Path,
        companions: &'static [&'static str],
        is_text: bool,
    ) -> Result<Self> {
        let destination = Self {
            path: path.to_owned(),
            companions,
        };
        if !paths::is_standard(path) {
            for file in destination.files() {
                let draft = target(&file).and_then(|target| Ok(Draft::new(&target)?));
                draft.map_err(|problem| {
                    if file == path {
                        problem
                    } else {
                        problem.at(file.display())
                    }
                })?;
            }
        } else if !companions.is_empty() {
            refuse!("this format is several files; name one of them");
        } else if !is_text && io::stdout().is_terminal() {
            refuse!(
                "this format is binary, and the output is a terminal; name a file, or use a pipe"
            );
        }
        Ok(destination)
    }

    /// Checks that none of the files is `input`, or one that it is read with.
    pub(crate) fn spares(&self, input: &Path) -> std::result::Result<(), Error> {
        let own = if paths::is_standard(input) {
            Path::new("/dev/stdin")
        } else {
            input
        };
        let read = [own.to_owned()].into_iter().chain(read_with(input));
        let read: Vec<_> = read
            .filter_map(|path| fs::canonicalize(path).ok())
            .collect();
        match self
            .files()
            .into_iter()
            .find(|path| fs::canonicalize(path).is_ok_and(|path| read.contains(&path)))
        {
            Some(path) => {
                Err(Problem::from("this is also the input; choose another name").in_file(&path))
            }
            None => Ok(()),
        }
    }

    /// A nameless file, on the same disk if there is one.
    pub(crate) fn scratch(&self) -> Result<File> {
        Ok(ScratchFolder::beside(Some(&self.path)).file()?)
    }

    /// Writes `files`, each with its extension if it is of a set. None replaces an older one until
    /// all are whole. An older member of the set that is not among them is removed, since it would
    /// not fit the others.
    pub(crate) fn write(&self, files: Vec<(Option<&str>, Encode<'_>)>) -> Result<()> {
        if paths::is_standard(&self.path) {
            return files.iter().try_for_each(|(_, encode)| self.print(encode));
        }
        let mut drafts = Vec::new();
        let mut stale = self.files();
        for (extension, encode) in files {
            let path =
                extension.map_or_else(|| self.path.clone(), |extension| self.companion(extension));
            let draft = Draft::new(&target(&path)?)?;
            fill(&draft.file, &encode)?;
            draft.settle()?;
            stale.retain(|other| *other != path);
            drafts.push(draft);
        }
        for path in stale {
            unless(ErrorKind::NotFound, fs::remove_file(path))?;
        }
        Ok(drafts.into_iter().try_for_each(Draft::publish)?)
    }

    /// Goes by way of a file, since an archive is not written in order. A reader that stops early
    /// has what it wanted.
    fn print(&self, encode: &Encode<'_>) -> Result<()> {
        let mut file = self.scratch()?;
        let mut out = io::stdout().lock();
        fill(&file, encode)?;
        file.rewind()?;
        unless(
            ErrorKind::BrokenPipe,
            io::copy(&mut file, &mut out).and_then(|_| out.flush()),
        )
    }

    pub(crate) fn files(&self) -> Vec<PathBuf> {
        match self.companions {
            [] if paths::is_standard(&self.path) => Vec::new(),
            [] => vec![self.path.clone()],
            all => all
                .iter()
                .map(|extension| self.companion(extension))
                .collect(),
        }
    }

    /// The file of the same stem with this extension.
    fn companion(&self, extension: &str) -> PathBuf {
        let is_own = paths::extension(&self.path) == extension;
        if is_own {
            self.path.clone()
        } else {
            self.path.with_extension(extension)
        }
    }
}

fn fill(file: &File, encode: &Encode<'_>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, file);
    encode(&mut out)?;
    Ok(out.flush()?)
}

fn unless(harmless: ErrorKind, result: io::Result<()>) -> Result<()> {
    result.or_else(|error| {
        if error.kind() == harmless {
            Ok(())
        } else {
            Err(error.into())
        }
    })
}

/// Where `path` leads, if a file there may be replaced.
fn target(path: &Path) -> Result<PathBuf> {
    let target = resolved(path)?;
    let refusal = |kind, message: &str| Err(Problem::system(kind, message));
    match fs::metadata(&target) {
        Ok(old) if !old.is_file() => refusal(
            if old.is_dir() {
                ErrorKind::IsADirectory
            } else {
                ErrorKind::Unsupported
            },
            "this is not an ordinary file; -o - writes to standard output",
        ),
        Ok(old) if old.permissions().readonly() => {
            refusal(ErrorKind::PermissionDenied, "this file is read-only")
        }
        Err(_) if !folder(&target).is_dir() => refusal(
            ErrorKind::NotFound,
            &format!("there is no folder {}", folder(&target).display()),
        ),
        _ => Ok(target),
    }
}
