//! Where a mesh goes, and in which format.

use std::path::{Path, PathBuf};

use super::destination::Destination;
use super::losses;
use super::mesh_format::OutputFormat;
use crate::base::error::{Problem, Result, refuse};
use crate::{Error, MeshParts, Spelling, Spool};

/// A place where a mesh can be written. Make it before the work, so that a bad path costs no time.
#[derive(Debug)]
pub struct Output {
    destination: Destination,
    format: OutputFormat,
}

impl Output {
    /// Checks that `path` names a file of a known format in a folder that can be written, and
    /// leaves it as it is.
    ///
    /// | Cells | Extensions |
    /// |---|---|
    /// | Any | `.npz` |
    /// | Triangles and tetrahedra | `.vtu`, and `.node` or `.ele`, which writes both, and `.neigh` if there are neighbours |
    /// | Triangles | `.ply`, `.obj`, `.stl`, `.vtp`, `.glb`, `.3mf`, `.geojson`, `.json`, `.fgb`, `.svg`, `.msh` |
    /// | Tetrahedra | `.msh`, `.inp` |
    ///
    /// # Errors
    /// It does not.
    pub fn new(path: &Path) -> std::result::Result<Self, Error> {
        Self::with_format(path, None)
    }

    /// As [`new`](Self::new), in the format whose extension is `format`, if that is given. The path
    /// `-` is standard output.
    ///
    /// # Errors
    /// As for [`new`](Self::new). Standard output needs a format of one file, and a terminal one of
    /// text.
    pub fn with_format(path: &Path, format: Option<&str>) -> std::result::Result<Self, Error> {
        let prepare = || {
            let format = OutputFormat::of(&Destination::format_name(path, format)?)?;
            format.check_built()?;
            Ok(Self {
                destination: Destination::new(path, format.companions(), format.is_text())?,
                format,
            })
        };
        prepare().map_err(|problem: Problem| problem.in_output(path))
    }

    /// Checks that the format holds cells of `corners` corners.
    ///
    /// # Errors
    /// It does not. The error lists those that do.
    pub fn accepts(&self, corners: usize) -> std::result::Result<(), Error> {
        self.format
            .accepts(corners)
            .map_err(|problem| self.destination.blame(problem))
    }

    /// Checks that the format takes an [origin](MeshParts::origin).
    ///
    /// # Errors
    /// It does not.
    #[doc(hidden)]
    pub fn accepts_origin(&self) -> std::result::Result<(), Error> {
        self.format
            .accepts_origin()
            .map_err(|problem| self.destination.blame(problem))
    }

    /// Checks that the format takes a [mesh on disk](MeshParts::of_cloud) of so many `points`.
    ///
    /// # Errors
    /// It does not. The error lists those that do.
    #[doc(hidden)]
    pub fn accepts_cloud(&self, points: u64) -> std::result::Result<(), Error> {
        self.format
            .accepts_cloud(points)
            .map_err(|problem| self.destination.blame(problem))
    }

    /// Whether the format is one of maps, and so can have a feature for each triangle.
    #[doc(hidden)]
    pub fn is_map(&self) -> bool {
        matches!(self.format, OutputFormat::GeoJson | OutputFormat::Fgb)
    }

    /// What the format would lose of `mesh`, in sentences: its coordinate system, its markers, that
    /// a height is not known, or triangles that `f32` cannot hold.
    pub fn warnings(&self, mesh: &MeshParts<'_>) -> Vec<String> {
        self.warnings_in(mesh, Spelling::Flag)
    }

    /// As [`warnings`](Self::warnings), with the options that help in this `spelling`.
    #[doc(hidden)]
    pub fn warnings_in(&self, mesh: &MeshParts<'_>, spelling: Spelling) -> Vec<String> {
        self.destination
            .name_in(losses::of_mesh(self.format, mesh, spelling))
    }

    /// The files of this output that exist. Once it is written, they are the ones that hold the
    /// mesh.
    #[doc(hidden)]
    pub fn files(&self) -> Vec<PathBuf> {
        self.destination
            .files()
            .into_iter()
            .filter(|path| path.exists())
            .collect()
    }

    /// Checks that no file that would be written is `input`, or one that it is read with.
    ///
    /// # Errors
    /// One is.
    pub fn spares(&self, input: &Path) -> std::result::Result<(), Error> {
        self.destination.spares(input)
    }

    /// Whether the format rounds coordinates to the nearest `f32`, as STL, glTF and 3MF do.
    pub fn is_single_precision(&self) -> bool {
        self.format.is_single_precision()
    }

    /// Whether the format holds several named surfaces in one file, as glTF, OBJ and 3MF do.
    pub fn holds_many(&self) -> bool {
        matches!(
            self.format,
            OutputFormat::Glb | OutputFormat::Obj | OutputFormat::ThreeMf
        )
    }

    /// Room beside the file for cells that do not fit in memory. It takes 4 bytes a corner until it
    /// is dropped.
    ///
    /// # Errors
    /// The folder cannot be written.
    pub fn spool(&self) -> std::result::Result<Spool, Error> {
        match self.destination.scratch() {
            Ok(file) => Ok(Spool::new(file, &self.destination.path)),
            Err(problem) => Err(self.destination.blame(problem)),
        }
    }

    /// Writes `mesh` to a temporary file, which then takes the place of any older one.
    ///
    /// # Errors
    /// The format does not hold the mesh, or the file could not be written. An older one is then as
    /// it was.
    pub fn write(&self, mesh: &MeshParts<'_>) -> std::result::Result<(), Error> {
        self.write_many(std::slice::from_ref(mesh))
    }

    /// Writes `meshes` into the one file, as [`write`](Self::write) does.
    ///
    /// # Errors
    /// As for [`write`](Self::write). Unless the format [holds many](Self::holds_many), there must
    /// be one mesh.
    pub fn write_many(&self, meshes: &[MeshParts<'_>]) -> std::result::Result<(), Error> {
        self.check(meshes)
            .and_then(|()| self.format.write(&self.destination, meshes))
            .map_err(|problem| self.destination.blame(problem))
    }

    /// Checks that the format holds `meshes`, and that each is consistent.
    fn check(&self, meshes: &[MeshParts<'_>]) -> Result<()> {
        if meshes.len() != 1 && !self.holds_many() {
            refuse!(
                "this format holds one mesh, not {}; .3mf, .glb and .obj hold any number",
                meshes.len()
            );
        }

        for mesh in meshes {
            self.format.accepts(mesh.corners)?;
            if mesh.origin.is_some() {
                self.format.accepts_origin()?;
            }
            if let Some(cloud) = mesh.cloud {
                self.format.accepts_cloud(cloud.count)?;
            }
            mesh.check()?;
        }
        Ok(())
    }
}
