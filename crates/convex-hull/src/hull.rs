//! The convex hull, with only true corners for vertices, and its measures.

use geom_predicates::exact::Wide;
use geom_predicates::rows::{Hyperplane, area_vector, orientation, volume};
use rustc_hash::FxHashMap;
use simplex_mesh::Control;

use crate::corners::true_corners;
use crate::facet::{Facet, flat_corners, flat_neighbours};
use crate::quickhull::{self, Space};
use crate::{HullError, Points};

/// The boundary of the convex hull of points with d coordinates. Arrays are flat, row by row.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hull {
    /// The points that are its corners: counterclockwise in the plane, and otherwise ascending.
    pub vertices: Vec<u32>,
    /// The d corners of each facet. They run counterclockwise in the plane, and in space as seen
    /// from outside.
    pub facets: Vec<u32>,
    /// For each facet, the facet opposite each corner.
    pub neighbours: Vec<u32>,
    /// For each facet, its outward unit normal n and then an offset b, so that n·x + b is the
    /// distance of x beyond it.
    pub equations: Vec<f64>,
    /// The volume, which in the plane is an area.
    pub volume: f64,
    /// The area of the boundary, which in the plane is a length.
    pub area: f64,
}

impl Space for Points<'_> {
    type Plane = Hyperplane;

    fn plane(&self, corners: &[u32]) -> Hyperplane {
        Hyperplane::through(&self.gather(corners))
    }

    #[inline]
    fn height(&self, plane: &Hyperplane, corners: &[u32], point: u32) -> Option<f64> {
        let (height, error) = plane.estimate(self.get(point));
        let is_beyond = if height.abs() > error {
            height > 0.0
        } else {
            orientation(&self.gather(corners.iter().chain([&point]))).is_positive()
        };
        is_beyond.then_some(height)
    }
}

impl Hull {
    /// The hull of points of `dimension` coordinates each, one after another. The control's limit
    /// is on the facets.
    ///
    /// # Errors
    /// The points are not finite or lie on one hyperplane, the dimension is not from 2 to 10, or
    /// `control` ended the build.
    pub fn new(
        coordinates: &[f64],
        dimension: usize,
        control: &Control,
    ) -> Result<Self, HullError> {
        let points = Points::new(coordinates, dimension)?;
        let indices = 0..points.count() as u32;
        let mut facets = facets_of(points, &Vec::from_iter(indices), control)?;

        // A point may have been a corner when it was added, and lie within an edge or a face in the
        // end. The hull is then built again without such points.
        let (mut vertices, has_others) = true_corners(points, &facets);
        if has_others {
            facets = facets_of(points, &vertices, control)?;
        }

        let (equations, area) = equations_and_area(points, &facets);
        let volume = enclosed_volume(points, &facets, vertices[0]);

        // So far a point beyond a facet makes a positive cell as its last corner. In the result, a
        // point inside the hull does so as its first corner. The two agree only in odd dimensions.
        if dimension.is_multiple_of(2) {
            for facet in &mut facets {
                facet.turn_over();
            }
        }
        if dimension == 2 {
            vertices = around_polygon(&facets, vertices[0]);
        }
        Ok(Self {
            vertices,
            facets: flat_corners(&facets),
            neighbours: flat_neighbours(&facets),
            equations,
            volume,
            area,
        })
    }
}

/// The facets of the hull of the points `among`.
fn facets_of(
    points: Points<'_>,
    among: &[u32],
    control: &Control,
) -> Result<Vec<Facet>, HullError> {
    let simplex = points.simplex(among)?;
    Ok(quickhull::facets(&points, &simplex, among, control)?)
}

/// The volume of the hull, as a sum of the cones from its corner `apex` to the facets.
fn enclosed_volume(points: Points<'_>, facets: &[Facet], apex: u32) -> f64 {
    let mut total = Wide::from(0.0);
    for facet in facets.iter().filter(|facet| !facet.corners.contains(&apex)) {
        // The apex is not beyond the facet, so the cone's signed volume is not positive.
        let cone = points.gather(facet.corners.iter().chain([&apex]));
        total = total - volume(&cone);
    }
    total.into()
}

/// The corners of a hull in the plane, in the order of its `sides`, from `first` on.
fn around_polygon(sides: &[Facet], first: u32) -> Vec<u32> {
    let next: FxHashMap<u32, u32> = sides
        .iter()
        .map(|side| (side.corners[0], side.corners[1]))
        .collect();
    let mut corners = Vec::with_capacity(sides.len());
    let mut corner = first;
    for _ in sides {
        corners.push(corner);
        corner = next[&corner];
    }
    corners
}

/// The [`Hull::equations`] of `facets`, and their total area.
fn equations_and_area(points: Points<'_>, facets: &[Facet]) -> (Vec<f64>, f64) {
    let mut equations = Vec::with_capacity(facets.len() * (points.dimension() + 1));
    let mut total_area = 0.0;
    for facet in facets {
        let vector = area_vector(&points.gather(&facet.corners));
        let mut square = Wide::from(0.0);
        for &x in &vector {
            square = square + x * x;
        }
        let area = square.sqrt();
        total_area += f64::from(area);

        // Adding to zero, and subtracting from it, turns -0 into 0.
        let start = equations.len();
        equations.extend(vector.iter().map(|&x| f64::from(x / area) + 0.0));
        let normal = &equations[start..];
        let corner = points.get(facet.corners[0]);
        let distance: f64 = normal.iter().zip(corner).map(|(n, x)| n * x).sum();
        equations.push(0.0 - distance);
    }
    (equations, total_area)
}
