//! The new contents of a file, until they are whole.
//!
//! On Linux a draft has no name, so that nothing is left of it however the process ends. Elsewhere,
//! and on file systems that cannot do that, it is a hidden file that is removed when it is dropped.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

use crate::base::paths::folder;

/// A file that is being written, and that will take the place of `target`.
pub(crate) struct Draft {
    pub(crate) file: File,
    /// Its temporary name, unless it is nameless.
    name: Option<TempPath>,
    target: PathBuf,
}

impl Draft {
    /// An empty file that can take the place of `target`. It has the permissions of that, or of any
    /// new file.
    pub(crate) fn new(target: &Path) -> io::Result<Self> {
        let (file, name) = match nameless::create(folder(target)) {
            Ok(file) => (file, None),
            Err(_) => {
                let (file, name) = beside(target, |path| File::create_new(path))?.into_parts();
                (file, Some(name))
            }
        };

        if let Ok(old) = fs::metadata(target) {
            // Some file systems have no permissions to set.
            file.set_permissions(old.permissions()).ok();
        }
        Ok(Self {
            file,
            name,
            target: target.to_owned(),
        })
    }

    /// If there is an older file to lose, waits until the draft is on the disk. Some file systems
    /// report only then that they are full.
    pub(crate) fn sync(&self) -> io::Result<()> {
        if self.target.exists() {
            self.file.sync_data()
        } else {
            Ok(())
        }
    }

    /// Takes the place of the target, in one step.
    pub(crate) fn publish(self) -> io::Result<()> {
        let name = match self.name {
            Some(name) => name,

            // A link cannot replace a file, so a nameless draft first gets a temporary name.
            None => beside(&self.target, |path| nameless::link(&self.file, path))?.into_temp_path(),
        };
        drop(self.file);
        Ok(name.persist(self.target)?)
    }
}

/// Calls `make` with a fresh hidden name in the folder of `target`.
fn beside<T>(
    target: &Path,
    make: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<NamedTempFile<T>> {
    tempfile::Builder::new()
        .prefix(".delamina-")
        .make_in(folder(target), make)
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{File, Path, fs, io};

    pub(super) fn create(folder: &Path) -> io::Result<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666))?);

        // The file can later get a name only through `/proc`, which may not be mounted.
        fs::metadata(handle(&file))?;
        Ok(file)
    }

    pub(super) fn link(file: &File, path: &Path) -> io::Result<()> {
        rustix::fs::linkat(CWD, handle(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?;
        Ok(())
    }

    fn handle(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{File, Path, io};

    pub(super) fn create(_: &Path) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
