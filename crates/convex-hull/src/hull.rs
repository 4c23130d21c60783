//! The convex hull, with only true corners for vertices, and its measures.

use geom_predicates::exact::Wide;
use geom_predicates::rows::{Hyperplane, area_vector, orientation, volume};
use planar_map::UnionFind;
use rustc_hash::FxHashMap;
use simplex_mesh::Control;

use crate::quickhull::{self, Facet, Space};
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
        let facets_of = |among: &[u32]| {
            Ok::<_, HullError>(quickhull::facets(
                &points,
                &points.simplex(among)?,
                among,
                control,
            )?)
        };
        let mut facets = facets_of(&Vec::from_iter(0..points.count() as u32))?;

        // A point may have been a corner when it was added, and lie within an edge or a face in the
        // end.
        let (mut vertices, has_others) = true_corners(points, &facets);
        if has_others {
            facets = facets_of(&vertices)?;
        }

        let (equations, area) = equations_and_area(points, &facets);
        let mut total = Wide::from(0.0);
        for facet in facets
            .iter()
            .filter(|facet| !facet.corners.contains(&vertices[0]))
        {
            total = total - volume(&points.gather(facet.corners.iter().chain(&vertices[..1])));
        }
        // So far a point beyond a facet made a positive cell as its last corner. From now on it
        // does so as its first.
        if dimension.is_multiple_of(2) {
            facets.iter_mut().for_each(Facet::turn_over);
        }
        if dimension == 2 {
            let next: FxHashMap<u32, u32> = facets
                .iter()
                .map(|side| (side.corners[0], side.corners[1]))
                .collect();
            vertices = std::iter::successors(Some(vertices[0]), |corner| Some(next[corner]))
                .take(facets.len())
                .collect();
        }
        Ok(Self {
            vertices,
            facets: facets
                .iter()
                .flat_map(|facet| &facet.corners)
                .copied()
                .collect(),
            neighbours: facets
                .iter()
                .flat_map(|facet| &facet.neighbours)
                .copied()
                .collect(),
            equations,
            volume: total.into(),
            area,
        })
    }
}

/// The corners of `facets` that are true corners of the hull, in ascending order, and whether there
/// are others.
fn true_corners(points: Points<'_>, facets: &[Facet]) -> (Vec<u32>, bool) {
    // A face is a set of facets on one hyperplane.
    let mut faces = UnionFind::new(facets.len());
    for (near, facet) in (0..).zip(facets) {
        for &far in facet.neighbours.iter().filter(|&&far| far > near) {
            let apex = facets[far as usize]
                .corners
                .iter()
                .find(|corner| !facet.corners.contains(corner));
            if orientation(&points.gather(facet.corners.iter().chain(apex))).is_zero() {
                faces.unite(near, far);
            }
        }
    }
    let mut incidences: Vec<(u32, u32)> = Vec::new();
    for (number, facet) in (0..).zip(facets) {
        let face = faces.find(number);
        incidences.extend(facet.corners.iter().map(|&corner| (corner, face)));
    }
    incidences.sort_unstable();
    incidences.dedup();
    let faces_at: FxHashMap<u32, &[(u32, u32)]> = incidences
        .chunk_by(|a, b| a.0 == b.0)
        .map(|own| (own[0].0, own))
        .collect();

    // The faces at a true corner meet there alone. At any other point they all hold some neighbour
    // of it too.
    let lies_in_all = |other: u32, corner: u32| {
        let others = faces_at[&other];
        faces_at[&corner]
            .iter()
            .all(|&(_, face)| others.binary_search(&(other, face)).is_ok())
    };
    let mut is_corner = vec![false; points.count()];
    for &corner in faces_at.keys() {
        is_corner[corner as usize] = true;
    }
    // Where each face is a single facet, all corners are true ones.
    if incidences.len() < facets.len() * points.dimension() {
        for facet in facets {
            for &corner in &facet.corners {
                if facet
                    .corners
                    .iter()
                    .any(|&other| other != corner && lies_in_all(other, corner))
                {
                    is_corner[corner as usize] = false;
                }
            }
        }
    }
    let corners: Vec<u32> = (0..points.count() as u32)
        .filter(|&point| is_corner[point as usize])
        .collect();
    let has_others = corners.len() < faces_at.len();
    (corners, has_others)
}

fn equations_and_area(points: Points<'_>, facets: &[Facet]) -> (Vec<f64>, f64) {
    let mut equations = Vec::with_capacity(facets.len() * (points.dimension() + 1));
    let mut total = 0.0;
    for facet in facets {
        let vector = area_vector(&points.gather(&facet.corners));
        let area = vector
            .iter()
            .fold(Wide::from(0.0), |sum, &x| sum + x * x)
            .sqrt();
        let normal = vector.iter().map(|&x| f64::from(x / area) + 0.0);
        let offset: f64 = normal
            .clone()
            .zip(points.get(facet.corners[0]))
            .map(|(n, x)| n * x)
            .sum();
        equations.extend(normal.chain([0.0 - offset]));
        total += f64::from(area);
    }
    (equations, total)
}
