//! The edges of a flat's own Delaunay triangulation.
//!
//! The *star* of a site is the sites that it is joined to. In the space of spheres, each site is a
//! facet of the polytope of empty spheres, and its star is the facets that it meets.

use circle_space::Triangulated;
use geom_predicates::Span;
use geom_predicates::general::MAX_DIMENSION;
use rustc_hash::FxHashSet;
use simplex_mesh::{BuildError, Control, Mesh, RIM};

/// Sites on one flat, and their stars. In a plane, each star is in order around its site.
pub(crate) struct DelaunayGraph<const D: usize> {
    points: Vec<[f64; D]>,
    stars: Stars,
}

impl<const D: usize> DelaunayGraph<D> {
    /// The graph of distinct `points`, which span `dimension` dimensions, unless it takes more than
    /// `max_cells` cells.
    pub(crate) fn new(points: &[[f64; D]], dimension: usize, max_cells: u64) -> Option<Self> {
        // Further coordinates of zero change no test, and one builder then serves every space.
        let padded: Vec<_> = points
            .iter()
            .map(|p| std::array::from_fn(|k| *p.get(k).unwrap_or(&0.0)))
            .collect();
        let control = Control::default().max_cells(max_cells);
        let stars = Stars::new(&padded, dimension, &control).ok()?;
        Some(Self {
            points: points.to_vec(),
            stars,
        })
    }

    #[inline]
    pub(crate) fn star(&self, site: u32) -> &[u32] {
        self.stars.star(site)
    }
}

/// For lines and planes.
impl<const D: usize> Triangulated for DelaunayGraph<D> {
    type Point = [f64; D];

    fn site_count(&self) -> usize {
        self.points.len()
    }

    #[inline]
    fn point(&self, site: u32) -> [f64; D] {
        self.points[site as usize]
    }

    #[inline]
    fn joined(&self, site: u32) -> impl Iterator<Item = u32> {
        self.star(site).iter().copied()
    }

    fn hull_corners(&self) -> Vec<u32> {
        self.stars.hull.clone()
    }

    fn restricted(&self, sites: Vec<u32>) -> (Self, Vec<u32>) {
        let points: Vec<_> = sites.iter().map(|&site| self.point(site)).collect();
        let dimension = points.iter().copied().collect::<Span<D>>().dimension();
        let graph =
            Self::new(&points, dimension, u64::MAX).expect("a part fits where the whole did");
        (graph, sites)
    }
}

/// A point with zeros after its own coordinates.
type Padded = [f64; MAX_DIMENSION];

/// The stars of all sites, one after another.
#[derive(Default)]
struct Stars {
    /// Where each site's star ends in `joined`.
    ends: Vec<usize>,
    joined: Vec<u32>,
    /// On a line or a plane, the sites at which the hull turns, in order.
    hull: Vec<u32>,
}

impl Stars {
    fn new(points: &[Padded], dimension: usize, control: &Control) -> Result<Self, BuildError> {
        Ok(match dimension {
            0 | 1 => Self::of_line(points),
            2 => Self::of_plane(points, &dt_linear::insert_within(points, control)?),
            3 => Self::of_cells::<4>(points.len(), &dt_linear::insert_within(points, control)?),
            4 => Self::of_cells::<5>(points.len(), &dt_linear::insert_within(points, control)?),
            _ => Self::of_cells::<6>(points.len(), &dt_linear::insert_within(points, control)?),
        })
    }

    #[inline]
    fn star(&self, site: u32) -> &[u32] {
        let site = site as usize;
        let start = if site == 0 { 0 } else { self.ends[site - 1] };
        &self.joined[start..self.ends[site]]
    }

    fn of_line(points: &[Padded]) -> Self {
        // Along a line, the lexicographic order is the order of the points.
        let mut along: Vec<u32> = (0..points.len() as u32).collect();
        along.sort_by(|&a, &b| {
            points[a as usize]
                .partial_cmp(&points[b as usize])
                .expect("points are finite")
        });

        let pairs = along.windows(2).map(|pair| [pair[0], pair[1]]);
        let mut stars = Self::of_pairs(points.len(), pairs);
        stars.hull = match along[..] {
            [first, .., last] => vec![first, last],
            _ => along,
        };
        stars
    }

    fn of_cells<const N: usize>(count: usize, mesh: &Mesh<N>) -> Self {
        let mut pairs = FxHashSet::default();
        for mut cell in mesh.cells.iter().copied() {
            cell.sort_unstable();
            for i in 1..N {
                pairs.extend(cell[..i].iter().map(|&lesser| [lesser, cell[i]]));
            }
        }
        Self::of_pairs(count, pairs.into_iter())
    }

    /// The stars of `count` sites, given each edge once.
    fn of_pairs(count: usize, pairs: impl Iterator<Item = [u32; 2]>) -> Self {
        let mut arcs: Vec<_> = pairs.flat_map(|[a, b]| [[a, b], [b, a]]).collect();
        arcs.sort_unstable();
        let ends = (0..count as u32)
            .map(|site| arcs.partition_point(|arc| arc[0] <= site))
            .collect();
        Self {
            ends,
            joined: arcs.iter().map(|arc| arc[1]).collect(),
            hull: Vec::new(),
        }
    }

    /// The stars of a plane, each counterclockwise. One on the hull starts and ends along the hull.
    fn of_plane(points: &[Padded], mesh: &Mesh<3>) -> Self {
        // Any triangle at a site will do to start from, unless the site is on the hull. There it
        // must be the one whose side from the site to the next corner is on the hull.
        let mut first_cells = vec![None; points.len()];
        let mut hull_site = 0;
        for (cell, (corners, beside)) in (0..).zip(mesh.cells.iter().zip(&mesh.neighbours)) {
            for (i, &site) in corners.iter().enumerate() {
                let first_cell = &mut first_cells[site as usize];
                if beside[(i + 2) % 3] == RIM {
                    *first_cell = Some(cell);
                    hull_site = site;
                } else if first_cell.is_none() {
                    *first_cell = Some(cell);
                }
            }
        }

        let mut stars = Self::default();
        for (site, first_cell) in (0..).zip(first_cells) {
            if let Some(first_cell) = first_cell {
                stars.push_around(mesh, site, first_cell);
            }
            stars.ends.push(stars.joined.len());
        }
        stars.hull = stars.hull_corners(points, hull_site);
        stars
    }

    /// Appends the star of `site`, by turning from `first_cell` until that or the hull is reached.
    fn push_around(&mut self, mesh: &Mesh<3>, site: u32, first_cell: u32) {
        let mut cell = first_cell;
        loop {
            let corners = mesh.cells[cell as usize];
            let own = corners
                .iter()
                .position(|&corner| corner == site)
                .expect("the cell is at the site");
            let next = (own + 1) % 3;
            self.joined.push(corners[next]);

            cell = mesh.neighbours[cell as usize][next];
            if cell == RIM {
                self.joined.push(corners[(own + 2) % 3]);
                return;
            }
            if cell == first_cell {
                return;
            }
        }
    }

    /// The sites at which a plane's hull turns, in order from the site `start` on it.
    fn hull_corners(&self, points: &[Padded], start: u32) -> Vec<u32> {
        let mut corners = Vec::new();
        let mut site = start;
        loop {
            let star = self.star(site);
            let next = star[0];
            let previous = star[star.len() - 1];
            let triple = [previous, site, next].map(|site| points[site as usize]);
            if Span::from_iter(triple).dimension() == 2 {
                corners.push(site);
            }
            if next == start {
                return corners;
            }
            site = next;
        }
    }
}
