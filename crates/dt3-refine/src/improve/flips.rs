//! Changes of the cells that keep the vertices.

use smallvec::{SmallVec, smallvec};

use super::replace::Cells;
use super::{Aim, Cell, GAIN, Improver, POOR};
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
    new: Cells,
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
        let is_thorough = aim == Aim::Room || self.score_of(cell) < POOR;
        let obtuse = (0..EDGES.len()).filter(|&edge| is_obtuse[edge]);
        let others = (0..EDGES.len()).filter(|&edge| is_thorough && !is_obtuse[edge]);
        for edge in obtuse.chain(others) {
            if let Some(flip) =
                self.without_edge(cell, EDGES[edge].map(|place| corners[place]), aim)
                && self.try_replace(&flip.old, &flip.new).is_some()
            {
                return true;
            }
        }
        is_thorough
            && Facet::all(cell).into_iter().any(|facet| {
                self.without_facet(facet, aim)
                    .is_some_and(|flip| self.try_replace(&flip.old, &flip.new).is_some())
            })
    }

    /// Flips away the flat cells at `vertex` that are no part of the result.
    pub(super) fn make_room_around(&mut self, vertex: u32) {
        for cell in self.mesh.star(vertex) {
            if self.mesh.is_alive(cell)
                && !self.is_judged(cell)
                && self.score(self.cell(cell), Aim::Room) < CRAMPED
            {
                self.flip_away(cell, Aim::Room);
            }
        }
    }

    /// Gives `cell` to the outside, if it lies on the surface with two facets or more. That flips
    /// an edge of the surface.
    fn peel(&mut self, cell: u32) -> bool {
        let bare = Facet::all(cell).map(|facet| self.mesh.sides(facet)[1] == OUTSIDE);
        bare.into_iter().filter(|&is_bare| is_bare).count() >= 2
            && self
                .try_replace(
                    &[cell],
                    &[Cell {
                        material: OUTSIDE,
                        ..self.cell(cell)
                    }],
                )
                .is_some()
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
        let new = [[a, b], [b, c], [c, a]].map(|[from, to]| Cell {
            corners: [behind, ahead, from, to],
            material,
        });
        let old = [facet.cell(), other.cell()];
        let score = new
            .iter()
            .map(|&cell| self.score(cell, aim))
            .fold(1.0, f64::min);
        (score > self.worst(&old, aim) + GAIN).then(|| Flip {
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
        let least = self.worst(&cells, aim) + GAIN;
        let material = |at: usize| self.mesh.material(cells[at % count]);
        let changes: SmallVec<[usize; 16]> = (0..count)
            .filter(|&at| material(at) != material(at + count - 1))
            .collect();

        let mut new = Cells::new();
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
        new: &mut Cells,
    ) -> Option<()> {
        let cells = |[i, k, j]: [usize; 3]| {
            let p = polygon[i];
            let q = polygon[k];
            let r = polygon[j];
            [[p, q, r, b], [p, r, q, a]].map(|corners| Cell { corners, material })
        };
        // For the corners from i to j: the best score, and the third corner of the triangle on the
        // chord between those. Two corners in a row need no triangle, and have the best score of
        // all.
        let mut best = [[(1.0, 0); MOST_AROUND]; MOST_AROUND];
        for span in 2..polygon.len() {
            for i in 0..polygon.len() - span {
                let j = i + span;
                best[i][j] = (least, 0);
                for k in i + 1..j {
                    let mut score = f64::min(best[i][k].0, best[k][j].0);
                    for cell in cells([i, k, j]) {
                        if score > best[i][j].0 {
                            score = score.min(self.score(cell, aim));
                        }
                    }
                    if score > best[i][j].0 {
                        best[i][j] = (score, k);
                    }
                }
            }
        }

        let (score, _) = best[0][polygon.len() - 1];
        if score <= least {
            return None;
        }
        let mut chords: SmallVec<[[usize; 2]; 16]> = smallvec![[0, polygon.len() - 1]];
        while let Some([i, j]) = chords.pop() {
            if j - i >= 2 {
                let (_, k) = best[i][j];
                new.extend(cells([i, k, j]));
                chords.extend([[i, k], [k, j]]);
            }
        }
        Some(())
    }
}
