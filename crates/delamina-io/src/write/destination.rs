//! Writing files, whatever their format, so that a failure loses nothing.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};

use super::draft::Draft;
use crate::base::error::{Problem, Result, refuse};
use crate::base::paths::{self, folder, resolved};
use crate::read::siblings::read_with;
use crate::{Error, ScratchFolder};

/// Writes the contents of one file.
pub(crate) type Encode<'a> = Box<dyn Fn(&mut BufWriter<&File>) -> Result<()> + 'a>;

/// One of the files of a set.
pub(crate) struct Member<'a> {
    pub(crate) extension: &'static str,
    pub(crate) encode: Encode<'a>,
}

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

        if paths::is_standard(path) {
            if !companions.is_empty() {
                refuse!("this format is several files; name one of them");
            }
            if !is_text && io::stdout().is_terminal() {
                refuse!(
                    "this format is binary, and the output is a terminal; name a file, or use a \
                     pipe"
                );
            }
        }

        // A draft that is made and dropped shows that its folder can be written.
        for file in destination.files() {
            match draft_of(&file) {
                Ok(_) => {}
                Err(problem) if file == path => return Err(problem),
                Err(problem) => return Err(problem.at(file.display())),
            }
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
        let inputs: Vec<_> = std::iter::once(own.to_owned())
            .chain(read_with(input))
            .filter_map(|path| fs::canonicalize(path).ok())
            .collect();

        for path in self.files() {
            if fs::canonicalize(&path).is_ok_and(|path| inputs.contains(&path)) {
                let problem = Problem::from("this is also the input; choose another name");
                return Err(problem.in_file(&path));
            }
        }
        Ok(())
    }

    /// A nameless file, on the same disk if there is one.
    pub(crate) fn scratch(&self) -> Result<File> {
        Ok(ScratchFolder::beside(Some(&self.path)).file()?)
    }

    /// Writes the one file. It replaces an older one only once it is whole.
    pub(crate) fn write(&self, encode: Encode<'_>) -> Result<()> {
        if paths::is_standard(&self.path) {
            return self.print(&encode);
        }
        Ok(written_draft(&self.path, &encode)?.publish()?)
    }

    /// Writes the `members` of the set. None replaces an older file until all are whole. An older
    /// file of the set that is not among them is removed, since it would not fit the others.
    pub(crate) fn write_set(&self, members: Vec<Member<'_>>) -> Result<()> {
        let mut drafts = Vec::new();
        let mut stale = self.files();
        for member in members {
            let path = self.companion(member.extension);
            drafts.push(written_draft(&path, &member.encode)?);
            stale.retain(|other| *other != path);
        }

        for path in stale {
            ignoring(ErrorKind::NotFound, fs::remove_file(path))?;
        }
        for draft in drafts {
            draft.publish()?;
        }
        Ok(())
    }

    /// `warnings`, each as a line that starts with the name of this output.
    pub(crate) fn name_in(&self, warnings: impl IntoIterator<Item = String>) -> Vec<String> {
        let named = |warning| self.blame(Problem::from(warning)).to_string();
        warnings.into_iter().map(named).collect()
    }

    /// `problem`, as an error of this output.
    pub(crate) fn blame(&self, problem: Problem) -> Error {
        problem.in_output(&self.path)
    }

    /// Writes to standard output. That goes by way of a file, since an archive is not written in
    /// order.
    fn print(&self, encode: &Encode<'_>) -> Result<()> {
        let mut file = self.scratch()?;
        let mut out = io::stdout().lock();
        fill(&file, encode)?;
        file.rewind()?;

        // A reader that closes the pipe early has what it wanted.
        let copied = io::copy(&mut file, &mut out).and_then(|_| out.flush());
        ignoring(ErrorKind::BrokenPipe, copied)
    }

    /// The paths of all the files that may be written.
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

fn draft_of(path: &Path) -> Result<Draft> {
    Ok(Draft::new(&target(path)?)?)
}

/// A whole draft of the file at `path`, which is yet to be published.
fn written_draft(path: &Path, encode: &Encode<'_>) -> Result<Draft> {
    let draft = draft_of(path)?;
    fill(&draft.file, encode)?;
    draft.sync()?;
    Ok(draft)
}

fn fill(file: &File, encode: &Encode<'_>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, file);
    encode(&mut out)?;
    Ok(out.flush()?)
}

/// `result`, with an error of the `harmless` kind taken for success.
fn ignoring(harmless: ErrorKind, result: io::Result<()>) -> Result<()> {
    match result {
        Err(error) if error.kind() != harmless => Err(error.into()),
        _ => Ok(()),
    }
}

/// Where `path` leads, if a file there may be replaced.
fn target(path: &Path) -> Result<PathBuf> {
    const NOT_A_FILE: &str = "this is not an ordinary file; -o - writes to standard output";

    let target = resolved(path)?;
    let refusal = |kind, message: &str| Err(Problem::system(kind, message));
    match fs::metadata(&target) {
        Ok(old) if old.is_dir() => refusal(ErrorKind::IsADirectory, NOT_A_FILE),
        Ok(old) if !old.is_file() => refusal(ErrorKind::Unsupported, NOT_A_FILE),
        Ok(old) if old.permissions().readonly() => {
            refusal(ErrorKind::PermissionDenied, "this file is read-only")
        }
        Err(_) if !folder(&target).is_dir() => {
            let message = format!("there is no folder {}", folder(&target).display());
            refusal(ErrorKind::NotFound, &message)
        }
        _ => Ok(target),
    }
}
