//! Reading a mesh of any format.

use std::path::Path;

use super::{foreign, load};
use crate::base::error::{Result, if_built, refuse};
use crate::base::{limits, paths};
use crate::bytes::input::Input;
use crate::data::mesh_file::Wanted;
#[cfg(feature = "npz")]
use crate::formats::numpy::npz;
#[cfg(feature = "3mf")]
use crate::formats::three_mf;
use crate::formats::triangle::ele;
#[cfg(feature = "vtk")]
use crate::formats::vtk;
use crate::formats::{abaqus, glb, gmsh, obj, ply, stl};
use crate::{Error, MeshFile};

/// Reads a `.npz`, `.vtu`, `.msh` or `.ele` mesh of triangles or of tetrahedra, the tetrahedra of a
/// `.inp` mesh, or the triangles of a `.stl`, `.ply`, `.obj`, `.vtp`, `.glb` or `.3mf` surface.
///
/// Several surfaces or pieces in one file are read as one. Only in STL are equal points merged.
///
/// # Errors
/// The file cannot be read, or is not such a mesh.
pub fn read_mesh(path: &Path) -> std::result::Result<MeshFile, Error> {
    read_mesh_as(path, None)
}

/// As [`read_mesh`], in the format whose extension is `format`, if that is given.
///
/// # Errors
/// As for [`read_mesh`].
pub fn read_mesh_as(path: &Path, format: Option<&str>) -> std::result::Result<MeshFile, Error> {
    read_from(Input::Path(path), format)
}

pub(super) fn read_from(
    input: Input<'_>,
    format: Option<&str>,
) -> std::result::Result<MeshFile, Error> {
    read(input, format).map_err(|problem| problem.in_file(input.name()))
}

fn read(input: Input<'_>, chosen: Option<&str>) -> Result<MeshFile> {
    let extension = paths::format_name(input.name(), chosen);
    let format = match MeshFormat::of(&extension) {
        Some(format) => format,
        // `.inp` may also name a table, so it counts only where a mesh is asked for.
        None if extension == "inp" => MeshFormat::Inp,
        None => {
            foreign::refuse_by_extension(&extension)?;
            refuse!(
                "a mesh is read from .npz, .vtu, .ele, .msh, .inp, .stl, .ply, .obj, .vtp, .glb \
                 or .3mf; --from names the format"
            );
        }
    };

    let mut mesh = format.read(input, &load::load(input)?, Wanted::Cells)?;
    limits::check_points((mesh.coordinates.len() / mesh.dimension) as u64)?;
    limits::check_cells((mesh.cells.len() / mesh.corners) as u64)?;
    mesh.drop_foreign_arrays();
    Ok(mesh)
}

/// Whether the format is one of meshes. [`read_mesh_as`] also knows `.inp`, but that may as well
/// name a table.
pub fn is_mesh(path: &Path, format: Option<&str>) -> bool {
    MeshFormat::of(&paths::format_name(path, format)).is_some()
}

/// The formats from which meshes are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum MeshFormat {
    Npz,
    Vtu,
    Vtp,
    Ele,
    Stl,
    Ply,
    Obj,
    Glb,
    ThreeMf,
    Msh,
    Inp,
}

impl MeshFormat {
    pub(super) fn of(extension: &str) -> Option<Self> {
        Some(match extension {
            "npz" => Self::Npz,
            "vtu" => Self::Vtu,
            "vtp" => Self::Vtp,
            "ele" => Self::Ele,
            "stl" => Self::Stl,
            "ply" => Self::Ply,
            "obj" => Self::Obj,
            "glb" => Self::Glb,
            "3mf" => Self::ThreeMf,
            "msh" => Self::Msh,
            _ => return None,
        })
    }

    /// Reads `input`, whose own `bytes` have been loaded.
    pub(super) fn read(self, input: Input<'_>, bytes: &[u8], wanted: Wanted) -> Result<MeshFile> {
        match self {
            Self::Npz => if_built!("npz", npz::read(bytes, wanted)),
            Self::Vtu => if_built!("vtk", vtk::read_grid(bytes, wanted)),
            Self::Vtp => if_built!("vtk", vtk::read_surface(bytes)),
            Self::Ele => ele::read(input, bytes, wanted),
            Self::Stl => stl::read(bytes),
            Self::Ply => ply::read(bytes, wanted),
            Self::Obj => obj::read(bytes, wanted),
            Self::Glb => glb::read(bytes, wanted),
            Self::ThreeMf => if_built!("3mf", three_mf::read(bytes)),
            Self::Msh => gmsh::read(bytes),
            Self::Inp => abaqus::read(bytes),
        }
    }
}
