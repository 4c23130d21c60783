//! Points, shapes, contours and meshes to and from files. The extension chooses the format.
//!
//! Knows no triangulation, and prints no messages. A file is replaced only once its new contents are whole. The path
//! `-` is standard input or output.
//!
//! ```
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("points.csv");
//! std::fs::write(&path, "id,x,y\n7,0.5,2\n8,1e3,-1\n")?;
//! let file = delamina_io::read_points(&path, &Default::default())?;
//! assert_eq!((file.dimension, file.coordinates), (2, vec![0.5, 2.0, 1000.0, -1.0]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![forbid(unsafe_code)]

mod array;
mod choice;
mod contours;
mod declared;
mod destination;
mod diagram;
mod dicom;
mod draft;
mod ele;
mod error;
mod floats;
mod format;
mod geojson;
mod las;
mod laz;
mod limits;
mod merge;
mod mesh;
mod msh;
mod names;
mod npy;
mod npz;
mod number;
mod output;
mod places;
mod points;
mod rows;
mod shapes;
mod sheet;
mod source;
mod surface;
mod svg;
mod table;
mod text;
mod vtk;

use std::path::Path;

pub use contours::read_structures;
#[doc(hidden)]
pub use contours::{Declared, StructureSet, may_hold_contours};
#[doc(hidden)]
pub use diagram::{DiagramArrays, DiagramOutput, DiagramSource};
pub use error::Error;
pub use mesh::{Cells, MeshFile, MeshParts, Spool, is_mesh, read_mesh, read_mesh_as};
#[doc(hidden)]
pub use names::{printable, safe_file_name};
pub use number::Decimal;
pub use output::Output;
pub use points::{PointFile, Selection, Structure, read_points};
pub use shapes::{Feature, Geometry, Graph, Shape, ShapeFile, read_shapes};
#[doc(hidden)]
pub use sheet::{Field, SheetOutput};

/// The extension of `path`, in lower case.
fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The extension that chooses the format of `path`: `chosen`, or else its own.
fn format_name(path: &Path, chosen: Option<&str>) -> String {
    chosen.map_or_else(|| extension(path), |name| name.trim_start_matches('.').to_lowercase())
}

/// Whether `path` stands for standard input or output.
fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}
