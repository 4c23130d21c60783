//! The vertices, regions and ridges of a diagram, from the cells, sites and edges of a
//! triangulation.
//!
//! | In the triangulation | In the diagram |
//! |---|---|
//! | The cells of one sphere | A vertex, at the sphere's centre |
//! | A site | A *region*: the places that are nearest to it |
//! | An edge | A *ridge*, between the regions of its two sites |
//!
//! A region or a ridge has the vertices of the cells at its site or edge. An edge that is there
//! only to break a tie has a ridge without area, which is left out.

use geom_predicates::rows::{in_sphere, orientation};
use simplex_mesh::{BuildError, Control, RIM};

use crate::Lists;
use crate::triangulation::{BATCH, Triangulation, circumcentres};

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

impl Dual {
    /// The dual of `mesh`.
    ///
    /// # Errors
    /// The control said to stop.
    pub fn new(mesh: Triangulation<'_>, control: &Control) -> Result<Self, BuildError> {
        let spheres = mesh.spheres();
        let builder = Builder {
            mesh,
            vertex_of: spheres.of_cell,
            stars: mesh.stars(),
        };
        let mut dual = Self {
            vertices: circumcentres(mesh.points, &spheres.first_cells),
            ..Self::default()
        };

        // Each batch of sites lists its regions and ridges on its own. They are joined in order.
        let count = mesh.points.count() as u32;
        let dual_of_batch = |first: u32| -> Result<Self, BuildError> {
            control.report(0, Some(f64::from(first) / f64::from(count)))?;
            let mut part = Self::default();
            for site in first..count.min(first + BATCH as u32) {
                builder.add_site(site, &mut part);
            }
            Ok(part)
        };
        for part in work_share::map((0..count).step_by(BATCH), dual_of_batch) {
            dual.append(part?);
        }
        Ok(dual)
    }

    /// Appends the regions and ridges of `part`.
    fn append(&mut self, part: Self) {
        for region in part.regions.iter() {
            self.regions.push(region);
        }
        for ridge in part.ridges.iter() {
            self.ridges.push(ridge);
        }
        self.ridge_sites.extend(part.ridge_sites);
    }
}

struct Builder<'a> {
    mesh: Triangulation<'a>,
    /// For each cell, its vertex in the diagram.
    vertex_of: Vec<u32>,
    /// For each point, the cells that have it for a corner.
    stars: Lists,
}

/// A cell at the edge from some site to the site `head`. Sorting brings together the cells of an
/// edge.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct EdgeUse {
    head: u32,
    cell: u32,
}

impl Builder<'_> {
    /// Adds the region of `site`, and its ridges with the greater sites.
    fn add_site(&self, site: u32, dual: &mut Dual) {
        let mut cells = self.stars.get(site as usize).to_vec();
        let mut edges = Vec::new();
        for &cell in &cells {
            for &head in self.mesh.corners(cell) {
                if head > site {
                    edges.push(EdgeUse { head, cell });
                }
            }
        }
        edges.sort_unstable();

        let mut vertices = Vec::new();
        self.list_vertices(&[site], &mut cells, &mut vertices);
        dual.regions.push(&vertices);

        for uses in edges.chunk_by(|a, b| a.head == b.head) {
            let sites = [site, uses[0].head];
            cells.clear();
            cells.extend(uses.iter().map(|edge| edge.cell));
            self.list_vertices(&sites, &mut cells, &mut vertices);

            // Only where some cells share a vertex can the ridge lack area.
            let finite_count = vertices.iter().filter(|&&vertex| vertex != RIM).count();
            let has_ties = finite_count < cells.len();
            if has_ties && self.is_diagonal(sites, &cells) {
                continue;
            }
            dual.ridge_sites.push(sites);
            dual.ridges.push(&vertices);
        }
    }

    /// Lists the `vertices` of the part of the diagram that is nearest to all of `sites`, which are
    /// corners of just these `cells`.
    fn list_vertices(&self, sites: &[u32], cells: &mut [u32], vertices: &mut Vec<u32>) {
        // A region in the plane and a ridge in space are polygons, whose vertices have an order.
        // Either way, the cells of one vertex end up next to each other.
        let mesh = self.mesh;
        let is_polygon = sites.len() + 2 == mesh.corners_per_cell();
        if is_polygon && !cells.is_empty() {
            mesh.order_around(sites, cells);
            if sites.len() == 1 && mesh.runs_clockwise(sites[0], cells) {
                cells.reverse();
            }
        } else {
            cells.sort_unstable_by_key(|&cell| self.vertex_of[cell as usize]);
        }

        vertices.clear();
        let is_unbounded = cells
            .iter()
            .any(|&cell| mesh.rim_facets(cell, sites).next().is_some());
        if is_unbounded {
            vertices.push(RIM);
        }
        vertices.extend(cells.iter().map(|&cell| self.vertex_of[cell as usize]));

        // A closed polygon may start among the cells of one vertex, and so end with it too.
        vertices.dedup();
        if vertices.len() > 1 && vertices.first() == vertices.last() {
            vertices.pop();
        }
    }

    /// Whether the edge between two `sites` is there only to break a tie, so that their ridge has
    /// no area.
    ///
    /// That is so if some third site is on the spheres of all the edge's `cells`, and on the planes
    /// of all its facets of the rim. The whole ridge is then as near to the third site as to these.
    fn is_diagonal(&self, sites: [u32; 2], cells: &[u32]) -> bool {
        let corners = cells.iter().flat_map(|&cell| self.mesh.corners(cell));
        let mut thirds: Vec<u32> = corners
            .copied()
            .filter(|corner| !sites.contains(corner))
            .collect();
        thirds.sort_unstable();
        thirds.dedup();

        let ties_in_all = |third: u32| cells.iter().all(|&cell| self.ties_in(cell, sites, third));
        thirds.into_iter().any(ties_in_all)
    }

    /// Whether `third` is on the sphere of `cell`, and on the plane of each of its facets that is
    /// on the rim and has both `sites`.
    fn ties_in(&self, cell: u32, sites: [u32; 2], third: u32) -> bool {
        let points = self.mesh.points;
        let corners = self.mesh.corners(cell);
        let is_on_sphere = corners.contains(&third)
            || in_sphere(&points.gather(corners), points.get(third)).is_zero();
        let is_on_plane = |opposite: u32| {
            let facet = corners.iter().filter(|&&corner| corner != opposite);
            orientation(&points.gather(facet.chain([&third]))).is_zero()
        };
        is_on_sphere && self.mesh.rim_facets(cell, &sites).all(is_on_plane)
    }
}
