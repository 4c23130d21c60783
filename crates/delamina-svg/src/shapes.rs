//! Pictures of polygons and lines: Voronoi cells, medial axes and alpha shapes.

use crate::picture::box_around;
use crate::style::width_for;
use crate::{Colour, Picture, Point, Style};

/// Finite shapes to be drawn.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shapes<'a> {
    /// The rings of each polygon, after the number that chooses its colour. Holes run against their
    /// shell.
    pub areas: &'a [(u32, &'a [Vec<Point>])],
    /// Lines that stand out.
    pub lines: &'a [Vec<Point>],
    /// Walls and outlines.
    pub edges: &'a [[Point; 2]],
    /// Sites. Those beyond all the rest are not shown.
    pub dots: &'a [Point],
}

impl Shapes<'_> {
    /// The picture, 800 pixels along its longer side.
    pub fn draw(&self) -> Picture {
        let corners = self
            .areas
            .iter()
            .flat_map(|area| area.1)
            .chain(self.lines)
            .flatten()
            .chain(self.edges.as_flattened());
        let is_bare = corners.clone().next().is_none();
        let mut picture = Picture::new(
            box_around(corners.chain(self.dots.iter().filter(|_| is_bare)).copied()),
            800.0,
        );
        // About the room that each site has, in pixels.
        let width = width_for([400.0 / (self.dots.len().max(1) as f64).sqrt()].into_iter());
        for &(number, rings) in self.areas {
            picture.area(
                rings,
                Style::stroke(Colour::INK, width.max(0.3)).filled(Colour::of_region(number)),
            );
        }
        let is_of_lines = !self.lines.is_empty();
        for &edge in self.edges {
            picture.line(
                edge,
                if is_of_lines {
                    Style::stroke(Colour::INK, 0.8)
                } else {
                    Style::stroke(Colour::ACCENT, 1.2)
                },
            );
        }
        for line in self.lines {
            picture.line(
                line.iter().copied(),
                Style::stroke(
                    Colour::ACCENT,
                    if self.lines.len() > 300 { 0.5 } else { 1.2 },
                ),
            );
        }
        for &dot in self.dots {
            picture.dot(dot, (2.0 * width).max(0.4), Colour::INK);
        }
        picture
    }
}
