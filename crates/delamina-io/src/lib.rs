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
//!
//! # A map of the source
//!
//! There are three tiers. A folder imports only from the folders below it in this table.
//!
//! | Tier | Folder | Its job |
//! |---|---|---|
//! | Entry points | `write/` | Checks an output, chooses its format, and replaces the file safely |
//! | | `read/` | Recognises a file by its name or its first bytes, and calls its reader |
//! | Formats | `formats/` | One file or folder for each format |
//! | Types and tools | `data/` | [`PointFile`], [`ShapeFile`], [`MeshFile`], [`MeshParts`], ... |
//! | | `crs/` | Coordinate systems |
//! | | `bytes/` | Inputs, streams, text encodings and arrays of numbers |
//! | | `base/` | Errors, limits, names and paths |
//!
//! # Adding a format
//!
//! 1. Add a module to `formats/` that turns bytes into a type of `data/`, or the reverse. Check
//!    each size that a file declares against `base/limits.rs` before you allocate for it.
//! 2. Register a reader in `read/format.rs` (points, contours and maps), `read/mesh.rs` or
//!    `read/label_format.rs`. Register a writer in `write/mesh_format.rs` or `write/labels.rs`.
//!    Add the extension to the messages that list the formats.
//! 3. If it needs another crate, give it a feature, and call it through `if_built!`.
//! 4. Test it in `tests/formats/`, and add it to `harness.rs` there, which the fuzzer runs.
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

mod base;
mod bytes;
mod crs;
mod data;
mod formats;
mod read;
mod write;

pub use base::error::Error;
pub use bytes::number::Decimal;
pub use crs::Crs;
pub use data::feature::Feature;
pub use data::mesh_file::MeshFile;
pub use data::mesh_parts::{Cells, MeshParts};
pub use data::points::PointFile;
pub use data::selection::Selection;
pub use data::shapes::{Geometry, Graph, Shape, ShapeFile};
pub use data::spool::Spool;
pub use data::structure::Structure;
pub use read::in_memory::InMemory;
pub use read::mesh::{is_mesh, read_mesh, read_mesh_as};
pub use read::points::read_points;
pub use read::shapes::read_shapes;
pub use read::structures::read_structures;
pub use write::mesh::Output;

// For the other crates of the workspace.
#[doc(hidden)]
pub use {
    base::names::{printable, safe_file_name},
    base::paths::split_name,
    base::spelling::Spelling,
    crs::common::{CommonCrs, declare_crs},
    data::axes::Space,
    data::choice::choose_structures,
    data::cloud::Cloud,
    data::dem::{Dem, DemRows},
    data::diagram::{DiagramArrays, DiagramSource},
    data::figure::Figure,
    data::labels::{Frame, GridFile, LabelFile},
    data::mesh_parts::MaterialParts,
    data::point_data::PointData,
    data::spool::ScratchFolder,
    data::structure::Declared,
    read::cloud::{Gathering, point_files},
    read::label_format::is_label_map,
    read::labels::{read_grid, read_labels},
    read::shapes::read_sites,
    read::siblings::read_with,
    read::structures::{StructureSet, may_hold_contours},
    write::dem::{DemOutput, WrittenDem},
    write::diagram::DiagramOutput,
    write::labels::LabelOutput,
    write::spreadsheet::{Field, SpreadsheetOutput},
};
