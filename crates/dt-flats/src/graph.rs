//! The edges of a flat's own Delaunay triangulation: the facets of its polytope of empty spheres,
//! and which meet.

use circle_space::Triangulated;
use geom_predicates::Span;
use geom_predicates::general::MAX_DIMENSION;
use rustc_hash::FxHashSet;
use simplex_mesh::{BuildError, Control, Mesh, RIM};

/// Sites on one flat, and for each those that it is joined to. In a plane they are in order around
/// it.
pub(crate) struct Graph<const D: usize> {
    points: Vec<[f64; D]>,
    edges: Edges,
}

impl<const D: usize> Graph<D> {
    /// The graph of distinct `points`, which span `dimension` dimensions, unless it takes more than
    /// `cells` cells.
    pub(crate) fn new(points: &[[f64; D]], dimension: usize, cells: u64) -> Option<Self> {
        // Further coordinates of zero change no test, and one builder then serves every space.
        let padded: Vec<_> = points
            .iter()
            .map(|p| std::array::from_fn(|k| *p.get(k).unwrap_or(&0.0)))
            .collect();
        let edges = Edges::new(&padded, dimension, &Control::default().max_cells(cells)).ok()?;
        Some(Self {
            points: points.to_vec(),
            edges,
        })
    }

    #[inline]
    pub(crate) fn star(&self, site: u32) -> &[u32] {
        self.edges.star(site)
    }
}

/// For lines and planes.
impl<const D: usize> Triangulated for Graph<D> {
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
        self.edges.hull.clone()
    }

    fn restricted(&self, sites: Vec<u32>) -> (Self, Vec<u32>) {
        let points: Vec<_> = sites.iter().map(|&site| self.point(site)).collect();
        let dimension = points.iter().copied().collect::<Span<D>>().dimension();
        (
            Self::new(&points, dimension, u64::MAX).expect("a part fits where the whole did"),
            sites,
        )
    }
}

type Padded = [f64; MAX_DIMENSION];

#[derive(Default)]
struct Edges {
    /// Where each site's star ends in `joined`.
    ends: Vec<usize>,
    joined: Vec<u32>,
    /// On a line or a plane, the sites at which the hull turns, in order.
    hull: Vec<u32>,
}

impl Edges {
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
        let start = site
            .checked_sub(1)
            .map_or(0, |before| self.ends[before as usize]);
        &self.joined[start..self.ends[site as usize]]
    }

    fn of_line(points: &[Padded]) -> Self {
        let mut along: Vec<u32> = (0..points.len() as u32).collect();
        along.sort_by(|&a, &b| {
            points[a as usize]
                .partial_cmp(&points[b as usize])
                .expect("points are finite")
        });
        let mut hull: Vec<u32> = along
            .first()
            .into_iter()
            .chain(along.last())
            .copied()
            .collect();
        hull.dedup();
        Self {
            hull,
            ..Self::of_pairs(
                points.len(),
                along.windows(2).map(|pair| [pair[0], pair[1]]),
            )
        }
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

    fn of_plane(
        points: &[Padded],
        Mesh {
            cells, neighbours, ..
        }: &Mesh<3>,
    ) -> Self {
        // A star on the hull starts along it.
        let mut firsts = vec![RIM; points.len()];
        let mut on_hull = 0;
        for (cell, (corners, beside)) in (0..).zip(cells.iter().zip(neighbours)) {
            for (i, &site) in corners.iter().enumerate() {
                if beside[(i + 2) % 3] == RIM {
                    firsts[site as usize] = cell;
                    on_hull = site;
                } else if firsts[site as usize] == RIM {
                    firsts[site as usize] = cell;
                }
            }
        }
        let mut edges = Self::default();
        for (site, &first) in (0..).zip(&firsts) {
            let mut cell = first;
            while cell != RIM {
                let corners = cells[cell as usize];
                let after = 1 + corners
                    .iter()
                    .position(|&corner| corner == site)
                    .expect("the cell is at the site");
                edges.joined.push(corners[after % 3]);
                cell = neighbours[cell as usize][after % 3];
                edges
                    .joined
                    .extend((cell == RIM).then_some(corners[(after + 1) % 3]));
                cell = if cell == first { RIM } else { cell };
            }
            edges.ends.push(edges.joined.len());
        }
        Self {
            hull: edges.turns(points, on_hull),
            ..edges
        }
    }

    /// The sites at which a plane's hull turns, given a site on it.
    fn turns(&self, points: &[Padded], start: u32) -> Vec<u32> {
        let next = |site: &u32| Some(self.star(*site)[0]).filter(|&next| next != start);
        let turns = |site: &u32| {
            let star = self.star(*site);
            let corners =
                [star[star.len() - 1], *site, star[0]].map(|corner| points[corner as usize]);
            corners
                .into_iter()
                .collect::<Span<MAX_DIMENSION>>()
                .dimension()
                == 2
        };
        std::iter::successors(Some(start), next)
            .filter(turns)
            .collect()
    }
}
