//! The triangulation of one tile alone, and the memory that it takes.

use std::ops::ControlFlow;

use bytemuck::allocation::cast_vec;
use dt3_incremental::Status;
use simplex_mesh::{BuildError, Control, Duplicate, Mesh};

/// The most bytes for each point of a tile in the plane: its site, its position, and all that the
/// builder holds.
const PLANAR_BYTES: usize = 190;
/// Likewise in space, without the cells.
const SPATIAL_BYTES: usize = 130;
/// A tetrahedron takes 33 bytes, in arrays that grow by half.
const CELL_BYTES: usize = 50;
/// The tetrahedra for each point that a tile is planned for. A uniform cloud has 6.8.
const PLANNED_CELLS: usize = 7;
/// A tile may always have this many points, whatever the memory. Even their cells are few.
pub(crate) const MIN_POINTS: usize = 64;
/// Tiles are never larger, so that a mesh can number their cells.
const MAX_POINTS: usize = 100_000_000;

/// How many points of `D` coordinates can be triangulated in so many bytes, if they have the usual
/// number of cells.
pub(crate) fn capacity<const D: usize>(memory: usize) -> usize {
    let bytes = if D == 2 {
        PLANAR_BYTES
    } else {
        SPATIAL_BYTES + PLANNED_CELLS * CELL_BYTES
    };
    (memory / bytes).clamp(MIN_POINTS, MAX_POINTS)
}

/// What a builder gives, in either dimension.
pub(crate) struct TileMesh<const N: usize> {
    pub(crate) cells: Vec<[u32; N]>,
    pub(crate) neighbours: Vec<[u32; N]>,
    pub(crate) duplicates: Vec<Duplicate>,
}

impl<const N: usize> TileMesh<N> {
    /// Triangulates `points`. In space their number does not bound that of the cells, so those are
    /// held to the `memory`.
    pub(crate) fn build<const D: usize>(
        points: &[[f64; D]],
        memory: usize,
        control: &Control,
    ) -> Result<Self, BuildError> {
        const {
            assert!(
                (D == 2 || D == 3) && N == D + 1,
                "tiles have triangles or tetrahedra"
            )
        };
        let coordinates = points.as_flattened();
        if D == 2 {
            return dt2d::mesh_with(coordinates.as_chunks().0, control).map(Self::of);
        }

        // The builder is stopped when its cells outgrow the memory. `is_full` tells that from a
        // stop by the control.
        let most_cells = memory.saturating_sub(SPATIAL_BYTES * points.len()) / CELL_BYTES;
        let mut is_full = false;
        let supervise = |status: Status| {
            is_full = status.cells > most_cells;
            if is_full {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let points = coordinates.as_chunks().0;
        match dt3_incremental::triangulate_supervised(points, control, supervise) {
            Err(BuildError::Stopped) if is_full => Err(BuildError::OutOfMemory),
            built => built.map(Self::of),
        }
    }

    /// `M` is `N`, which the compiler cannot see. The casts copy nothing.
    fn of<const M: usize>(mesh: Mesh<M>) -> Self {
        Self {
            cells: cast_vec(mesh.cells),
            neighbours: cast_vec(mesh.neighbours),
            duplicates: mesh.duplicates,
        }
    }
}
