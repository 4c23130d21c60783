//! A shelling in the plane, part of the way through.

use anyhow::Result;
use circle_space::Circle;
use delamina_svg::{Colour, Picture, Style};
use test_kit::Random;

const OBSERVER: [f64; 2] = [300.0, 170.0];
/// How many triangles the shelling has taken.
const TAKEN: usize = 17;
const CAPTION: &str =
    "Red: the observer. Blue: taken, inside the front. Yellow: standing on the front.";

const BLUE: Colour = Colour([0xbc, 0xd7, 0xee]);
const YELLOW: Colour = Colour([0xfb, 0xe7, 0xbd]);

/// A jittered grid of 8 by 5 points, at whole pixels.
fn points() -> Vec<[f64; 2]> {
    let random = &mut Random::new(3);
    let mut jittered =
        |at: u32, step: f64| (10.0 + (f64::from(at) + 0.8 * random.unit()) * step).round();
    (0..40)
        .map(|i| [jittered(i % 8, 74.0), jittered(i / 8, 68.0)])
        .collect()
}

pub(super) fn draw() -> Result<Picture> {
    let points = points();
    let mesh = dt2d::mesh(&points)?;
    let corners = |cell: usize| mesh.cells[cell].map(|i| points[i as usize]);

    // The shelling takes the triangles by the observer's power for their circles.
    let power = |cell: usize| {
        Circle::through(corners(cell)).map_or(f64::INFINITY, |circle| circle.power(OBSERVER))
    };
    let mut order: Vec<usize> = (0..mesh.cells.len()).collect();
    order.sort_by(|&a, &b| power(a).total_cmp(&power(b)));
    let is_taken = |cell: u32| order[..TAKEN].contains(&(cell as usize));

    let mut picture = Picture::new([[10.0, -15.0], [590.0, 340.0]], 580.0);
    let thin = Style::stroke(Colour([0x99; 3]), 1.0);
    for (rank, &cell) in order.iter().enumerate() {
        let corners = corners(cell);
        let fill = if rank < TAKEN { BLUE } else { YELLOW };
        let is_near = rank < TAKEN || mesh.neighbours[cell].into_iter().any(is_taken);
        picture.polygon(corners, if is_near { thin.filled(fill) } else { thin });
        if is_near {
            let centroid = [0, 1].map(|k| corners.iter().map(|p| p[k] / 3.0).sum());
            picture.label(centroid, &(rank + 1).to_string());
        }
    }

    // The front is made of the facets that have a taken triangle on one side only.
    for &cell in &order[..TAKEN] {
        for facet in 0..3 {
            if !is_taken(mesh.neighbours[cell][facet]) {
                let ends = [1, 2].map(|step| corners(cell)[(facet + step) % 3]);
                picture.line(ends, Style::stroke(Colour::INK, 3.0));
            }
        }
    }

    picture.dot(OBSERVER, 4.0, Colour::ACCENT);
    picture.label([300.0, -10.0], CAPTION);
    Ok(picture)
}
