//! Making a [`Locator`], and asking it where points are.

use std::array::from_fn;
use std::borrow::Cow;
use std::sync::OnceLock;

use simplex_mesh::{MeshView, RIM};
use site_order::bounding_box;

use crate::query::Tolerance;
use crate::rounding::ROUNDING;
use crate::walk::Cursor;
use crate::{Location, Locator, Query, QueryError, bulk};

impl<'a, const D: usize, const N: usize> Locator<'a, D, N> {
    /// For `cells` that fill the convex hull of their corners, as those of a Delaunay triangulation
    /// do.
    ///
    /// `neighbours` has the cell opposite each corner, or [`RIM`].
    ///
    /// # Errors
    /// A point is not finite, or an index is out of range.
    pub fn of_hull(
        points: impl Into<Cow<'a, [[f64; D]]>>,
        cells: impl Into<Cow<'a, [[u32; N]]>>,
        neighbours: impl Into<Cow<'a, [[u32; N]]>>,
    ) -> Result<Self, QueryError> {
        let locator = Self::of_region(points, cells, neighbours)?;
        Ok(Self {
            is_convex: !locator.neighbours.is_empty(),
            ..locator
        })
    }

    /// For `cells` that cover any shape: with holes, in pieces, or overlapping. `neighbours` may be
    /// empty.
    ///
    /// # Errors
    /// As for [`Locator::of_hull`].
    pub fn of_region(
        points: impl Into<Cow<'a, [[f64; D]]>>,
        cells: impl Into<Cow<'a, [[u32; N]]>>,
        neighbours: impl Into<Cow<'a, [[u32; N]]>>,
    ) -> Result<Self, QueryError> {
        let points = points.into();
        let cells = cells.into();
        let neighbours = neighbours.into();
        site_order::check(&points)?;
        check_indices(points.len(), &cells, &neighbours)?;

        let bounds @ [low, high] = bounding_box(points.iter().copied());
        let rounding =
            from_fn(|k| (ROUNDING * low[k].abs().max(high[k].abs())).max(f64::MIN_POSITIVE));
        Ok(Self {
            points,
            cells,
            neighbours,
            is_convex: false,
            bounds,
            rounding,
            widest_rounding: rounding.into_iter().fold(0.0, f64::max),
            samples: OnceLock::new(),
            interior: OnceLock::new(),
            tree: OnceLock::new(),
        })
    }

    /// For the view of any mesh. This is [`Locator::of_region`], so it assumes nothing of the
    /// shape.
    ///
    /// # Errors
    /// As for [`Locator::of_hull`].
    pub fn of_view(view: MeshView<'a, D, N>) -> Result<Self, QueryError> {
        Self::of_region(view.points, view.cells, view.neighbours.unwrap_or_default())
    }

    /// Makes walls of these `facets`, such as breaklines. [Natural neighbours](Locator::natural) do
    /// not see through a wall.
    #[must_use]
    pub fn with_walls(mut self, facets: &[[u32; D]]) -> Self {
        if facets.is_empty() {
            return self;
        }
        let sorted = |mut facet: [u32; D]| {
            facet.sort_unstable();
            facet
        };
        let mut walls: Vec<_> = facets.iter().copied().map(sorted).collect();
        walls.sort_unstable();

        // A wall is stored as rim. The mesh may go on beyond it, so it does not count as convex.
        for cell in 0..self.neighbours.len() {
            for opposite in 0..N {
                let facet = from_fn(|i| self.cells[cell][(opposite + 1 + i) % N]);
                if self.neighbours[cell][opposite] != RIM
                    && walls.binary_search(&sorted(facet)).is_ok()
                {
                    self.neighbours.to_mut()[cell][opposite] = RIM;
                    self.is_convex = false;
                }
            }
        }
        self
    }

    /// Where `p` is, unless it is outside or not finite. For many points, [`Locator::locate_all`]
    /// is faster.
    pub fn locate(&self, p: [f64; D]) -> Option<Location<N>> {
        self.find(&mut Cursor::default(), p, Tolerance::Rounding)
    }

    /// Where each of `queries` is.
    ///
    /// # Errors
    /// The tolerance is negative, the control said to stop, or the memory is full.
    pub fn locate_all(
        &self,
        queries: &[[f64; D]],
        query: &Query,
    ) -> Result<Vec<Option<Location<N>>>, QueryError> {
        query.check()?;
        bulk::answer(queries, 1, None, &query.control, |cursor, p, answer| {
            answer[0] = self.find(cursor, p, query.tolerance);
        })
    }

    /// The cell of each of `queries`, or [`RIM`].
    ///
    /// # Errors
    /// As for [`Locator::locate_all`].
    pub fn find_cells(&self, queries: &[[f64; D]], query: &Query) -> Result<Vec<u32>, QueryError> {
        query.check()?;
        bulk::answer(queries, 1, RIM, &query.control, |cursor, p, answer| {
            if let Some(location) = self.find(cursor, p, query.tolerance) {
                answer[0] = location.cell;
            }
        })
    }

    /// How many cells there are.
    #[doc(hidden)]
    pub fn cell_count(&self) -> usize {
        self.cells.len()
    }
}

fn check_indices<const N: usize>(
    points: usize,
    cells: &[[u32; N]],
    neighbours: &[[u32; N]],
) -> Result<(), QueryError> {
    let has_bad_corner = |cell: &[u32; N]| cell.iter().any(|&corner| corner as usize >= points);
    let has_bad_neighbour = |(cell, around): (usize, &[u32; N])| {
        let is_another_cell = |far: u32| far as usize != cell && (far as usize) < cells.len();
        !around.iter().all(|&far| far == RIM || is_another_cell(far))
    };
    if let Some(cell) = cells.iter().position(has_bad_corner) {
        return Err(QueryError::NoSuchCorner { cell });
    }
    if let Some(cell) = neighbours.iter().enumerate().position(has_bad_neighbour) {
        return Err(QueryError::NoSuchNeighbour { cell });
    }
    if !neighbours.is_empty() && neighbours.len() != cells.len() {
        return Err(QueryError::NoSuchNeighbour {
            cell: neighbours.len().min(cells.len()),
        });
    }
    Ok(())
}
