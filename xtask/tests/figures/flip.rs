//! One flip, with the circles before and after.

use anyhow::{Context, Result};
use circle_space::Circle;
use delamina_svg::{Colour, Picture, Style};
use dt2d::flips::Flips;

use super::Point;

const POINTS: [Point; 4] = [[-2.0, 0.0], [2.0, 0.2], [0.3, 1.6], [-0.2, -1.4]];
const SIDE: f64 = 280.0;

pub(super) fn draw() -> Result<Picture> {
    let mut mesh = Flips::new(&POINTS, &[[0, 1, 2], [1, 0, 3]])?;
    let triangles = mesh.triangles();
    let flip = mesh
        .run()
        .next()
        .context("the edge is already locally Delaunay")?;

    let before = panel(&triangles, flip.removed);
    let after = panel(&mesh.triangles(), flip.added);
    let panels = [
        (before, SIDE, "Each circle holds the fourth point"),
        (after, SIDE, "After the flip, both are empty"),
    ];
    Ok(super::row(SIDE, &panels))
}

fn panel(triangles: &[[u32; 3]], diagonal: [u32; 2]) -> Picture {
    let mut picture = Picture::new([[-2.8; 2], [2.8; 2]], SIDE);
    let at = |i: u32| POINTS[i as usize];
    let filled = Style::stroke(Colour::INK, 1.2).filled(Colour::of_region(0));
    let grey = Style::stroke(Colour([0x88; 3]), 1.0);

    for triangle in triangles {
        picture.polygon(triangle.map(at), filled);
    }
    for triangle in triangles {
        if let Some(circle) = Circle::through(triangle.map(at)) {
            picture.circle(circle.centre(), circle.squared_radius().sqrt(), grey);
        }
    }
    picture.line(diagonal.map(at), Style::stroke(Colour::ACCENT, 2.5));
    for p in POINTS {
        picture.dot(p, 3.5, Colour::INK);
    }
    picture
}
