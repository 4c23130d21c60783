//! Delaunay triangulations as the two sides of one hull: that of the points lifted to the
//! paraboloid.
//!
//! The lower side projects to the cells whose spheres hold no point, and the upper to those whose
//! spheres hold all. The other builders are much faster, so this serves where they do not reach:
//! the upper side, and more than six dimensions.

use geom_predicates::Sign;
use geom_predicates::rows::{in_sphere_with_ties, orientation};
use simplex_mesh::{Control, Duplicate};

use crate::facet::{Facet, compact, flat_corners, flat_neighbours};
use crate::quickhull::{self, Space};
use crate::{Hull, HullError, Points};

/// A point infinitely far above or below all others. It hides the side that is not wanted, and is
/// its facets' last corner.
const INFINITE: u32 = u32::MAX;

/// A side of the lifted hull.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The Delaunay triangulation, under the tie rule.
    Lower,
    /// The furthest-site Delaunay triangulation, whose corners are those of the points' convex
    /// hull.
    Upper,
}

/// The cells of one [`Side`]. The fields are as in a [`Mesh`](simplex_mesh::Mesh), but flat.
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "`Mesh` describes them")]
pub struct Lifted {
    pub cells: Vec<u32>,
    pub neighbours: Vec<u32>,
    pub duplicates: Vec<Duplicate>,
}

/// The points lifted to the paraboloid, together with [`INFINITE`]. No height is ever computed: the
/// tests on lifted points are tests on spheres.
struct Paraboloid<'a> {
    points: Points<'a>,
    side: Side,
}

impl Space for Paraboloid<'_> {
    type Plane = ();

    fn plane(&self, _: &[u32]) {}

    fn height(&self, (): &(), corners: &[u32], point: u32) -> Option<f64> {
        let finite = corners
            .iter()
            .chain([&point])
            .filter(|&&corner| corner != INFINITE);
        let gathered = self.points.gather(finite);
        let upward = |sign: Sign| {
            if self.side == Side::Lower {
                sign
            } else {
                -sign
            }
        };
        // The way to the infinite point is vertical, and a determinant with a vertical vector is
        // the determinant of the projections of its other vectors.
        let sign = if point == INFINITE {
            upward(orientation(&gathered))
        } else if corners.contains(&INFINITE) {
            -upward(orientation(&gathered))
        } else {
            let (cell, tested) = gathered.split_at(corners.len());
            -in_sphere_with_ties(cell, tested[0])
        };

        // Every point will be a vertex, so a scrambled order is as good as any.
        let scrambled = point.wrapping_mul(0x9e37_79b9);
        sign.is_positive().then_some(f64::from(scrambled))
    }
}

impl Lifted {
    /// Triangulates points of `dimension` coordinates each, one after another.
    ///
    /// # Errors
    /// As for [`Hull::new`].
    pub fn new(
        coordinates: &[f64],
        dimension: usize,
        side: Side,
        control: &Control,
    ) -> Result<Self, HullError> {
        let points = Points::new(coordinates, dimension)?;
        let (mut sites, duplicates) = first_occurrences(points);
        // On the way there may be more facets than there are cells in the end.
        let unlimited = control.clone().max_cells(simplex_mesh::MAX_CELLS);
        if side == Side::Upper {
            sites = hull_corners(points, &sites, &unlimited)?;
        }

        let mut simplex = points.simplex(&sites)?;
        simplex.push(INFINITE);
        let facets = quickhull::facets(&Paraboloid { points, side }, &simplex, &sites, &unlimited)?;
        let cells = compact(
            facets
                .into_iter()
                .map(|facet| project(points, facet))
                .collect(),
        );
        control.admit(cells.len() as u64)?;
        Ok(Self {
            cells: flat_corners(&cells),
            neighbours: flat_neighbours(&cells),
            duplicates,
        })
    }
}

/// Those of the `sites` that are true corners of their convex hull.
fn hull_corners(
    points: Points<'_>,
    sites: &[u32],
    control: &Control,
) -> Result<Vec<u32>, HullError> {
    let coordinates: Vec<f64> = sites
        .iter()
        .flat_map(|&site| points.get(site))
        .copied()
        .collect();
    let hull = Hull::new(&coordinates, points.dimension(), control)?;
    Ok(hull
        .vertices
        .iter()
        .map(|&corner| sites[corner as usize])
        .collect())
}

/// The positively oriented cell that a `facet` of the lifted hull projects to, if there is one.
fn project(points: Points<'_>, mut facet: Facet) -> Option<Facet> {
    if facet.corners.contains(&INFINITE) {
        return None;
    }
    match orientation(&points.gather(&facet.corners)) {
        // Points on one face of their own hull are lifted to a vertical wall, whose facets are no
        // cells.
        Sign::Zero => return None,
        Sign::Negative => facet.turn_over(),
        Sign::Positive => {}
    }
    Some(facet)
}

/// The first occurrence of each point, in lexicographic order, and the repeats.
fn first_occurrences(points: Points<'_>) -> (Vec<u32>, Vec<Duplicate>) {
    // The sort is stable, so the first of equal points is the one with the least index.
    let mut order = Vec::from_iter(0..points.count() as u32);
    order.sort_by(|&a, &b| {
        points
            .get(a)
            .partial_cmp(points.get(b))
            .expect("the points are finite")
    });

    let mut sites = Vec::new();
    let mut duplicates = Vec::new();
    for equal in order.chunk_by(|&a, &b| points.get(a) == points.get(b)) {
        let first = equal[0];
        sites.push(first);
        duplicates.extend(equal[1..].iter().map(|&index| Duplicate { index, first }));
    }
    duplicates.sort_unstable();
    (sites, duplicates)
}
