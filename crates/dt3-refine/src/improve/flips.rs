//! Flips: changes of the cells that keep the vertices.
//!
//! There are three kinds: the removal of an edge, the removal of a facet (the 2-3 flip), and giving
//! a cell on the surface to the outside.

use smallvec::{SmallVec, smallvec};

use super::improver::{Aim, CellSpec, Improver, MIN_GAIN, POOR_QUALITY};
use super::replace::CellSpecs;
use crate::OUTSIDE;
use crate::simplex::{EDGES, obtuse_edges};
use crate::tetrahedra::{EdgeStar, FIRST_VERTEX, Facet};

/// An edge with more cells around it than this is seldom worth removing.
const MOST_AROUND: usize = 9;

/// A cell outside the result is in the way of a vertex if its score is under this.
const CRAMPED: f64 = 0.1;

/// New cells for old ones.
struct Flip {
    old: SmallVec<[u32; 16]>,
    new: CellSpecs,
}

/// The best way found to triangulate the part of a polygon that a chord cuts off.
#[derive(Clone, Copy)]
struct PolygonFill {
    /// The worst score among the cells of that triangulation.
    score: f64,
    /// The third corner of the triangle on the chord.
    apex: usize,
}

impl Improver<'_> {
    /// Removes `cell` by a flip that is for the better, and says whether there was one.
    pub(super) fn flip_away(&mut self, cell: u32, aim: Aim) -> bool {
        let corners = self.mesh.corners(cell);
        if aim == Aim::Result && self.peel(cell) {
            return true;
        }
        // An edge with a wide angle has few cells around it, so its removal is both the cheapest
        // and the likeliest to help.
        let is_obtuse = obtuse_edges(self.mesh.points(corners));
        let is_thorough = aim == Aim::Room || self.score_of(cell) < POOR_QUALITY;
        let obtuse = (0..EDGES.len()).filter(|&edge| is_obtuse[edge]);
        let others = (0..EDGES.len()).filter(|&edge| is_thorough && !is_obtuse[edge]);
        for edge in obtuse.chain(others) {
            let ends = EDGES[edge].map(|place| corners[place]);
            if let Some(flip) = self.without_edge(cell, ends, aim)
                && self.try_flip(&flip)
            {
                return true;
            }
        }

        if is_thorough {
            for facet in Facet::all(cell) {
                if let Some(flip) = self.without_facet(facet, aim)
                    && self.try_flip(&flip)
                {
                    return true;
                }
            }
        }
        false
    }

    fn try_flip(&mut self, flip: &Flip) -> bool {
        self.try_replace(&flip.old, &flip.new).is_some()
    }

    /// Flips away the flat cells at `vertex` that are no part of the result.
    pub(super) fn make_room_around(&mut self, vertex: u32) {
        for cell in self.mesh.star(vertex) {
            if self.mesh.is_alive(cell)
                && !self.is_in_result(cell)
                && self.score(self.cell(cell), Aim::Room) < CRAMPED
            {
                self.flip_away(cell, Aim::Room);
            }
        }
    }

    /// Gives `cell` to the outside, if it lies on the surface with two facets or more. That flips
    /// an edge of the surface.
    fn peel(&mut self, cell: u32) -> bool {
        let faces_outside = |&facet: &Facet| self.mesh.material_beyond(facet) == OUTSIDE;
        if Facet::all(cell).into_iter().filter(faces_outside).count() < 2 {
            return false;
        }
        let mut peeled = self.cell(cell);
        peeled.material = OUTSIDE;
        self.try_replace(&[cell], &[peeled]).is_some()
    }

    /// The three cells around the edge between the apexes of `facet`, in place of its two.
    fn without_facet(&self, facet: Facet, aim: Aim) -> Option<Flip> {
        let other = self.mesh.across(facet);
        let [a, b, c] = self.mesh.triangle(facet);
        let [behind, ahead] = [facet, other].map(|side| self.mesh.apex(side));
        if self.mesh.is_interface(facet) || ahead == bowyer_watson::GHOST {
            return None;
        }
        let material = self.mesh.material(facet.cell());
        let new = [[a, b], [b, c], [c, a]].map(|[from, to]| CellSpec {
            corners: [behind, ahead, from, to],
            material,
        });
        let old = [facet.cell(), other.cell()];
        let score = new
            .iter()
            .map(|&cell| self.score(cell, aim))
            .fold(1.0, f64::min);
        (score > self.worst(&old, aim) + MIN_GAIN).then(|| Flip {
            old: old[..].into(),
            new: new[..].into(),
        })
    }

    /// The best cells that fill the space around an `edge` of `cell` without it, if they are
    /// better.
    ///
    /// Seen along the edge, the vertices around it are a polygon. If the edge is on the surface,
    /// its two triangles there end at p and q. The chord pq then takes its place in the surface,
    /// and the polygon on each side of that is filled on its own.
    ///
    /// ```text
    ///      .---p---.            .---p---.
    ///     /    |    \          /    |    \
    ///    .  A  o  B  .   =>   .  A  |  B  .        o: the edge, end on
    ///     \     \   /          \    |    /
    ///      '-----q-'            '---q---'
    /// ```
    fn without_edge(&self, cell: u32, edge: [u32; 2], aim: Aim) -> Option<Flip> {
        // An edge between two corners of the far box may have the ghost around it.
        if edge.iter().all(|&end| end < FIRST_VERTEX) {
            return None;
        }
        let EdgeStar {
            cells,
            mut vertices,
        } = self.mesh.edge_star(cell, edge);
        let count = cells.len();
        if count > MOST_AROUND {
            return None;
        }
        let least = self.worst(&cells, aim) + MIN_GAIN;
        let material = |at: usize| self.mesh.material(cells[at % count]);
        // The places around the edge at which the material changes: the surface's triangles.
        let changes: SmallVec<[usize; 16]> = (0..count)
            .filter(|&at| material(at) != material(at + count - 1))
            .collect();

        let mut new = CellSpecs::new();
        match changes[..] {
            [] => self.fill_polygon(edge, &vertices, material(0), aim, least, &mut new)?,
            [p, q] if aim == Aim::Result => {
                // With p both first and last, each side is one slice.
                let first = material(p);
                let second = material(q);
                vertices.rotate_left(p);
                vertices.push(vertices[0]);
                self.fill_polygon(edge, &vertices[..=q - p], first, aim, least, &mut new)?;
                self.fill_polygon(edge, &vertices[q - p..], second, aim, least, &mut new)?;
            }
            // The edge is a junction of three or more surfaces, or the surface must stay as it is.
            _ => return None,
        }
        Some(Flip { old: cells, new })
    }

    /// Cuts `polygon` into triangles, joins each to both ends of `edge`, and adds those cells to
    /// `new`.
    ///
    /// Of all ways to cut it this finds the best, by dynamic programming (Klincsek 1980), unless
    /// that is no better than `least`.
    fn fill_polygon(
        &self,
        [a, b]: [u32; 2],
        polygon: &[u32],
        material: u32,
        aim: Aim,
        least: f64,
        new: &mut CellSpecs,
    ) -> Option<()> {
        let cells = |[i, k, j]: [usize; 3]| {
            let p = polygon[i];
            let q = polygon[k];
            let r = polygon[j];
            [[p, q, r, b], [p, r, q, a]].map(|corners| CellSpec { corners, material })
        };

        // `best[i][j]` is for the corners from i to j. Two corners in a row need no triangle, and
        // so keep the best score of all.
        let mut best = [[PolygonFill {
            score: 1.0,
            apex: 0,
        }; MOST_AROUND]; MOST_AROUND];
        for span in 2..polygon.len() {
            for i in 0..polygon.len() - span {
                let j = i + span;
                best[i][j] = PolygonFill {
                    score: least,
                    apex: 0,
                };
                for k in i + 1..j {
                    let mut score = f64::min(best[i][k].score, best[k][j].score);
                    for cell in cells([i, k, j]) {
                        // A cell is scored only while this apex can still win.
                        if score > best[i][j].score {
                            score = score.min(self.score(cell, aim));
                        }
                    }
                    if score > best[i][j].score {
                        best[i][j] = PolygonFill { score, apex: k };
                    }
                }
            }
        }
        if best[0][polygon.len() - 1].score <= least {
            return None;
        }

        // Read the triangles back from the table.
        let mut chords: SmallVec<[[usize; 2]; 16]> = smallvec![[0, polygon.len() - 1]];
        while let Some([i, j]) = chords.pop() {
            if j - i >= 2 {
                let k = best[i][j].apex;
                new.extend(cells([i, k, j]));
                chords.extend([[i, k], [k, j]]);
            }
        }
        Some(())
    }
}
