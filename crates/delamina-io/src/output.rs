//! Writing a file so that a failure loses nothing.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::{Problem, Result, refuse};
use crate::{Error, MeshParts, Spool, npz, vtu};

/// A place where a mesh can be written. Make it before the work, so that a bad path costs no time.
#[derive(Debug)]
pub struct Output {
    path: PathBuf,
    /// Where the path leads, if it is a link.
    target: PathBuf,
    encode: fn(&mut File, &MeshParts<'_>) -> Result<()>,
}

impl Output {
    /// Checks that `path` names a `.npz` or `.vtu` file in a folder that can be written, and leaves it as it is.
    ///
    /// # Errors
    /// It does not.
    pub fn new(path: &Path) -> std::result::Result<Self, Error> {
        let prepare = || {
            let encode = match crate::extension(path).as_str() {
                "npz" => npz::write,
                "vtu" => vtu::write,
                _ => refuse!("a mesh is written as .npz or .vtu"),
            };
            let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
            if fs::metadata(&target).is_ok_and(|old| !old.is_file()) {
                refuse!("this is not an ordinary file");
            }
            let output = Self { path: path.to_owned(), target, encode };
            tempfile::tempfile_in(output.folder())?;
            Ok(output)
        };
        prepare().map_err(|problem: Problem| problem.in_file(path))
    }

    /// Checks that the format holds cells of `corners` corners.
    ///
    /// # Errors
    /// It does not.
    pub fn accepts(&self, corners: usize) -> std::result::Result<(), Error> {
        match corners {
            3 | 4 => Ok(()),
            _ => Err(Problem::from("a mesh is of triangles or tetrahedra").in_file(&self.path)),
        }
    }

    /// Room beside the file for cells that do not fit in memory. It takes 16 bytes a cell until it is dropped.
    ///
    /// # Errors
    /// The folder cannot be written.
    pub fn spool(&self) -> std::result::Result<Spool, Error> {
        let file =
            tempfile::tempfile_in(self.folder()).map_err(|error| Problem::from(error).in_file(&self.path))?;
        Ok(Spool::new(file, &self.path))
    }

    /// Writes `mesh` under another name, and then renames it.
    ///
    /// # Errors
    /// The file could not be written. An older one is then as it was.
    pub fn write(&self, mesh: &MeshParts<'_>) -> std::result::Result<(), Error> {
        let write = || -> Result<()> {
            // Unlike a private temporary file, this one gets the permissions of any new file.
            let mut draft: NamedTempFile = tempfile::Builder::new()
                .prefix(".delamina-")
                .make_in(self.folder(), |path| File::create_new(path))?;
            if let Ok(old) = fs::metadata(&self.target) {
                draft.as_file().set_permissions(old.permissions())?;
            }
            (self.encode)(draft.as_file_mut(), mesh)?;
            draft.persist(&self.target)?;
            Ok(())
        };
        write().map_err(|problem| problem.in_file(&self.path))
    }

    fn folder(&self) -> &Path {
        self.target.parent().unwrap_or(Path::new("."))
    }
}
