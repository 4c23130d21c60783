//! The native module of the Python package: arrays in, arrays out. The classes that users see are in `python/`.
#![cfg(feature = "python")]

mod arrays;
mod contours;
mod diagram;
mod editable;
mod figures;
mod hierarchy;
mod keys;
mod labels;
mod locate;
mod mask;
mod mesh;
mod output;
mod quality;
mod regions;
mod source;
mod stream;
mod triangulation;
mod worker;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        contours::{NothingToBuild, read_points, read_structures, reconstruct},
        diagram::{draw_diagram, nearest, polygons, save_diagram, voronoi},
        editable::Editor,
        figures::{alpha_shape, axis, cells, draw_figure, save_figure},
        hierarchy::Nest,
        labels::save_labels,
        locate::locate,
        mask::mask,
        mesh::mesh,
        output::{draw, safe_file_name, save, save_surfaces},
        regions::{checked_crs, common_crs, constrained, read_with},
        stream::Stream,
        triangulation::{slabs, snap, triangulate},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command line, and gives its exit code.
    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| delamina_cli::main(arguments))
    }
}
