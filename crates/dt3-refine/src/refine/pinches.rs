//! Makes the surface of each material a manifold, and that of all of them together.
//!
//! Refinement does so by itself where the domain is smooth and its detail is above the tolerance.
//! Elsewhere a material may meet itself at a vertex or along an edge: a *pinch*. The remedies, from
//! the mildest on:
//!
//! 1. Give a few cells there to a neighbouring material, if the surface stays within its bounds.
//! 2. Split the largest triangle there.
//! 3. Split the large cells there, so that what follows changes little.
//! 4. Give a few cells away, whatever that does to the surface.
//! 5. Give all the cells at the vertex to the material of the highest *rank* among them.
//!
//! The process ends, for three reasons. There is room for only so many points. Remedies 1 and 4 are
//! used only where they leave fewer pinches in all. Remedy 5 raises the rank of some cell, and no
//! later remedy may lower that again.

use geom_predicates::Point3;
use geom_predicates::vector::{between, distance, mean};
use simplex_mesh::BuildError;
use site_order::Sites;
use smallvec::SmallVec;

use super::insertion::{PointRole, SteinerPoint};
use super::refiner::Refiner;
use crate::goal::MIN_TRIANGLE_SINE;
use crate::simplex::{longest_square_edge, volume};
use crate::tetrahedra::{FIRST_VERTEX, Facet, IndexList, distinct};
use crate::{OUTSIDE, batches};

/// For remedy 2, a triangle's point must be this many of the least spacings from its corners.
const LARGE_TRIANGLE: f64 = 1.5;

/// For remedy 3, a cell's radius must be this many of the least spacings. Its point goes at three
/// quarters of that distance from the vertex.
const LARGE_CELL: f64 = 4.0;

/// Whether a change of material must keep the surface within its bounds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SurfaceBounds {
    Keep,
    Ignore,
}

/// Cells of one material that might be given to another.
type Group = SmallVec<[u32; 8]>;

impl Refiner<'_> {
    /// Mends pinches until there are none, and keeps the facets and the cells refined.
    pub(super) fn mend_pinches(&mut self) -> Result<(), BuildError> {
        // Set after a round in which no point found room, so that the next round does not try
        // again.
        let mut is_stuck = false;
        loop {
            let pinched = self.pinched_vertices()?;
            if pinched.is_empty() {
                return Ok(());
            }
            let before = self.changes;
            let mut wanted = Vec::new();
            for vertex in pinched {
                // The repair of an earlier vertex may have mended this one too.
                let star = self.mesh.star(vertex);
                if self.mesh.pinch_count(vertex, &star) == 0 {
                    continue;
                }

                // Try the remedies in their order.
                if self.relabel(vertex, &star, SurfaceBounds::Keep) {
                    continue;
                }
                if let Some(candidate) = self.splitting_point(vertex, &star)
                    && !is_stuck
                {
                    wanted.push((candidate, self.handle(candidate.near)));
                } else if !self.relabel(vertex, &star, SurfaceBounds::Ignore) {
                    self.unify(&star);
                }
            }
            // Insertion leaves cells without a material, so it waits until all the vertices have
            // been looked at.
            for (candidate, handle) in wanted {
                if self.exists(handle) {
                    self.insert(candidate)?;
                }
            }
            is_stuck = self.changes == before;
            self.refine_cells()?;
        }
    }

    /// The vertices that are pinched. All others have `may_be_pinched` cleared.
    fn pinched_vertices(&mut self) -> Result<Vec<u32>, BuildError> {
        let mut suspects = Vec::new();
        for (vertex, state) in (0..).zip(&mut self.vertices).skip(FIRST_VERTEX as usize) {
            if state.may_be_pinched && state.has_had_interface {
                suspects.push(vertex);
            }
            state.may_be_pinched = false;
        }

        // In the order of a space-filling curve, each vertex finds most of its cells in the cache.
        let suspects = Sites::among(suspects, |vertex| self.mesh.point(vertex)).order;
        let pinched = batches::filter(&suspects, self.control, |vertex| {
            self.mesh.is_pinched(vertex)
        })?;
        for &vertex in &pinched {
            self.vertices[vertex as usize].may_be_pinched = true;
        }
        Ok(pinched)
    }

    /// The point of remedy 2 or 3, if there is room for one.
    fn splitting_point(&self, vertex: u32, star: &[u32]) -> Option<SteinerPoint> {
        let spacing = self.goal.spacing;
        let origin = self.mesh.point(vertex);
        // The distance of a point from the vertex, in least spacings.
        let reach = |point: Point3| distance(point, origin) / spacing;

        // Remedy 2: the largest triangle is the one whose surface centre is farthest away.
        let split_of = |facet: Facet| {
            let crossing = self.surface_centre(facet)?;
            Some(SteinerPoint::on_surface(crossing, facet.cell(), spacing))
        };
        let splits = self.mesh.fan(vertex, star).filter_map(split_of);
        let farthest = splits.max_by(|a, b| reach(a.point).total_cmp(&reach(b.point)));
        if let Some(candidate) = farthest
            && reach(candidate.point) > LARGE_TRIANGLE
        {
            return Some(candidate);
        }

        // Remedy 3: a point on the way to the centre of the largest cell.
        let radius_of = |cell: u32| reach(self.centre(cell));
        let cells = star.iter().copied();
        let near = cells.max_by(|&a, &b| radius_of(a).total_cmp(&radius_of(b)))?;
        let radius = radius_of(near);
        let point = between(origin, self.centre(near), 0.75 * LARGE_CELL / radius);
        (radius > LARGE_CELL).then_some(SteinerPoint {
            point,
            near,
            clearance: spacing,
            role: PointRole::Forced,
        })
    }

    /// Remedies 1 and 4: gives away the smallest group of cells at `vertex` that leaves fewer
    /// pinches, and says whether there was one.
    fn relabel(&mut self, vertex: u32, star: &[u32], bounds: SurfaceBounds) -> bool {
        let pinches = self.mesh.pinch_count(vertex, star);
        for group in self.groups(vertex, star) {
            let own = self.mesh.material(group[0]);
            let facets = group
                .iter()
                .flat_map(|&cell| self.mesh.facets_at(cell, vertex));
            let neighbours = distinct(facets.map(|facet| self.mesh.material_beyond(facet)));
            for material in neighbours {
                if material == own || !group.iter().all(|&cell| self.may_have(cell, material)) {
                    continue;
                }

                // Make the change on trial, measure it, and take it back.
                self.write_material(&group, material);
                let helps_here = self.mesh.pinch_count(vertex, star) < pinches
                    && (bounds == SurfaceBounds::Ignore || self.is_within_bounds(&group));
                if !helps_here {
                    self.write_material(&group, own);
                    continue;
                }
                let pinches_after = self.pinches_around(&group);
                self.write_material(&group, own);

                // The change must not just move the pinch to another corner of the group.
                if pinches_after < self.pinches_around(&group) {
                    self.set_material(&group, material);
                    return true;
                }
            }
        }
        false
    }

    /// Remedy 5: gives all of `star` to the material of the highest rank in it.
    fn unify(&mut self, star: &[u32]) {
        let materials = star.iter().map(|&cell| self.mesh.material(cell));
        let highest = materials
            .max_by_key(|&material| self.rank(material))
            .unwrap_or(OUTSIDE);
        self.set_material(star, highest);
        for &cell in star {
            self.cells[cell as usize].is_forced = true;
        }
    }

    /// Orders the materials by their sizes, and then by their numbers. The bits of a positive float
    /// sort as the float does.
    ///
    /// Any cell may be given to a material of a higher rank, since that allows at least its size.
    fn rank(&self, material: u32) -> (u64, u32) {
        (self.goal.size(material).to_bits(), material)
    }

    /// Whether `cell` may be given to `material`.
    fn may_have(&self, cell: u32, material: u32) -> bool {
        if self.rank(material) > self.rank(self.mesh.material(cell)) {
            return true;
        }

        // Remedy 5 is never undone, and the cells at the far box stay outside.
        let corners = self.mesh.corners(cell);
        let longest = longest_square_edge(self.mesh.points(corners));
        !self.cells[cell as usize].is_forced
            && corners.iter().all(|&corner| corner >= FIRST_VERTEX)
            && longest <= self.goal.size(material).powi(2)
    }

    /// Whether the surface is within its bounds around `group`, which has just been given its
    /// material.
    fn is_within_bounds(&self, group: &[u32]) -> bool {
        let is_sound = |facet: Facet| {
            let patch = self.mesh.patch(facet);
            !self.mesh.is_interface(facet)
                || (self.goal.is_well_shaped(patch, MIN_TRIANGLE_SINE)
                    && self.goal.is_close(patch)
                    && self.goal.are_close(patch, patch.corners))
        };
        group.iter().all(|&cell| {
            let centroid = mean(self.mesh.cell_points(cell));
            Facet::all(cell).into_iter().all(is_sound)
                && self.goal.oracle.is_near(centroid, self.mesh.material(cell))
        })
    }

    /// The groups that might be given away at `vertex`, least first: single cells, and components
    /// of one material around the vertex or around one of its edges.
    fn groups(&self, vertex: u32, star: &[u32]) -> Vec<Group> {
        let mut groups: Vec<Group> = star
            .iter()
            .map(|&cell| Group::from_slice(&[cell]))
            .collect();
        groups.extend(self.components(star));

        // A neighbour is listed once for each triangle on the edge from the vertex to it.
        let fan = self.mesh.fan(vertex, star);
        let mut neighbours: IndexList = fan.flat_map(|facet| self.mesh.triangle(facet)).collect();
        neighbours.sort_unstable();
        for repeats in neighbours.chunk_by(|a, b| a == b) {
            let neighbour = repeats[0];
            // An edge with two or three triangles is no pinch.
            if repeats.len() <= 3 || neighbour == vertex {
                continue;
            }
            let has_edge = |cell: &u32| self.mesh.corners(*cell).contains(&neighbour);
            let around_edge: IndexList = star.iter().copied().filter(has_edge).collect();
            groups.extend(self.components(&around_edge));
        }

        let size = |&cell: &u32| volume(self.mesh.cell_points(cell)).abs();
        groups.sort_by_cached_key(|group| group.iter().map(size).sum::<f64>().to_bits());
        groups
    }

    /// The components into which the facets between materials cut `cells`, except single cells.
    fn components(&self, cells: &[u32]) -> Vec<Group> {
        let mut unvisited = IndexList::from_slice(cells);
        let mut components = Vec::new();
        while let Some(first) = unvisited.pop() {
            let mut component = Group::from_slice(&[first]);
            let mut next = 0;
            while let Some(&cell) = component.get(next) {
                for facet in Facet::all(cell) {
                    if self.mesh.is_interface(facet) {
                        continue;
                    }
                    let beyond = self.mesh.cell_beyond(facet);
                    if let Some(place) = unvisited.iter().position(|&other| other == beyond) {
                        component.push(unvisited.swap_remove(place));
                    }
                }
                next += 1;
            }
            if component.len() > 1 {
                components.push(component);
            }
        }
        components
    }

    /// The pinches at all the corners of `group`.
    fn pinches_around(&self, group: &[u32]) -> usize {
        let corners = distinct(group.iter().flat_map(|&cell| self.mesh.corners(cell)));
        let count_at = |corner| self.mesh.pinch_count(corner, &self.mesh.star(corner));
        corners.into_iter().map(count_at).sum()
    }

    /// Changes the material of `cells` and nothing else, as a trial needs.
    fn write_material(&mut self, cells: &[u32], material: u32) {
        for &cell in cells {
            self.mesh.materials[cell as usize] = material;
        }
    }

    /// Changes the material of `cells`, and queues the work that follows from the change.
    pub(super) fn set_material(&mut self, cells: &[u32], material: u32) {
        self.write_material(cells, material);
        for &cell in cells {
            self.note_cell(cell, self.is_bad(cell, self.centre(cell), material));
            for facet in Facet::all(cell) {
                if self.mesh.is_interface(facet) {
                    self.note_interface(facet);
                }
            }
        }
        self.changes += 1;
    }
}
