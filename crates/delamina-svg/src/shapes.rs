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
    /// Sites. They do not widen the picture, unless there is nothing else in it.
    pub dots: &'a [Point],
}

impl Shapes<'_> {
    /// The picture, 800 pixels along its longer side.
    pub fn draw(&self) -> Picture {
        let mut picture = Picture::new(self.bounds(), 800.0);

        // About the room that each site has, in pixels.
        let room = 400.0 / (self.dots.len().max(1) as f64).sqrt();
        let width = width_for([room].into_iter());
        let outline = Style::stroke(Colour::INK, width.max(0.3));
        for &(number, rings) in self.areas {
            picture.area(rings, outline.filled(Colour::of_region(number)));
        }

        // The edges stand out, unless the lines are to.
        let edge_style = if self.lines.is_empty() {
            Style::stroke(Colour::ACCENT, 1.2)
        } else {
            Style::stroke(Colour::INK, 0.8)
        };
        for &edge in self.edges {
            picture.line(edge, edge_style);
        }

        let line_width = if self.lines.len() > 300 { 0.5 } else { 1.2 };
        let line_style = Style::stroke(Colour::ACCENT, line_width);
        for line in self.lines {
            picture.line(line.iter().copied(), line_style);
        }

        for &dot in self.dots {
            picture.dot(dot, (2.0 * width).max(0.4), Colour::INK);
        }
        picture
    }

    /// The box around the areas, the lines and the edges, or around the dots if there are none.
    fn bounds(&self) -> [Point; 2] {
        let rings = self.areas.iter().flat_map(|&(_, rings)| rings);
        let vertices = rings.chain(self.lines).flatten();
        let mut corners = vertices.chain(self.edges.as_flattened()).peekable();
        if corners.peek().is_some() {
            box_around(corners.copied())
        } else {
            box_around(self.dots.iter().copied())
        }
    }
}
