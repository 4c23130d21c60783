//! Points, shapes, contours, label maps and meshes to and from files. The extension chooses the
//! format.
//!
//! Knows no triangulation, and prints no messages. A file is replaced only once its new contents
//! are whole. The path `-` is standard input or output.
//!
//! ```
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("points.csv");
//! std::fs::write(&path, "id,x,y\n7,0.5,2\n8,1e3,-1\n")?;
//! let file = delamina_io::read_points(&path, &Default::default())?;
//! assert_eq!((file.dimension, file.coordinates), (2, vec![0.5, 2.0, 1000.0, -1.0]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`InMemory`] reads bytes in place of a path. Each of the features `3mf`, `dicom`, `flatgeobuf`,
//! `geotiff`, `imagej`, `las`, `nifti`, `npz`, `nrrd`, `shapefile`, `svg`, `vtk` and `wkt` is a
//! format, and `epsg` has the definitions of the EPSG codes. All are on by default.
//!
//! Some decoders panic on damaged input. That is caught and becomes an [`Error`]. To keep it from
//! being printed, the first such read puts a panic hook before the process's own, which passes on
//! all other panics.
#![forbid(unsafe_code)]
#![cfg_attr(
    not(feature = "default"),
    allow(
        dead_code,
        unused_imports,
        unused_variables,
        reason = "the formats that are left out use these"
    )
)]

mod array;
mod big_endian;
mod choice;
mod cloud;
mod contained;
mod contours;
mod crs;
mod declared;
mod destination;
mod diagram;
mod dicom;
mod draft;
mod drawing;
mod ele;
mod error;
mod figure;
mod floats;
mod foreign;
mod format;
mod geotiff;
mod imagej;
mod imod;
mod input;
mod labels;
#[cfg(feature = "las")]
mod las;
mod limits;
mod losses;
mod map;
mod merge;
mod mesh;
mod mesh_file;
mod names;
mod npy;
#[cfg(feature = "npz")]
mod npz;
mod number;
mod output;
mod places;
mod point_data;
mod points;
mod properties;
mod rows;
mod several;
mod shapes;
mod sheet;
mod solver;
mod source;
mod spelling;
mod spool;
mod surface;
#[cfg(feature = "svg")]
mod svg;
mod table;
mod text;
#[cfg(feature = "vtk")]
mod vtk;
#[cfg(any(feature = "3mf", feature = "geotiff", feature = "vtk"))]
mod xml;

use std::path::Path;

#[doc(hidden)]
pub use choice::choose_structures;
#[doc(hidden)]
pub use cloud::{Cloud, Gathering, point_files};
pub use contours::read_structures;
#[doc(hidden)]
pub use contours::{Declared, Space, StructureSet, may_hold_contours};
pub use crs::Crs;
#[doc(hidden)]
pub use crs::{CommonCrs, declare_crs};
#[doc(hidden)]
pub use diagram::{DiagramArrays, DiagramOutput, DiagramSource};
pub use error::Error;
#[doc(hidden)]
pub use figure::Figure;
#[doc(hidden)]
pub use geotiff::{Dem, DemOutput, DemRows, WrittenDem};
pub use input::InMemory;
#[doc(hidden)]
pub use input::read_with;
#[doc(hidden)]
pub use labels::{
    Frame, GridFile, LabelFile, LabelOutput, is_label_map, read_grid, read_labels, split_name,
};
pub use mesh::{Cells, MeshParts};
pub use mesh_file::{MeshFile, is_mesh, read_mesh, read_mesh_as};
#[doc(hidden)]
pub use names::{printable, safe_file_name};
pub use number::Decimal;
pub use output::Output;
#[doc(hidden)]
pub use point_data::PointData;
pub use points::{PointFile, Selection, Structure, read_points};
#[doc(hidden)]
pub use shapes::read_sites;
pub use shapes::{Feature, Geometry, Graph, Shape, ShapeFile, read_shapes};
#[doc(hidden)]
pub use sheet::{Field, SheetOutput};
#[doc(hidden)]
pub use solver::MaterialParts;
#[doc(hidden)]
pub use spelling::Spelling;
#[doc(hidden)]
pub use spool::ScratchFolder;
pub use spool::Spool;

/// The extension of `path`, in lower case.
fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// The extension that chooses the format of `path`: `chosen`, or else its own.
fn format_name(path: &Path, chosen: Option<&str>) -> String {
    chosen.map_or_else(
        || extension(path),
        |name| name.trim_start_matches('.').to_lowercase(),
    )
}

/// Whether `path` stands for standard input or output.
fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}
