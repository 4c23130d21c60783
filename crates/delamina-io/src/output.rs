//! Writing a file so that a failure loses nothing.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::{Problem, Result, refuse};
use crate::format::Format;
use crate::shapes::triangle;
use crate::{Error, MeshParts, Spool};

/// A place where a mesh can be written. Make it before the work, so that a bad path costs no time.
#[derive(Debug)]
pub struct Output {
    path: PathBuf,
    /// Where the path leads, if it is a link.
    target: PathBuf,
    format: Format,
}

impl Output {
    /// Checks that `path` names a file of a known format in a folder that can be written, and leaves it as it is.
    ///
    /// | Cells | Extensions |
    /// |---|---|
    /// | Any | `.npz`, `.vtu`, and `.node` or `.ele`, which writes both, and `.neigh` if there are neighbours |
    /// | Triangles | `.ply`, `.obj`, `.stl`, `.vtp`, `.glb`, `.geojson`, `.json` |
    /// | Tetrahedra | `.msh` |
    ///
    /// # Errors
    /// It does not.
    pub fn new(path: &Path) -> std::result::Result<Self, Error> {
        let prepare = || {
            let format = Format::of(&crate::extension(path))?;
            let output = Self { path: path.to_owned(), target: target(path)?, format };
            tempfile::tempfile_in(folder(&output.target))?;
            for &extension in format.companions() {
                let path = output.companion(extension);
                target(&path).map_err(|problem| problem.at(path.display()))?;
            }
            Ok(output)
        };
        prepare().map_err(|problem: Problem| problem.in_file(path))
    }

    /// Checks that the format holds cells of `corners` corners.
    ///
    /// # Errors
    /// It does not. The error lists those that do.
    pub fn accepts(&self, corners: usize) -> std::result::Result<(), Error> {
        self.format.accepts(corners).map_err(|problem| problem.in_file(&self.path))
    }

    /// Checks that no file that would be written is `input`, or one that it is read with.
    ///
    /// # Errors
    /// One is.
    pub fn spares(&self, input: &Path) -> std::result::Result<(), Error> {
        let read =
            [Some(input.to_owned()), triangle::node_file_of(input)].map(|path| fs::canonicalize(path?).ok());
        let companions = self.format.companions().iter().map(|extension| self.companion(extension));
        let is_read = |path: &PathBuf| fs::canonicalize(path).is_ok_and(|path| read.contains(&Some(path)));
        let clash = companions.chain([self.path.clone()]).find(is_read);
        clash.map_or(Ok(()), |path| {
            Err(Problem::from("this is also the input; choose another name").in_file(&path))
        })
    }

    /// Whether the format rounds coordinates to the nearest `f32`, as STL and glTF do.
    pub fn is_single_precision(&self) -> bool {
        matches!(self.format, Format::Stl | Format::Glb)
    }

    /// Whether the format holds several named surfaces in one file, as glTF and OBJ do.
    pub fn holds_many(&self) -> bool {
        matches!(self.format, Format::Glb | Format::Obj)
    }

    /// Room beside the file for cells that do not fit in memory. It takes 16 bytes a cell until it is dropped.
    ///
    /// # Errors
    /// The folder cannot be written.
    pub fn spool(&self) -> std::result::Result<Spool, Error> {
        let file = tempfile::tempfile_in(folder(&self.target))
            .map_err(|error| Problem::from(error).in_file(&self.path))?;
        Ok(Spool::new(file, &self.path))
    }

    /// Writes `mesh` under another name, and then renames it.
    ///
    /// # Errors
    /// The format does not hold the mesh, or the file could not be written. An older one is then as it was.
    pub fn write(&self, mesh: &MeshParts<'_>) -> std::result::Result<(), Error> {
        self.write_many(std::slice::from_ref(mesh))
    }

    /// Writes `meshes` into the one file, likewise.
    ///
    /// # Errors
    /// As for [`write`](Self::write). Unless the format [holds many](Self::holds_many), there must be one mesh.
    pub fn write_many(&self, meshes: &[MeshParts<'_>]) -> std::result::Result<(), Error> {
        let write = || -> Result<()> {
            if meshes.len() != 1 && !self.holds_many() {
                refuse!("this format holds one mesh, not {}; .glb and .obj hold any number", meshes.len());
            }
            meshes
                .iter()
                .try_for_each(|mesh| self.format.accepts(mesh.corners).and_then(|()| mesh.check()))?;
            let mut drafts = Vec::new();
            for (extension, encode) in self.format.files(meshes) {
                let target =
                    extension.map_or(Ok(self.target.clone()), |name| target(&self.companion(name)))?;
                let draft = draft(&target)?;
                let mut out = BufWriter::with_capacity(1 << 16, draft.as_file());
                encode(&mut out)?;
                out.flush()?;
                drop(out);
                drafts.push((draft, target));
            }
            drafts.into_iter().try_for_each(|(draft, target)| Ok(draft.persist(target).map(drop)?))
        };
        write().map_err(|problem| problem.in_file(&self.path))
    }

    /// The file of the same stem with this extension.
    fn companion(&self, extension: &str) -> PathBuf {
        let is_own = crate::extension(&self.path) == extension;
        if is_own { self.path.clone() } else { self.path.with_extension(extension) }
    }
}

fn target(path: &Path) -> Result<PathBuf> {
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    if fs::metadata(&target).is_ok_and(|old| !old.is_file()) {
        refuse!("this is not an ordinary file");
    }
    Ok(target)
}

/// An empty file that can be renamed to `target`.
fn draft(target: &Path) -> Result<NamedTempFile> {
    // Unlike a private temporary file, this one gets the permissions of any new file.
    let draft = tempfile::Builder::new()
        .prefix(".delamina-")
        .make_in(folder(target), |path| File::create_new(path))?;
    if let Ok(old) = fs::metadata(target) {
        draft.as_file().set_permissions(old.permissions())?;
    }
    Ok(draft)
}

fn folder(target: &Path) -> &Path {
    target.parent().unwrap_or(Path::new("."))
}
