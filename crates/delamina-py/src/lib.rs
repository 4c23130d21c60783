//! The native module of the Python package: arrays in, arrays out. The classes that users see are
//! in `python/`.
#![cfg(feature = "python")]

mod arrays;
mod contours;
mod diagram;
mod editable;
mod figures;
mod hierarchy;
mod hulls;
mod keys;
mod labels;
mod mask;
mod mesh;
mod output;
mod quality;
mod queries;
mod regions;
mod source;
mod stream;
mod terrain;
mod tiles;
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
        hulls::{circumcentres, convex_hull, dual, lifted, region_volumes},
        labels::save_labels,
        mask::mask,
        mesh::mesh,
        output::{draw, safe_file_name, save, save_surfaces},
        queries::{Locator, Nearest},
        regions::{checked_crs, common_crs, constrained, read_with},
        stream::Stream,
        terrain::{isolines, rasterize, save_dem, terrain},
        tiles::{
            build_tile, check_classes, compose, footprint, plan_cuts, point_files, raster_window,
            read_tile, spanning, stalls, tile_sites, tiles_of,
        },
        triangulation::{slabs, snap, triangulate},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const SAMPLE_OF_TILE: usize = delamina::tiles::Cuts::SAMPLE;

    /// Runs the command line, and gives its exit code.
    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| delamina_cli::main(arguments))
    }
}
