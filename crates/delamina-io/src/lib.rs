//! Points, shapes, contours and meshes to and from files. The extension chooses the format.
//!
//! Knows no triangulation, and never prints. A file is replaced only once its new contents are whole.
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
mod columns;
mod dicom;
mod ele;
mod error;
mod format;
mod geojson;
mod las;
mod laz;
mod merge;
mod mesh;
mod msh;
mod names;
mod npy;
mod npz;
mod output;
mod places;
mod points;
mod rows;
mod shapes;
mod source;
mod surface;
mod table;
mod vtk;

pub use error::Error;
pub use mesh::{Cells, MeshFile, MeshParts, Spool, read_mesh};
pub use names::safe_file_name;
pub use output::Output;
pub use points::{PointFile, Selection, Structure, read_points, read_structures};
pub use shapes::{Feature, Geometry, Graph, Shape, ShapeFile, read_shapes};

/// The extension of `path`, in lower case.
fn extension(path: &std::path::Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
