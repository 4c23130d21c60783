//! The types that are points, and what each dimension must supply.

use std::ops::ControlFlow;

use crate::{BuildError, Delaunay, Outcome, Streamed};

/// `[f64; D]`, for `D` from 2 to 6. Its mesh is a [`Mesh`](crate::Mesh) of `D + 1` corners.
pub trait Point: Dimension {}

impl<P: Dimension> Point for P {}

/// Takes cells of any number of corners.
pub(crate) type RowSink<'a> = &'a mut dyn FnMut(&[u32]) -> ControlFlow<()>;

/// What [`Point`] requires. It is not named outside the crate, so no other type can be one.
pub trait Dimension: Sized {
    /// The triangulation of such points.
    type Mesh;

    #[doc(hidden)]
    fn mesh(options: &Delaunay<'_>, points: &[Self]) -> Result<Outcome<Self::Mesh>, BuildError>;

    #[doc(hidden)]
    fn stream(
        options: &Delaunay<'_>,
        points: &[Self],
        sink: RowSink<'_>,
    ) -> Result<Outcome<Streamed>, BuildError>;
}
