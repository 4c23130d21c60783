//! The vertices, regions and ridges of a diagram, from the cells, sites and edges of a
//! triangulation.

use convex_hull::Points;
use geom_predicates::rows::{circumcentre, in_sphere, orientation};
use planar_map::UnionFind;
use simplex_mesh::{BuildError, Control, RIM};
use site_order::counting_sort;

use crate::Lists;

/// The cells or the sites of one task.
const BATCH: usize = 1 << 12;

/// A Delaunay triangulation, for the nearest sites or the furthest. The arrays are those of a mesh,
/// but flat.
#[derive(Clone, Copy)]
#[expect(missing_docs, reason = "`Mesh` describes them")]
pub struct Triangulation<'a> {
    pub points: Points<'a>,
    pub cells: &'a [u32],
    pub neighbours: &'a [u32],
}

/// A Voronoi diagram. In a list of vertices, a first one of [`RIM`] stands for infinity.
#[derive(Clone, Debug, Default)]
pub struct Dual {
    /// The coordinates of the vertices.
    pub vertices: Vec<f64>,
    /// The vertices of each point's region, which in the plane are counterclockwise. A point in no
    /// cell has none.
    pub regions: Lists,
    /// The two sites of each ridge, the lesser first.
    pub ridge_sites: Vec<[u32; 2]>,
    /// The vertices of each ridge. In space they are in their order around it.
    pub ridges: Lists,
}

/// The centres of the spheres of `cells`, one after another.
pub fn circumcentres(points: Points<'_>, cells: &[u32]) -> Vec<f64> {
    let width = points.dimension() + 1;
    let centres = |batch: &[u32]| {
        let mut coordinates = Vec::with_capacity(batch.len());
        for cell in batch.chunks(width) {
            coordinates.extend(circumcentre(&points.gather(cell)));
        }
        coordinates
    };
    work_share::map(cells.chunks(BATCH * width), centres).concat()
}

/// A triangulation, with the vertex of each cell and the cells at each site.
struct Builder<'a> {
    mesh: Triangulation<'a>,
    vertex_of: Vec<u32>,
    stars: Lists,
}

impl Dual {
    /// The dual of `mesh`.
    ///
    /// # Errors
    /// The control said to stop.
    pub fn new(mesh: Triangulation<'_>, control: &Control) -> Result<Self, BuildError> {
        let (vertex_of, first_cells) = mesh.spheres();
        let builder = Builder {
            mesh,
            vertex_of,
            stars: mesh.stars(),
        };
        let mut dual = Self {
            vertices: circumcentres(mesh.points, &first_cells),
            ..Self::default()
        };

        let count = mesh.points.count() as u32;
        let parts = work_share::map((0..count).step_by(BATCH), |first| {
            control.report(0, Some(f64::from(first) / f64::from(count)))?;
            let mut part = Self::default();
            for site in first..count.min(first + BATCH as u32) {
                builder.add_site(site, &mut part);
            }
            Ok::<_, BuildError>(part)
        });
        for part in parts {
            let part = part?;
            for region in part.regions.iter() {
                dual.regions.push(region);
            }
            for ridge in part.ridges.iter() {
                dual.ridges.push(ridge);
            }
            dual.ridge_sites.extend(part.ridge_sites);
        }
        Ok(dual)
    }
}

impl<'a> Triangulation<'a> {
    fn width(self) -> usize {
        self.points.dimension() + 1
    }

    fn corners(self, cell: u32) -> &'a [u32] {
        &self.cells[cell as usize * self.width()..][..self.width()]
    }

    /// Each corner of `cell`, with the neighbour opposite it.
    fn sides(self, cell: u32) -> impl Iterator<Item = (u32, u32)> + Clone {
        self.corners(cell).iter().copied().zip(
            self.neighbours[cell as usize * self.width()..]
                .iter()
                .copied(),
        )
    }

    /// The number of each cell's sphere, and the corners of one cell of each.
    fn spheres(self) -> (Vec<u32>, Vec<u32>) {
        let count = (self.cells.len() / self.width()) as u32;
        let ties = work_share::map((0..count).step_by(BATCH), |first| {
            let mut ties = Vec::new();
            for near in first..count.min(first + BATCH as u32) {
                let corners = self.points.gather(self.corners(near));
                for (_, far) in self.sides(near).filter(|&(_, far)| far < near) {
                    let (apex, _) = self
                        .sides(far)
                        .find(|side| side.1 == near)
                        .expect("neighbours name each other");
                    if in_sphere(&corners, self.points.get(apex)).is_zero() {
                        ties.push([near, far]);
                    }
                }
            }
            ties
        });
        let mut spheres = UnionFind::new(count as usize);
        for [near, far] in ties.into_iter().flatten() {
            spheres.unite(near, far);
        }

        let mut numbers = Vec::new();
        let mut first_cells = Vec::new();
        for cell in 0..count {
            let first = spheres.find(cell);
            if first == cell {
                numbers.push((first_cells.len() / self.width()) as u32);
                first_cells.extend_from_slice(self.corners(cell));
            } else {
                numbers.push(numbers[first as usize]);
            }
        }
        (numbers, first_cells)
    }

    /// The cells at each point.
    fn stars(self) -> Lists {
        let mut starts = vec![0; self.points.count() + 1];
        let mut items = vec![0; self.cells.len()];
        let place = |at: usize, (slot, _): (usize, &u32)| items[at] = (slot / self.width()) as u32;
        counting_sort(
            self.cells.iter().enumerate(),
            |item| *item.1 as usize,
            &mut starts[1..],
            place,
        );
        Lists {
            starts: starts.into_iter().map(|start| start as usize).collect(),
            items,
        }
    }

    /// The facets of the rim that belong to `cell` and have all these `sites`, each by the corner
    /// opposite.
    fn rim_facets(self, cell: u32, sites: &[u32]) -> impl Iterator<Item = u32> {
        self.sides(cell)
            .filter(|(corner, far)| *far == RIM && !sites.contains(corner))
            .map(|side| side.0)
    }

    /// Puts `cells` in their order around `hinge`, which is all but two of the corners of each. An
    /// open fan starts at the rim.
    fn order_around(self, hinge: &[u32], cells: &mut [u32]) {
        let ways = |cell: u32| {
            self.sides(cell)
                .filter(|side| !hinge.contains(&side.0))
                .map(|side| side.1)
        };
        let mut cell = cells
            .iter()
            .copied()
            .find(|&cell| ways(cell).any(|far| far == RIM))
            .unwrap_or(cells[0]);
        let mut previous = RIM;
        for place in cells {
            *place = cell;
            let next = ways(cell).find(|&far| far != previous).unwrap_or(RIM);
            previous = cell;
            cell = next;
        }
    }

    /// Whether `triangles`, which are in their order around `site`, run clockwise.
    fn runs_clockwise(self, site: u32, triangles: &[u32]) -> bool {
        let &[first, second, ..] = triangles else {
            return false;
        };
        let at = self
            .corners(first)
            .iter()
            .position(|&corner| corner == site)
            .expect("it is at the site");
        // In a positive triangle, the next one counterclockwise around a corner is opposite the
        // next corner.
        self.neighbours[3 * first as usize + (at + 1) % 3] != second
    }
}

impl Builder<'_> {
    /// Adds the region of `site`, and its ridges with the greater sites.
    fn add_site(&self, site: u32, dual: &mut Dual) {
        let mut cells = self.stars.get(site as usize).to_vec();
        let mut edges: Vec<[u32; 2]> = Vec::new();
        for &cell in &cells {
            edges.extend(
                self.mesh
                    .corners(cell)
                    .iter()
                    .filter(|&&other| other > site)
                    .map(|&other| [other, cell]),
            );
        }
        edges.sort_unstable();

        let mut vertices = Vec::new();
        self.dual_of(&[site], &mut cells, &mut vertices);
        dual.regions.push(&vertices);
        for around in edges.chunk_by(|a, b| a[0] == b[0]) {
            let sites = [site, around[0][0]];
            cells.clear();
            cells.extend(around.iter().map(|edge| edge[1]));
            self.dual_of(&sites, &mut cells, &mut vertices);
            let has_ties = vertices.iter().filter(|&&vertex| vertex != RIM).count() < cells.len();
            if !(has_ties && self.is_diagonal(sites, &cells)) {
                dual.ridge_sites.push(sites);
                dual.ridges.push(&vertices);
            }
        }
    }

    /// Lists the `vertices` of the part of the diagram that is nearest to all of `sites`, which are
    /// corners of just these `cells`.
    fn dual_of(&self, sites: &[u32], cells: &mut [u32], vertices: &mut Vec<u32>) {
        let mesh = self.mesh;
        if sites.len() + 2 == mesh.width() && !cells.is_empty() {
            mesh.order_around(sites, cells);
            if sites.len() == 1 && mesh.runs_clockwise(sites[0], cells) {
                cells.reverse();
            }
        } else {
            cells.sort_unstable_by_key(|&cell| self.vertex_of[cell as usize]);
        }

        vertices.clear();
        if cells
            .iter()
            .any(|&cell| mesh.rim_facets(cell, sites).next().is_some())
        {
            vertices.push(RIM);
        }
        vertices.extend(cells.iter().map(|&cell| self.vertex_of[cell as usize]));
        vertices.dedup();
        if vertices.len() > 1 && vertices.first() == vertices.last() {
            vertices.pop();
        }
    }

    /// Whether the edge between two `sites` is there only to break a tie, so that their ridge has
    /// no area.
    ///
    /// That is so if some third site is on the spheres of all its `cells`, and on the planes of all
    /// its facets of the rim.
    fn is_diagonal(&self, sites: [u32; 2], cells: &[u32]) -> bool {
        let mesh = self.mesh;
        let ties_in = |third: u32, cell: u32| {
            let corners = mesh.corners(cell);
            let is_on_plane = |opposite: u32| {
                let facet = corners.iter().filter(|&&corner| corner != opposite);
                orientation(&mesh.points.gather(facet.chain([&third]))).is_zero()
            };
            (corners.contains(&third)
                || in_sphere(&mesh.points.gather(corners), mesh.points.get(third)).is_zero())
                && mesh.rim_facets(cell, &sites).all(is_on_plane)
        };
        let mut thirds: Vec<u32> = cells
            .iter()
            .flat_map(|&cell| mesh.corners(cell))
            .copied()
            .collect();
        thirds.sort_unstable();
        thirds.dedup();
        thirds
            .into_iter()
            .any(|third| !sites.contains(&third) && cells.iter().all(|&cell| ties_in(third, cell)))
    }
}
