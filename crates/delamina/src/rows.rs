//! Points and meshes as flat arrays, for callers that learn the dimension at run time.

use std::ops::ControlFlow;

use crate::point::Dimension;
use crate::{
    BuildError, Cover, Delaunay, Duplicate, Fault, FlatSet, InputError, Mesh, Outcome, Streamed,
    Verdict,
};

/// Evaluates `$body` with the constants `D`, which is `$dimension`, and `N = D + 1`.
///
/// Any other dimension is an [`InputError`], which `$convert` turns into the body's own kind of
/// error.
#[macro_export]
#[doc(hidden)]
macro_rules! in_dimension {
    ($dimension:expr, $body:expr) => {
        $crate::in_dimension!($dimension, Into::into, $body)
    };
    ($dimension:expr, $convert:path, $body:expr) => {
        $crate::in_dimension!($dimension, $convert, $body, 2 3 4 5 6)
    };
    ($dimension:expr, $convert:path, $body:expr, $($each:literal)*) => {
        match $dimension {
            $($each => {
                const D: usize = $each;
                #[allow(dead_code, reason = "not every body has cells")]
                const N: usize = D + 1;
                $body
            })*
            found => Err($convert($crate::InputError::Dimension { found })),
        }
    };
}

/// A [`Mesh`] of any dimension. Arrays are flat, row by row.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct MeshRows {
    /// The corners of a cell: one more than the coordinates of a point.
    pub corners: usize,
    /// As [`Mesh::cells`].
    pub cells: Vec<u32>,
    /// As [`Mesh::neighbours`].
    pub neighbours: Vec<u32>,
    /// As [`Mesh::duplicates`].
    pub duplicates: Vec<Duplicate>,
    /// As [`Mesh::dimension`].
    pub dimension: usize,
    /// As [`Mesh::work`].
    pub work: u64,
}

impl<const N: usize> From<Mesh<N>> for MeshRows {
    fn from(mesh: Mesh<N>) -> Self {
        Self {
            corners: N,
            cells: mesh.cells.into_flattened(),
            neighbours: mesh.neighbours.into_flattened(),
            duplicates: mesh.duplicates,
            dimension: mesh.dimension,
            work: mesh.work,
        }
    }
}

impl Delaunay<'_> {
    /// [`Delaunay::mesh`] for points of `dimension` coordinates each, one after another.
    ///
    /// ```
    /// let corner = |i: u8| [i % 2, i / 2 % 2, i / 4 % 2, i / 8].map(f64::from);
    /// let hypercube: Vec<f64> = (0..16).flat_map(corner).collect();
    /// let mesh = delamina::Delaunay::new().mesh_rows(&hypercube, 4)?.result;
    /// assert_eq!(mesh.cells.len() / mesh.corners, 24);
    /// # Ok::<(), delamina::BuildError>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Delaunay::mesh`], the dimension is not from 2 to 6, or the last row is short.
    pub fn mesh_rows(
        &self,
        coordinates: &[f64],
        dimension: usize,
    ) -> Result<Outcome<MeshRows>, BuildError> {
        in_dimension!(
            dimension,
            Ok(self.mesh(rows::<_, D>(coordinates)?)?.map(MeshRows::from))
        )
    }

    /// [`Delaunay::stream`] for points of `dimension` coordinates each. Above three dimensions it
    /// needs their flats.
    ///
    /// # Errors
    /// Those of [`Delaunay::stream`], the dimension is not from 3 to 6, or the last row is short.
    pub fn stream_rows(
        &self,
        coordinates: &[f64],
        dimension: usize,
        sink: &mut dyn FnMut(&[u32]) -> ControlFlow<()>,
    ) -> Result<Outcome<Streamed>, BuildError> {
        in_dimension!(
            dimension,
            Dimension::stream(self, rows::<_, D>(coordinates)?, sink)
        )
    }
}

/// [`FlatSet::from_labels`] for points of `dimension` coordinates.
///
/// # Errors
/// Those of `from_labels`, the dimension is not from 2 to 6, or the last row is short.
///
/// # Panics
/// If there is not one label for each point.
pub fn flats_of_rows(
    coordinates: &[f64],
    dimension: usize,
    labels: &[u32],
    most: usize,
) -> Result<FlatSet, InputError> {
    in_dimension!(
        dimension,
        FlatSet::from_labels(rows::<_, D>(coordinates)?, labels, most)
    )
}

/// [`check`](crate::check) for points of `dimension` coordinates, and cells and neighbours of one
/// more entry each.
///
/// # Errors
/// The first fault found.
pub fn check_rows(
    coordinates: &[f64],
    dimension: usize,
    cells: &[u32],
    neighbours: Option<&[u32]>,
    cover: Cover<'_>,
) -> Result<Verdict, Fault> {
    in_dimension!(dimension, {
        let neighbours = neighbours.map(rows).transpose()?;
        simplex_mesh::check::<D, N>(rows(coordinates)?, rows(cells)?, neighbours, cover)
    })
}

/// Orients `cells` positively, with their `neighbours` if there are any, and returns how many were
/// not.
///
/// # Errors
/// The dimension is not from 2 to 6.
#[doc(hidden)]
pub fn orient_rows(
    coordinates: &[f64],
    dimension: usize,
    cells: &mut [u32],
    neighbours: &mut [u32],
) -> Result<usize, InputError> {
    in_dimension!(dimension, {
        let (points, _) = coordinates.as_chunks();
        let (cells, _) = cells.as_chunks_mut();
        let (neighbours, _) = neighbours.as_chunks_mut();
        Ok(simplex_mesh::orient::<D, N>(points, cells, neighbours))
    })
}

/// [`duplicates`](crate::duplicates) for points of `dimension` coordinates.
///
/// # Errors
/// Those of `duplicates`, the dimension is not from 2 to 6, or the last row is short.
pub fn duplicates_of_rows(
    coordinates: &[f64],
    dimension: usize,
) -> Result<Vec<Duplicate>, InputError> {
    in_dimension!(
        dimension,
        Ok(site_order::Sites::of(rows::<_, D>(coordinates)?)?.duplicates)
    )
}

/// `flat` as rows of `WIDTH` entries. It is an error if the last is short.
fn rows<T, const WIDTH: usize>(flat: &[T]) -> Result<&[[T; WIDTH]], InputError> {
    match flat.as_chunks() {
        (rows, []) => Ok(rows),
        _ => Err(InputError::Ragged {
            len: flat.len(),
            width: WIDTH,
        }),
    }
}
