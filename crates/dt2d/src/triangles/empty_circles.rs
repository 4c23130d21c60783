//! [`Triangles`] as input to the queries of `circle-space`.

use circle_space::Triangulated;
use geom_predicates::Point3;
use planar_map::VertexId;
use site_order::Sites;

use super::Triangles;
use super::row::{OuterEdge, row_of};
use crate::empty_circles::{redirect_to_input, turning_sites};

/// A site's number is its [`VertexId`].
impl Triangulated for Triangles {
    type Point = Point3;

    fn site_count(&self) -> usize {
        self.points.len()
    }

    #[inline]
    fn point(&self, site: u32) -> Point3 {
        self.points[site as usize]
    }

    #[inline]
    fn joined(&self, site: u32) -> impl Iterator<Item = u32> {
        self.star(VertexId::new(site))
            .map(|edge| self.head(edge).into())
    }

    fn hull_corners(&self) -> Vec<u32> {
        let outer_rows = &self.rows[self.face_count..];
        let Some(first) = outer_rows.first().map(OuterEdge::of_row) else {
            // There are no edges, and so at most one site.
            return (0..self.points.len() as u32).collect();
        };
        if self.face_count == 0 {
            // The outer face starts at one end of the line, and turns back at the other.
            let first_back = OuterEdge::of_row(&outer_rows[outer_rows.len() / 2]);
            return vec![first.origin, first_back.origin];
        }

        let mut hull = Vec::with_capacity(outer_rows.len());
        let mut edge = first;
        for _ in outer_rows {
            hull.push(edge.head);
            edge = OuterEdge::of_row(&self.rows[row_of(edge.next)]);
        }
        // The outer face runs clockwise.
        hull.reverse();
        turning_sites(&hull, |site| self.axis.project(self.points[site as usize]))
    }

    fn restricted(&self, sites: Vec<u32>) -> (Self, Vec<u32>) {
        // Ascending numbers are already in curve order.
        let sites = Sites {
            order: sites,
            duplicates: Vec::new(),
        };
        let mut part = Self::of_sites(&self.points, sites, self.axis)
            .expect("a sample of the sites fits in the memory that their build gave back");
        let sites_in_whole = redirect_to_input(&mut part.indices, &self.indices);
        (part, sites_in_whole)
    }
}
