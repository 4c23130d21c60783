//! Replacing some cells by others that fill the same space.

use geom_predicates::vector::{distance_to_triangle, dot, mean, sorted};
use smallvec::SmallVec;

use super::improver::{CellSpec, Improver, is_positive};
use crate::goal::InterfacePatch;
use crate::simplex::least_sine;
use crate::tetrahedra::{FIRST_VERTEX, Facet, IndexList, distinct, facet_of};

pub(super) type CellSpecs = SmallVec<[CellSpec; 24]>;

/// A triangle of the surface, by its sorted corners and its materials.
#[derive(Clone, Copy)]
struct SurfaceTriangle {
    key: [u32; 3],
    patch: InterfacePatch,
}

type Triangles = SmallVec<[SurfaceTriangle; 16]>;

impl Improver<'_> {
    /// Replaces `old` by `new`, which have the same outer facets, if the mesh stays valid and its
    /// surface within bounds. Gives the numbers of the new cells.
    pub(super) fn try_replace(&mut self, old: &[u32], new: &[CellSpec]) -> Option<IndexList> {
        let is_valid = |cell: &CellSpec| is_positive(self.mesh.points(cell.corners));
        if !new.iter().all(is_valid) {
            return None;
        }

        // If all the cells are of one material, the surface cannot change.
        let former: CellSpecs = old.iter().map(|&cell| self.cell(cell)).collect();
        let material = former[0].material;
        let keeps_surface = former
            .iter()
            .chain(new)
            .all(|cell| cell.material == material);
        let before = if keeps_surface {
            Triangles::new()
        } else {
            self.triangles_at(old)
        };

        // The new surface is tested in place, and the change is undone if it fails.
        let made = self.replace(old, new);
        if !keeps_surface && !self.may_change_surface(&before, &made) {
            self.replace(&made, &former);
            return None;
        }
        self.changed.extend_from_slice(&made);
        Some(made)
    }

    /// Whether the surface at the cells `made` may take the place of the triangles `before`.
    fn may_change_surface(&self, before: &[SurfaceTriangle], made: &[u32]) -> bool {
        let after = self.triangles_at(made);
        let added = only_in(&after, before);
        let removed = only_in(before, &after);

        // A new triangle may be as thin as the thinnest that it replaces.
        let old_sines = removed.iter().map(|old| least_sine(old.patch.corners));
        let sine = old_sines.fold(self.effort.least_sine(), f64::min);
        let is_sound = |new: &SurfaceTriangle| {
            self.goal.is_well_shaped(new.patch, sine) && self.faces_like(new.patch, &removed)
        };
        if !added.iter().all(is_sound) {
            return false;
        }
        if !removed.iter().all(|old| self.is_covered(old.patch, &after)) {
            return false;
        }

        // The corners of the triangles that change, without a vertex that has been collapsed and is
        // in no cell.
        let mut vertices = distinct(
            added
                .iter()
                .chain(&removed)
                .flat_map(|triangle| triangle.key),
        );
        vertices.retain(|vertex| {
            made.iter()
                .any(|&cell| self.mesh.corners(cell).contains(vertex))
        });

        vertices.iter().all(|&vertex| vertex >= FIRST_VERTEX)
            && added.iter().all(|new| self.goal.is_close(new.patch))
            && !vertices.iter().any(|&vertex| self.mesh.is_pinched(vertex))
    }

    /// Whether `new` faces about as one of the `removed` triangles of its interface did, if there
    /// are any. This keeps the surface from being folded.
    fn faces_like(&self, new: InterfacePatch, removed: &[SurfaceTriangle]) -> bool {
        let former = removed
            .iter()
            .filter(|old| old.patch.materials == new.materials);
        let cosines = former.map(|old| dot(&old.patch.normal, &new.normal));
        match cosines.reduce(f64::max) {
            Some(best) => best > self.effort.least_cosine(),
            None => true,
        }
    }

    /// Whether both materials of the removed triangle `old` still have a surface near it, among the
    /// triangles `after` the change.
    ///
    /// Without this test a material could lose a fin or a small part, since what is left of its
    /// surface may well be near the domain's.
    fn is_covered(&self, old: InterfacePatch, after: &[SurfaceTriangle]) -> bool {
        let [a, b, c] = old.corners;
        for p in [mean(old.corners), a, b, c] {
            for material in old.materials {
                let is_near = |new: &SurfaceTriangle| {
                    new.patch.materials.contains(&material)
                        && distance_to_triangle(new.patch.corners, p) <= self.goal.oracle.reach
                };
                if !after.iter().any(is_near) {
                    return false;
                }
            }
        }
        true
    }

    /// The triangles of the surface that are facets of `cells`.
    fn triangles_at(&self, cells: &[u32]) -> Triangles {
        let mut triangles = Triangles::new();
        for facet in cells.iter().flat_map(|&cell| Facet::all(cell)) {
            let other = self.mesh.across(facet);
            // A facet between two of the cells is met twice, and is taken where it is outward.
            let outward = if self.mesh.is_outward(facet) {
                facet
            } else if self.mesh.is_outward(other) && !cells.contains(&other.cell()) {
                other
            } else {
                continue;
            };
            triangles.push(SurfaceTriangle {
                key: sorted(self.mesh.triangle(outward)),
                patch: self.mesh.patch(outward),
            });
        }
        triangles
    }

    /// Replaces `old` by `new`, and gives the numbers of those. Undoing that gives each old cell
    /// its number back.
    pub(super) fn replace(&mut self, old: &[u32], new: &[CellSpec]) -> IndexList {
        // The numbers are freed in reverse, so that the new cells take them in the old order.
        for &cell in old.iter().rev() {
            self.mesh.store.dead[cell as usize] = true;
            self.free.push(cell);
        }

        // List each facet from both of its sides: from the cells around the cavity, and from the
        // new cells. Sorting by the corners then brings the two sides together.
        let mut facets: SmallVec<[([u32; 3], Facet); 96]> = SmallVec::new();
        for facet in old.iter().flat_map(|&cell| Facet::all(cell)) {
            let outer = self.mesh.across(facet);
            if self.mesh.is_alive(outer.cell()) {
                facets.push((sorted(self.mesh.triangle(facet)), outer));
            }
        }

        let mut made = IndexList::new();
        for &cell in new {
            let number = self.make(cell);
            for place in 0..4 {
                let key = sorted(facet_of(cell.corners, place));
                facets.push((key, Facet::new(number, place)));
            }
            made.push(number);
        }

        facets.sort_unstable_by_key(|&(key, _)| key);
        for &[(key, first), (other_key, second)] in facets.as_chunks().0 {
            assert_eq!(
                key, other_key,
                "the new cells have the outer facets of the old"
            );
            self.mesh.store.links[first.cell() as usize][first.opposite()] = second.0;
            self.mesh.store.links[second.cell() as usize][second.opposite()] = first.0;
        }
        made
    }

    /// Brings `cell` to life, without its links, and gives its number.
    fn make(&mut self, cell: CellSpec) -> u32 {
        let store = &mut self.mesh.store;
        let number = match self.free.pop() {
            Some(number) => number,
            None => {
                store.corners.push([0; 4]);
                store.links.push([0; 4]);
                store.dead.push(true);
                self.mesh.materials.push(0);
                store.dead.len() as u32 - 1
            }
        };
        store.corners[number as usize] = cell.corners;
        store.dead[number as usize] = false;
        self.mesh.materials[number as usize] = cell.material;
        for corner in cell.corners {
            self.mesh.incident_cells[corner as usize] = number;
        }
        number
    }
}

/// The triangles of `these` that are not among `those` with the same materials.
fn only_in(these: &[SurfaceTriangle], those: &[SurfaceTriangle]) -> Triangles {
    let mut triangles = Triangles::new();
    for one in these {
        let is_same = |other: &SurfaceTriangle| {
            other.key == one.key && other.patch.materials == one.patch.materials
        };
        if !those.iter().any(is_same) {
            triangles.push(*one);
        }
    }
    triangles
}
