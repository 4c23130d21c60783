//! Replacing some cells by others that fill the same space.

use geom_predicates::Point3;
use geom_predicates::vector::{distance_to_triangle, dot, mean, sorted};
use smallvec::SmallVec;

use super::{Cell, Improver, is_positive};
use crate::goal::Patch;
use crate::simplex::least_sine;
use crate::tetrahedra::{FIRST_VERTEX, Facet, Few, facet_of};

pub(super) type Cells = SmallVec<[Cell; 24]>;

/// A triangle of the surface, by its sorted corners and its materials.
#[derive(Clone, Copy)]
struct Triangle {
    key: [u32; 3],
    patch: Patch,
}

type Triangles = SmallVec<[Triangle; 16]>;

impl Improver<'_> {
    /// Replaces `old` by `new`, which have the same outer facets, if the mesh stays valid and its
    /// surface within bounds. Gives the numbers of the new cells.
    pub(super) fn try_replace(&mut self, old: &[u32], new: &[Cell]) -> Option<Few> {
        if !new
            .iter()
            .all(|cell| is_positive(self.mesh.points(cell.corners)))
        {
            return None;
        }
        let former: Cells = old.iter().map(|&cell| self.cell(cell)).collect();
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

        let made = self.replace(old, new);
        if !keeps_surface && !self.may_change_surface(&before, &made) {
            self.replace(&made, &former);
            return None;
        }
        self.changed.extend_from_slice(&made);
        Some(made)
    }

    /// Whether the surface at the cells `made` may take the place of the triangles `before`.
    fn may_change_surface(&self, before: &[Triangle], made: &[u32]) -> bool {
        let after = self.triangles_at(made);
        let only_in = |these: &[Triangle], those: &[Triangle]| -> Triangles {
            let is_among = |one: &Triangle| {
                those.iter().any(|other| {
                    other.key == one.key && other.patch.materials == one.patch.materials
                })
            };
            these.iter().filter(|one| !is_among(one)).copied().collect()
        };
        let added = only_in(&after, before);
        let removed = only_in(before, &after);

        let sine = removed
            .iter()
            .map(|old| least_sine(old.patch.corners))
            .fold(self.effort.least_sine(), f64::min);
        // A new triangle must face about as an old one of its interface did, so that the surface is
        // never folded.
        let is_sound = |new: &Triangle| {
            let former = removed
                .iter()
                .filter(|old| old.patch.materials == new.patch.materials);
            let cosine = former
                .map(|old| dot(&old.patch.normal, &new.patch.normal))
                .reduce(f64::max);
            self.goal.is_shapely(new.patch, sine)
                && cosine.is_none_or(|cosine| cosine > self.effort.least_cosine())
        };
        // No material may lose a fin or a speck, although what is left of its surface might be near
        // the domain's.
        let is_near_surface = |p: Point3, material: u32| {
            let mut own = after
                .iter()
                .filter(|new| new.patch.materials.contains(&material));
            own.any(|new| distance_to_triangle(new.patch.corners, p) <= self.goal.oracle.reach)
        };
        let is_covered = |old: &Triangle| {
            let mut points = [mean(old.patch.corners)]
                .into_iter()
                .chain(old.patch.corners);
            points.all(|p| {
                old.patch
                    .materials
                    .into_iter()
                    .all(|material| is_near_surface(p, material))
            })
        };
        let mut vertices: Few = added
            .iter()
            .chain(&removed)
            .flat_map(|triangle| triangle.key)
            .collect();
        vertices.sort_unstable();
        vertices.dedup();
        // A vertex that has been collapsed is in no cell.
        vertices.retain(|vertex| {
            made.iter()
                .any(|&cell| self.mesh.corners(cell).contains(vertex))
        });

        added.iter().all(is_sound)
            && removed.iter().all(is_covered)
            && vertices.iter().all(|&vertex| vertex >= FIRST_VERTEX)
            && added.iter().all(|new| self.goal.is_close(new.patch))
            && vertices
                .iter()
                .all(|&vertex| self.mesh.pinches(vertex, &self.mesh.star(vertex)) == 0)
    }

    /// The triangles of the surface that are facets of `cells`.
    fn triangles_at(&self, cells: &[u32]) -> Triangles {
        let mut triangles = Triangles::new();
        for facet in cells.iter().flat_map(|&cell| Facet::all(cell)) {
            let other = self.mesh.across(facet);
            let outward = match self.mesh.is_outward(facet) {
                true => facet,
                false if self.mesh.is_outward(other) && !cells.contains(&other.cell()) => other,
                false => continue,
            };
            triangles.push(Triangle {
                key: sorted(self.mesh.triangle(outward)),
                patch: self.mesh.patch(outward),
            });
        }
        triangles
    }

    /// Replaces `old` by `new`, and gives the numbers of those. Undoing that gives each old cell
    /// its number back.
    pub(super) fn replace(&mut self, old: &[u32], new: &[Cell]) -> Few {
        // Each facet is listed from both of its sides, and sorting brings those together.
        let mut facets: SmallVec<[([u32; 3], Facet); 96]> = SmallVec::new();
        for &cell in old.iter().rev() {
            self.mesh.store.dead[cell as usize] = true;
            self.free.push(cell);
        }
        for facet in old.iter().flat_map(|&cell| Facet::all(cell)) {
            let outer = self.mesh.across(facet);
            if self.mesh.is_alive(outer.cell()) {
                facets.push((sorted(self.mesh.triangle(facet)), outer));
            }
        }

        let mut made = Few::new();
        for &cell in new {
            let number = self.make(cell);
            facets.extend((0..4).map(|place| {
                (
                    sorted(facet_of(cell.corners, place)),
                    Facet::new(number, place),
                )
            }));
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
    fn make(&mut self, cell: Cell) -> u32 {
        let store = &mut self.mesh.store;
        let number = self.free.pop().unwrap_or_else(|| {
            store.corners.push([0; 4]);
            store.links.push([0; 4]);
            store.dead.push(true);
            self.mesh.materials.push(0);
            store.dead.len() as u32 - 1
        });
        store.corners[number as usize] = cell.corners;
        store.dead[number as usize] = false;
        self.mesh.materials[number as usize] = cell.material;
        for corner in cell.corners {
            self.mesh.homes[corner as usize] = number;
        }
        number
    }
}
