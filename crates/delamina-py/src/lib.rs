//! The native module of the Python package: arrays in, arrays out. The classes that users see are
//! in `python/`.
//!
//! - A struct that derives `FromPyObject` is read from the attributes of a Python object, mostly a
//!   dataclass of the same name. PyO3 names the struct and the field in a `TypeError`.
//! - A struct that derives `IntoPyObject` becomes a dict, which `python/delamina/_native.pyi`
//!   declares as a `TypedDict` of the same name.
//! - Long work goes through `worker::run`, which releases the GIL and lets Ctrl-C end it.
#![cfg(feature = "python")]

mod arrays;
mod contours;
mod diagram;
mod editable;
mod errors;
mod figures;
mod hierarchy;
mod hulls;
mod keys;
mod keywords;
mod labels;
mod map_source;
mod mask;
mod mesh;
mod output;
mod quality;
mod queries;
mod regions;
mod sketch;
mod stream;
mod structure_source;
mod structures;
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
        contours::{NothingToBuild, reconstruct},
        diagram::{draw_diagram, nearest, polygons, save_diagram, voronoi},
        editable::Editor,
        figures::{alpha_shape, axis, cells},
        hierarchy::NativeHierarchy,
        hulls::{circumcentres, convex_hull, dual, lifted, region_volumes},
        labels::save_labels,
        map_source::{checked_crs, common_crs, read_with},
        mask::mask,
        mesh::mesh,
        output::{draw, safe_file_name, save, save_surfaces},
        queries::{Locator, Nearest},
        regions::constrained,
        sketch::{draw_figure, save_figure},
        stream::Stream,
        structures::{read_points, read_structures},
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
