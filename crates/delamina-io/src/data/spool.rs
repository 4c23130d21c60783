//! Files without a name, for what does not fit in memory. However the process ends, nothing is left
//! of them.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};

use crate::Error;
use crate::base::error::Problem;
use crate::base::paths::{self, folder, resolved};
use crate::bytes::array;

/// The folder in which nameless files are made.
#[derive(Debug)]
pub struct ScratchFolder(PathBuf);

impl ScratchFolder {
    /// The `chosen` folder, or else that of the `output`, or else the system's own.
    ///
    /// # Errors
    /// It cannot be written.
    pub fn new(chosen: Option<&Path>, output: Option<&Path>) -> Result<Self, Error> {
        let folder = match chosen {
            Some(chosen) => Self(chosen.to_owned()),
            None => Self::beside(output),
        };
        folder.file().map_err(|error| folder.blame(error))?;
        Ok(folder)
    }

    /// The folder of `output`, which is on the same disk. If no output goes to a disk, the system's
    /// temporary folder.
    pub(crate) fn beside(output: Option<&Path>) -> Self {
        let file = output.filter(|path| !paths::is_standard(path));
        match file.and_then(|path| resolved(path).ok()) {
            Some(target) => Self(folder(&target).to_owned()),
            None => Self(std::env::temp_dir()),
        }
    }

    /// An empty file.
    ///
    /// # Errors
    /// It cannot be made.
    pub fn file(&self) -> io::Result<File> {
        tempfile::tempfile_in(&self.0)
    }

    /// Room for the cells of so many `points`. Their corners take 64 bits if a signed number of 32
    /// cannot name each.
    ///
    /// # Errors
    /// It cannot be made.
    pub fn spool(&self, points: u64) -> io::Result<Spool> {
        Ok(Spool {
            is_wide: points > i32::MAX as u64,
            ..Spool::new(self.file()?, &self.0)
        })
    }

    /// `error`, as one of this folder.
    pub fn blame(&self, error: io::Error) -> Error {
        Problem::from(error)
            .at(format!("the scratch files in {}", self.0.display()))
            .alone()
    }
}

/// Cells gathered in a nameless file, since every format wants their number before them.
#[derive(Debug)]
pub struct Spool {
    file: BufWriter<File>,
    /// How many corners all the cells have together.
    pub(crate) count: u64,
    /// Whether a corner takes 64 bits, and not 32.
    pub(crate) is_wide: bool,
    path: PathBuf,
}

impl Spool {
    pub(crate) fn new(file: File, path: &Path) -> Self {
        Self {
            file: BufWriter::with_capacity(1 << 20, file),
            count: 0,
            is_wide: false,
            path: path.to_owned(),
        }
    }

    /// All that was pushed: what reached the file, and then what is still in its buffer.
    pub(crate) fn bytes(&self) -> io::Result<impl Read> {
        let mut file = self.file.get_ref();
        file.rewind()?;
        let all = file.chain(self.file.buffer());
        Ok(io::BufReader::with_capacity(1 << 20, all))
    }

    /// Adds a cell.
    ///
    /// # Errors
    /// The disk is full.
    #[inline]
    pub fn push(&mut self, cell: impl AsRef<[u32]>) -> Result<(), Error> {
        self.count += cell.as_ref().len() as u64;
        self.file
            .write_all(bytemuck::cast_slice(cell.as_ref()))
            .map_err(|error| Problem::from(error).in_output(&self.path))
    }

    /// Adds the `corners` of some cells, to a spool that was [made for their
    /// points](ScratchFolder::spool).
    ///
    /// # Errors
    /// The disk is full.
    #[doc(hidden)]
    pub fn extend(&mut self, corners: &[u64]) -> io::Result<()> {
        self.count += corners.len() as u64;
        if self.is_wide {
            return self.file.write_all(bytemuck::cast_slice(corners));
        }
        array::write_all(&mut self.file, corners.iter().map(|&corner| corner as u32))
    }
}
