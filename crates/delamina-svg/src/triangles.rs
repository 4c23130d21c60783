//! Pictures of triangulations.

use simplex_mesh::MeshView;

use crate::picture::box_around;
use crate::style::width_for;
use crate::{Colour, Picture, Point, Style};

/// Triangles to be drawn. Their corners, and the ends of their edges, are positions in the points.
#[derive(Clone, Copy, Debug)]
pub struct Triangles<'a> {
    points: &'a [Point],
    cells: &'a [[u32; 3]],
    regions: &'a [u32],
    edges: &'a [[u32; 2]],
}

impl<'a> Triangles<'a> {
    /// These `cells` over finite `points`, in one colour.
    pub fn new(points: &'a [Point], cells: &'a [[u32; 3]]) -> Self {
        Self {
            points,
            cells,
            regions: &[],
            edges: &[],
        }
    }

    /// Colours each cell by its region.
    #[must_use]
    pub fn regions(self, regions: &'a [u32]) -> Self {
        Self { regions, ..self }
    }

    /// Draws these edges in bold.
    #[must_use]
    pub fn edges(self, edges: &'a [[u32; 2]]) -> Self {
        Self { edges, ..self }
    }

    /// The picture, 800 pixels along its longer side. Points get dots where there is room for them.
    ///
    /// # Panics
    /// If a corner or an end is not among the points.
    pub fn draw(&self) -> Picture {
        let mut picture = Picture::new(box_around(self.points.iter().copied()), 800.0);
        let at = |index: u32| self.points[index as usize];
        let shortest_side = |&[a, b, c]: &[u32; 3]| {
            let sides = [[a, b], [b, c], [c, a]].map(|[p, q]| picture.distance(at(p), at(q)));
            sides.into_iter().fold(f64::MAX, f64::min)
        };
        let width = width_for(self.cells.iter().map(|cell| 1.5 * shortest_side(cell)));

        let outline = Style::stroke(Colour::INK, width);
        for (i, cell) in self.cells.iter().enumerate() {
            let region = self.regions.get(i).copied().unwrap_or(0);
            picture.polygon(cell.map(at), outline.filled(Colour::of_region(region)));
        }

        let bold = Style::stroke(Colour::ACCENT, (2.0 * width).max(0.4));
        for edge in self.edges {
            picture.line(edge.map(at), bold);
        }

        if width > 0.3 {
            for &p in self.points.iter() {
                picture.dot(p, 2.0 * width, Colour::INK);
            }
        }
        picture
    }
}

impl<'a> From<MeshView<'a, 2, 3>> for Triangles<'a> {
    fn from(view: MeshView<'a, 2, 3>) -> Self {
        Self::new(view.points, view.cells)
    }
}
