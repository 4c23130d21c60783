//! A [`Triangulation`] as input to the queries of `circle-space`, which reads it as the structure
//! of U_S, the set of the circles that are empty of sites.

use circle_space::Triangulated;
use geom_predicates::{Point2, Point3, orient2d};
use planar_map::VertexId;
use simplex_mesh::Control;
use site_order::Sites;

use crate::Triangulation;
use crate::triangulation::in_space;

/// A site's number is its [`VertexId`].
impl<const D: usize> Triangulated for Triangulation<D> {
    type Point = Point3;

    fn site_count(&self) -> usize {
        self.points.len()
    }

    #[inline]
    fn point(&self, site: u32) -> Point3 {
        in_space(self.points[site as usize])
    }

    #[inline]
    fn joined(&self, site: u32) -> impl Iterator<Item = u32> {
        self.map
            .star(VertexId::new(site))
            .map(|edge| self.map.head(edge).into())
    }

    fn hull_corners(&self) -> Vec<u32> {
        let hull: Vec<u32> = self.hull().into_iter().map(u32::from).collect();
        match self.dimension() {
            2 => turning_sites(&hull, |site| {
                self.axis.project(Triangulated::point(self, site))
            }),
            1 => vec![hull[0], hull[hull.len() - 1]],
            _ => hull,
        }
    }

    fn restricted(&self, sites: Vec<u32>) -> (Self, Vec<u32>) {
        // Ascending numbers are already in curve order.
        let sites = Sites {
            order: sites,
            duplicates: Vec::new(),
        };
        let mut part = crate::build::build(&self.points, sites, self.axis, &Control::new())
            .expect("a sample of the sites fits in the memory that their build gave back");
        let sites_in_whole = redirect_to_input(&mut part.indices, &self.indices);
        (part, sites_in_whole)
    }
}

/// Replaces the `indices` of a part, which are sites of the whole, by the input indices of those
/// sites. Returns the old `indices`.
pub(crate) fn redirect_to_input(indices: &mut Vec<u32>, indices_of_whole: &[u32]) -> Vec<u32> {
    let inputs = indices
        .iter()
        .map(|&site| indices_of_whole[site as usize])
        .collect();
    std::mem::replace(indices, inputs)
}

/// The sites of a closed `hull` at which it does not go straight on.
pub(crate) fn turning_sites(hull: &[u32], point_of: impl Fn(u32) -> Point2) -> Vec<u32> {
    let mut corners = Vec::new();
    for (i, &site) in hull.iter().enumerate() {
        let before = hull[(i + hull.len() - 1) % hull.len()];
        let after = hull[(i + 1) % hull.len()];
        if !orient2d([point_of(before), point_of(site), point_of(after)]).is_zero() {
            corners.push(site);
        }
    }
    corners
}
