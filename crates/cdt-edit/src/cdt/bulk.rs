//! Building the triangulation of many vertices at once, with the builder of `dt2d`.

use std::array::from_fn;

use dt2d::{Axis, BuildError, Control};
use planar_map::{GHOST, NO_SIDE, VertexId};

use super::Cdt;
use super::convert::side_at_slot;
use super::lexical::Lexical;

impl<const D: usize> Cdt<D> {
    /// The Delaunay triangulation of distinct `points` in curve order. The one at position i is
    /// vertex i + 1.
    ///
    /// # Errors
    /// They are not finite or not coplanar, the memory is full, or `control` ended the build.
    pub fn of_sites(
        points: impl ExactSizeIterator<Item = [f64; D]>,
        axis: Axis,
        control: &Control,
    ) -> Result<Self, BuildError> {
        let mut cdt = Self::new(axis);
        let count = points.len();
        cdt.make_room(count)?;
        for point in points {
            cdt.map.push_vertex(point);
        }
        cdt.attach_all(count, |site| VertexId::new(site as u32 + 1), control)?;
        Ok(cdt)
    }

    /// Makes room for `count` vertices and their triangles.
    pub(super) fn make_room(&mut self, count: usize) -> Result<(), BuildError> {
        // The spare eighth is not touched, and saves the first insertion from copying the arrays.
        let room = count + count / 8;
        self.map
            .try_reserve(room, 2 * room)
            .map_err(|_| BuildError::OutOfMemory)
    }

    /// Attaches the distinct vertices `vertex(0..count)`, given in curve order, to a triangulation
    /// that has had none.
    ///
    /// # Errors
    /// They are not finite or not coplanar, the memory is full, or `control` ended the build.
    pub(crate) fn attach_all(
        &mut self,
        count: usize,
        vertex: impl Fn(usize) -> VertexId + Sync,
        control: &Control,
    ) -> Result<(), BuildError> {
        let site = |i: usize| from_fn(|k| self.point(vertex(i)).get(k).copied().unwrap_or(0.0));
        let complex = dt2d::insert_sites(count, site, self.axis, control)?;
        self.attached = count;
        let Some(complex) = complex else {
            self.line = (0..count)
                .map(|i| (Lexical::new(self.place(vertex(i))), vertex(i)))
                .collect();
            return Ok(());
        };

        // The complex numbers the ghost 0, and site i as i + 1.
        let vertex_at = |corner: u32| match corner {
            0 => GHOST,
            _ => vertex(corner as usize - 1),
        };
        let row_for = |cell: usize| {
            if complex.dead[cell] {
                return ([GHOST; 3], [NO_SIDE; 3]);
            }
            let [a, b, c, _] = complex.corners[cell];
            let [bc, ca, ab, _] = complex.links[cell];
            let corners = [vertex_at(a), vertex_at(b), vertex_at(c)];
            let twins = [side_at_slot(ab), side_at_slot(bc), side_at_slot(ca)];
            (corners, twins)
        };
        self.map.load((0..complex.dead.len()).map(row_for));
        self.work = complex.status.work;
        Ok(())
    }
}
