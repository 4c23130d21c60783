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
//! This ends. There is room for only so many points. Remedies 1 and 4 are used only where they
//! leave fewer pinches in all. Remedy 5 raises the rank of some cell, and no later remedy may lower
//! that again.

use geom_predicates::Point3;
use geom_predicates::vector::{between, distance, mean};
use simplex_mesh::BuildError;
use site_order::Sites;
use smallvec::SmallVec;

use super::Refiner;
use super::insertion::{Candidate, Outcome, Role};
use crate::goal::FAIR_TRIANGLE;
use crate::simplex::{square_edge_range, volume};
use crate::tetrahedra::{FIRST_VERTEX, Facet, Few};
use crate::{OUTSIDE, batches};

/// For remedy 2, a triangle's point must be this many of the least spacings from its corners.
const LARGE_TRIANGLE: f64 = 1.5;

/// For remedy 3, a cell's radius must be this many of them. Its point goes at three quarters of
/// that from the vertex.
const LARGE_CELL: f64 = 4.0;

/// How much harm a change of material may do.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Harm {
    None,
    Any,
}

/// Cells of one material that might be given to another.
type Group = SmallVec<[u32; 8]>;

impl Refiner<'_> {
    /// Mends pinches until there are none, and keeps the facets and the cells refined.
    pub(super) fn mend_pinches(&mut self) -> Result<(), BuildError> {
        let mut is_stuck = false;
        loop {
            let pinched = self.pinched_vertices()?;
            if pinched.is_empty() {
                return Ok(());
            }
            let before = self.changes;
            let mut wanted = Vec::new();
            for vertex in pinched {
                let star = self.mesh.star(vertex);
                if self.mesh.pinches(vertex, &star) == 0 || self.relabel(vertex, &star, Harm::None)
                {
                    continue;
                }
                if let Some(candidate) = self.splitting_point(vertex, &star).filter(|_| !is_stuck) {
                    wanted.push((candidate, self.name(candidate.near)));
                } else if !self.relabel(vertex, &star, Harm::Any) {
                    self.unify(&star);
                }
            }
            // Insertion leaves cells without a material, so it waits until all the vertices have
            // been looked at.
            for (candidate, name) in wanted {
                if self.exists(name) {
                    let _: Outcome = self.insert(candidate)?;
                }
            }
            is_stuck = self.changes == before;
            self.refine_cells()?;
        }
    }

    /// The suspects that are pinched, which stay suspects. The others are cleared.
    fn pinched_vertices(&mut self) -> Result<Vec<u32>, BuildError> {
        let mut suspects = Vec::new();
        for (vertex, state) in (0..).zip(&mut self.vertices).skip(FIRST_VERTEX as usize) {
            if std::mem::take(&mut state.is_suspect) && state.has_had_interface {
                suspects.push(vertex);
            }
        }
        // Along a curve, each finds most of its cells in the cache.
        let suspects = Sites::among(suspects, |vertex| self.mesh.point(vertex)).order;
        let pinched = batches::fill(&suspects, self.control, |batch, pinched| {
            pinched.extend(
                batch
                    .iter()
                    .filter(|&&vertex| self.mesh.pinches(vertex, &self.mesh.star(vertex)) > 0),
            );
        })?;
        for &vertex in &pinched {
            self.vertices[vertex as usize].is_suspect = true;
        }
        Ok(pinched)
    }

    /// The point of remedy 2 or 3, if there is room for one.
    fn splitting_point(&self, vertex: u32, star: &[u32]) -> Option<Candidate> {
        let spacing = self.goal.spacing;
        let origin = self.mesh.point(vertex);
        let reach = |point: Point3| distance(point, origin) / spacing;

        let of_facet = |facet: Facet| {
            Some(Candidate::on_surface(
                self.surface_centre(facet)?,
                facet.cell(),
                spacing,
            ))
        };
        let farthest = self
            .mesh
            .fan(vertex, star)
            .filter_map(of_facet)
            .max_by(|a, b| reach(a.point).total_cmp(&reach(b.point)));
        if let Some(candidate) =
            farthest.filter(|candidate| reach(candidate.point) > LARGE_TRIANGLE)
        {
            return Some(candidate);
        }

        let near = star
            .iter()
            .copied()
            .max_by(|&a, &b| reach(self.centre(a)).total_cmp(&reach(self.centre(b))))?;
        let radius = reach(self.centre(near));
        let point = between(origin, self.centre(near), 0.75 * LARGE_CELL / radius);
        (radius > LARGE_CELL).then_some(Candidate {
            point,
            near,
            clearance: spacing,
            role: Role::Forced,
        })
    }

    /// Gives away the least group of cells at `vertex` that leaves fewer pinches, and says whether
    /// there was one.
    fn relabel(&mut self, vertex: u32, star: &[u32], harm: Harm) -> bool {
        let pinches = self.mesh.pinches(vertex, star);
        for group in self.groups(vertex, star) {
            let own = self.mesh.material(group[0]);
            let facets = group
                .iter()
                .flat_map(|&cell| self.mesh.facets_at(cell, vertex));
            let mut neighbours: Few = facets.map(|facet| self.mesh.sides(facet)[1]).collect();
            neighbours.sort_unstable();
            neighbours.dedup();
            for material in neighbours {
                if material == own || !group.iter().all(|&cell| self.may_have(cell, material)) {
                    continue;
                }
                self.paint(&group, material);
                let is_better = self.mesh.pinches(vertex, star) < pinches
                    && (harm == Harm::Any || self.is_harmless(&group));
                let after = is_better.then(|| self.pinches_around(&group));
                self.paint(&group, own);
                if after.is_some_and(|after| after < self.pinches_around(&group)) {
                    self.give(&group, material);
                    return true;
                }
            }
        }
        false
    }

    /// Remedy 5.
    fn unify(&mut self, star: &[u32]) {
        let materials = star.iter().map(|&cell| self.mesh.material(cell));
        let highest = materials
            .max_by_key(|&material| self.rank(material))
            .unwrap_or(OUTSIDE);
        self.give(star, highest);
        for &cell in star {
            self.cells[cell as usize].is_forced = true;
        }
    }

    /// Any cell may be given to a material of a higher rank, since that allows it at least the size
    /// that it has.
    fn rank(&self, material: u32) -> (u64, u32) {
        (self.goal.size(material).to_bits(), material)
    }

    fn may_have(&self, cell: u32, material: u32) -> bool {
        if self.rank(material) > self.rank(self.mesh.material(cell)) {
            return true;
        }
        let corners = self.mesh.corners(cell);
        let [_, longest] = square_edge_range(self.mesh.points(corners));
        !self.cells[cell as usize].is_forced
            && corners.iter().all(|&corner| corner >= FIRST_VERTEX)
            && longest <= self.goal.size(material).powi(2)
    }

    /// Whether the surface is within its bounds around `group`, which has just been given its
    /// material.
    fn is_harmless(&self, group: &[u32]) -> bool {
        let is_sound = |facet: Facet| {
            let patch = self.mesh.patch(facet);
            !self.mesh.is_interface(facet)
                || (self.goal.is_shapely(patch, FAIR_TRIANGLE)
                    && self.goal.is_close(patch)
                    && self.goal.are_close(patch, patch.corners))
        };
        group.iter().all(|&cell| {
            let centroid = mean(self.mesh.points(self.mesh.corners(cell)));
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
        let mut neighbours: Few = self
            .mesh
            .fan(vertex, star)
            .flat_map(|facet| self.mesh.triangle(facet))
            .collect();
        neighbours.sort_unstable();
        // An edge with two or three triangles is no pinch.
        for edge in neighbours
            .chunk_by(|a, b| a == b)
            .filter(|edge| edge.len() > 3 && edge[0] != vertex)
        {
            let has_edge = |cell: &u32| self.mesh.corners(*cell).contains(&edge[0]);
            groups.extend(self.components(&star.iter().copied().filter(has_edge).collect::<Few>()));
        }
        let size = |&cell: &u32| volume(self.mesh.points(self.mesh.corners(cell))).abs();
        groups.sort_by_cached_key(|group| group.iter().map(size).sum::<f64>().to_bits());
        groups
    }

    /// The pieces of several cells into which the facets between materials cut `cells`.
    fn components(&self, cells: &[u32]) -> Vec<Group> {
        let mut left = Few::from_slice(cells);
        let mut components = Vec::new();
        while let Some(first) = left.pop() {
            let mut component = Group::from_slice(&[first]);
            let mut next = 0;
            while let Some(&cell) = component.get(next) {
                for facet in Facet::all(cell)
                    .into_iter()
                    .filter(|&facet| !self.mesh.is_interface(facet))
                {
                    if let Some(place) = left
                        .iter()
                        .position(|&other| other == self.mesh.across(facet).cell())
                    {
                        component.push(left.swap_remove(place));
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
        let mut corners: Few = group
            .iter()
            .flat_map(|&cell| self.mesh.corners(cell))
            .collect();
        corners.sort_unstable();
        corners.dedup();
        corners
            .into_iter()
            .map(|corner| self.mesh.pinches(corner, &self.mesh.star(corner)))
            .sum()
    }

    /// Changes the material of `cells` for a trial.
    fn paint(&mut self, cells: &[u32], material: u32) {
        for &cell in cells {
            self.mesh.materials[cell as usize] = material;
        }
    }

    /// Changes the material of `cells` for good.
    pub(super) fn give(&mut self, cells: &[u32], material: u32) {
        self.paint(cells, material);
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
