//! The manual's figures, drawn from the library's own results.

use std::fmt::Write;

use anyhow::Result;
use circle_space::Circle;
use test_kit::Random;

const OBSERVER: [f64; 2] = [300.0, 170.0];
/// How many triangles the shelling has taken.
const TAKEN: usize = 17;

pub(crate) const SHELLING: &str = "docs/figures/shelling.svg";

/// A shelling in the plane, part of the way through.
pub(crate) fn shelling() -> Result<String> {
    let random = &mut Random::new(3);
    let jittered = |i: u32| {
        [(i % 8, 74.0), (i / 8, 68.0)]
            .map(|(at, step)| (10.0 + (f64::from(at) + 0.8 * random.unit()) * step).round())
    };
    let points: Vec<_> = (0..40).map(jittered).collect();
    let mesh = dt2d::mesh(&points)?;
    let corners = |cell: usize| mesh.cells[cell].map(|i| points[i as usize]);
    let power =
        |cell: usize| Circle::through(corners(cell)).map_or(f64::INFINITY, |circle| circle.power(OBSERVER));
    let mut order: Vec<usize> = (0..mesh.cells.len()).collect();
    order.sort_by(|&a, &b| power(a).total_cmp(&power(b)));
    let is_taken = |cell: u32| order[..TAKEN].contains(&(cell as usize));
    let (mut faces, mut marks) = (String::new(), String::new());
    for (rank, &cell) in order.iter().enumerate() {
        let (corners @ [[ax, ay], [bx, by], [cx, cy]], beside) = (corners(cell), mesh.neighbours[cell]);
        let fill = if rank < TAKEN {
            "#bcd7ee"
        } else if beside.into_iter().any(is_taken) {
            "#fbe7bd"
        } else {
            "#fff"
        };
        writeln!(faces, r##"<path d="M{ax} {ay}L{bx} {by}L{cx} {cy}Z" fill="{fill}" stroke="#999"/>"##)?;
        if fill != "#fff" {
            writeln!(
                marks,
                r#"<text x="{:.0}" y="{:.0}">{}</text>"#,
                (ax + bx + cx) / 3.0,
                (ay + by + cy) / 3.0 + 4.0,
                rank + 1
            )?;
        }
        for i in (0..3).filter(|&i| rank < TAKEN && !is_taken(beside[i])) {
            let ([x, y], [u, v]) = (corners[(i + 1) % 3], corners[(i + 2) % 3]);
            writeln!(
                marks,
                r##"<path d="M{x} {y}L{u} {v}" stroke="#17497a" stroke-width="3" stroke-linecap="round"/>"##
            )?;
        }
    }
    let [x, y] = OBSERVER;
    Ok(format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 600 375" font-family="sans-serif" font-size="12" text-anchor="middle">
<rect width="600" height="375" fill="#fff"/>
{faces}{marks}<circle cx="{x}" cy="{y}" r="4" fill="#c0392b"/>
<text x="300" y="364">Red: the observer. Blue: taken, inside the front. Yellow: standing on the front, by their turn.</text>
</svg>
"##
    ))
}

#[test]
fn the_figure_is_not_stale() {
    assert!(
        std::fs::read_to_string(crate::root().join(SHELLING)).unwrap() == shelling().unwrap(),
        "run `cargo xtask figures`"
    );
}
