//! The formats in which meshes are written, and what each holds.

use std::io::{Seek, Write};

use super::destination::{Destination, Encode, Member};
use crate::MeshParts;
use crate::base::error::{Result, if_built, refuse};
use crate::formats::common::map::{Grouped, Separate};
#[cfg(feature = "npz")]
use crate::formats::numpy::npz;
#[cfg(feature = "svg")]
use crate::formats::svg;
#[cfg(feature = "3mf")]
use crate::formats::three_mf;
use crate::formats::triangle::ele;
#[cfg(feature = "vtk")]
use crate::formats::vtk;
use crate::formats::{abaqus, fgb, geojson, glb, gmsh, obj, ply, stl};

const CHOICES: &str = "a mesh is written as .npz or .vtu, or as .node with .ele; triangles also \
    as .ply, .obj, .stl, .vtp, .glb, .3mf, .geojson, .fgb, .msh or .svg; tetrahedra also as .msh \
    or .inp";

/// The formats in which meshes and diagrams are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OutputFormat {
    Npz,
    Vtu,
    Ele,
    Ply,
    Obj,
    Stl,
    Vtp,
    Glb,
    GeoJson,
    Fgb,
    Svg,
    Msh,
    Inp,
    ThreeMf,
}

impl OutputFormat {
    pub(crate) fn of(extension: &str) -> Result<Self> {
        Ok(match extension {
            "npz" => Self::Npz,
            "vtu" => Self::Vtu,
            "node" | "ele" => Self::Ele,
            "ply" => Self::Ply,
            "obj" => Self::Obj,
            "stl" => Self::Stl,
            "vtp" => Self::Vtp,
            "glb" => Self::Glb,
            "geojson" | "json" => Self::GeoJson,
            "fgb" => Self::Fgb,
            "svg" => Self::Svg,
            "msh" => Self::Msh,
            "inp" => Self::Inp,
            "3mf" => Self::ThreeMf,
            _ => refuse!("{CHOICES}"),
        })
    }

    /// Checks that this build has the format, so that no work is done in vain.
    pub(crate) fn check_built(self) -> Result<()> {
        match self {
            Self::Npz => if_built!("npz", Ok(())),
            Self::Vtu | Self::Vtp => if_built!("vtk", Ok(())),
            Self::Fgb => if_built!("flatgeobuf", Ok(())),
            Self::Svg => if_built!("svg", Ok(())),
            Self::ThreeMf => if_built!("3mf", Ok(())),
            _ => Ok(()),
        }
    }

    /// Checks that the format lets the origin be moved.
    pub(crate) fn accepts_origin(self) -> Result<()> {
        if !matches!(
            self,
            Self::Stl | Self::Glb | Self::ThreeMf | Self::Ply | Self::Obj
        ) {
            refuse!(
                "this format keeps coordinates as they are; the origin is moved only in .stl, \
                 .glb, .3mf, .ply and .obj"
            );
        }
        Ok(())
    }

    /// Checks that the format holds cells of so many `corners`.
    pub(crate) fn accepts(self, corners: usize) -> Result<()> {
        match (corners, self) {
            (3, Self::Inp) => {
                refuse!("this format cannot hold triangles: {CHOICES}")
            }
            (3, _) | (4, Self::Npz | Self::Vtu | Self::Ele | Self::Msh | Self::Inp) => Ok(()),
            (4, _) => refuse!("this format cannot hold tetrahedra: {CHOICES}"),
            (_, Self::Npz) => Ok(()),
            _ => refuse!(
                "this format cannot hold cells of {corners} corners: they are written as .npz"
            ),
        }
    }

    /// Checks that it can be written from disk, for a mesh of so many `points`.
    pub(crate) fn accepts_cloud(self, points: u64) -> Result<()> {
        match self {
            Self::Npz | Self::Vtu => Ok(()),
            Self::Ele | Self::Ply if points <= i32::MAX as u64 => Ok(()),
            Self::Ele | Self::Ply => {
                refuse!("this format cannot number {points} points; .npz and .vtu can")
            }
            _ => refuse!(
                "a mesh that is built by tiles is written as .npz, .vtu or .ele, and triangles \
                 also as .ply"
            ),
        }
    }

    /// Whether it rounds coordinates to `f32`.
    pub(crate) fn is_single_precision(self) -> bool {
        matches!(self, Self::Stl | Self::Glb | Self::ThreeMf)
    }

    pub(crate) fn is_text(self) -> bool {
        matches!(
            self,
            Self::Ele | Self::Obj | Self::GeoJson | Self::Svg | Self::Msh | Self::Inp
        )
    }

    /// The extensions of the files that may be written, if there is more than one.
    pub(crate) fn companions(self) -> &'static [&'static str] {
        if self == Self::Ele {
            &["node", "ele", "neigh", "edge"]
        } else {
            &[]
        }
    }

    /// Writes `meshes` to `destination`. Only OBJ, glTF and 3MF look beyond the first mesh, or can
    /// do without it.
    pub(crate) fn write(self, destination: &Destination, meshes: &[MeshParts<'_>]) -> Result<()> {
        let main: Encode<'_> = Box::new(|out| self.encode(out, meshes));
        match self {
            Self::Ele => destination.write_set(triangle_files(main, &meshes[0])),
            _ => destination.write(main),
        }
    }

    /// Writes the one file of the format, or the `.ele` file of Triangle's set.
    fn encode(self, out: &mut (impl Write + Seek), meshes: &[MeshParts<'_>]) -> Result<()> {
        match self {
            Self::Npz => if_built!("npz", npz::write(out, &meshes[0])),
            Self::Vtu => if_built!("vtk", vtk::write_grid(out, &meshes[0])),
            Self::Ele => ele::write_cells(out, &meshes[0]),
            Self::Ply => ply::write(out, &meshes[0]),
            Self::Obj => obj::write(out, meshes),
            Self::Stl => stl::write(out, &meshes[0]),
            Self::Vtp => if_built!("vtk", vtk::write_surface(out, &meshes[0])),
            Self::Glb => glb::write(out, meshes),
            Self::GeoJson if meshes[0].per_triangle => geojson::write(out, &Separate(&meshes[0])),
            Self::GeoJson => geojson::write(out, &Grouped(&meshes[0])),
            Self::Fgb => if_built!("flatgeobuf", fgb::write(out, &Separate(&meshes[0]))),
            Self::Svg => if_built!("svg", svg::write(out, &meshes[0])),
            Self::Msh => gmsh::write(out, &meshes[0]),
            Self::Inp => abaqus::write(out, &meshes[0]),
            Self::ThreeMf => if_built!("3mf", three_mf::write(out, meshes)),
        }
    }
}

/// The files of Triangle and TetGen that hold `mesh`. `cells` writes the `.ele` file.
fn triangle_files<'a>(cells: Encode<'a>, mesh: &'a MeshParts<'_>) -> Vec<Member<'a>> {
    let mut files = Vec::new();
    let mut add = |extension, encode: Encode<'a>| files.push(Member { extension, encode });
    add("ele", cells);
    add("node", Box::new(|out| ele::write_points(out, mesh)));
    if let Some(neighbours) = mesh.neighbours {
        add(
            "neigh",
            Box::new(|out| ele::write_neighbours(out, neighbours, mesh.corners)),
        );
    }

    if let Some(ends) = mesh.edges
        && let Some(markers) = mesh.edge_markers
    {
        add("edge", Box::new(|out| ele::write_edges(out, ends, markers)));
    }
    files
}
