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

pub(super) fn draw() -> Result<Picture> {
    let random = &mut Random::new(3);
    let jittered = |i: u32| {
        [(i % 8, 74.0), (i / 8, 68.0)]
            .map(|(at, step)| (10.0 + (f64::from(at) + 0.8 * random.unit()) * step).round())
    };
    let points: Vec<_> = (0..40).map(jittered).collect();
    let mesh = dt2d::mesh(&points)?;
    let corners = |cell: usize| mesh.cells[cell].map(|i| points[i as usize]);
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
        let fill = Colour(if rank < TAKEN {
            [0xbc, 0xd7, 0xee]
        } else {
            [0xfb, 0xe7, 0xbd]
        });
        let is_near = rank < TAKEN || mesh.neighbours[cell].into_iter().any(is_taken);
        picture.polygon(corners, if is_near { thin.filled(fill) } else { thin });
        if is_near {
            picture.label(
                [0, 1].map(|k| corners.iter().map(|p| p[k] / 3.0).sum()),
                &(rank + 1).to_string(),
            );
        }
    }
    for &cell in &order[..TAKEN] {
        for i in (0..3).filter(|&i| !is_taken(mesh.neighbours[cell][i])) {
            picture.line(
                [1, 2].map(|step| corners(cell)[(i + step) % 3]),
                Style::stroke(Colour::INK, 3.0),
            );
        }
    }
    picture.dot(OBSERVER, 4.0, Colour::ACCENT);
    picture.label([300.0, -10.0], CAPTION);
    Ok(picture)
}
