//! Three edits in a row, each with the triangles that it made.

use anyhow::{Context, Result};
use delamina::edit::{Crossings, Editable};
use delamina_svg::{Colour, Picture, Style};
use test_kit::Random;

const SIDE: f64 = 230.0;
const YELLOW: Colour = Colour([0xfb, 0xdd, 0x9a]);
const WHITE: Colour = Colour([0xff; 3]);

pub(super) fn draw() -> Result<Picture> {
    let mut random = Random::new(3);
    let mut shift = || 0.7 * random.unit() - 0.35;
    let points = (0..49).map(|i| [f64::from(i % 7) + shift(), f64::from(i / 7) + shift()]);
    let (mesh, vertices) = Editable::from_points(points)?;
    let mut mesh = mesh.crossings(Crossings::Split);
    mesh.add_constraint(vertices[7], vertices[34])?;

    let new = mesh.insert([1.5, 4.5])?;
    let inserted = panel(&mesh)?;
    mesh.add_constraint(new, vertices[4])?;
    let constrained = panel(&mesh)?;
    mesh.move_to(new, [4.5, 4.6])?;
    let panels = [
        (inserted, SIDE, "A vertex is inserted"),
        (constrained, SIDE, "A constraint crosses another"),
        (panel(&mesh)?, SIDE, "Its end moves"),
    ];
    Ok(super::row(SIDE, &panels))
}

fn panel(mesh: &Editable) -> Result<Picture> {
    let mut picture = Picture::new([[-0.4; 2], [6.4; 2]], SIDE);
    for face in mesh.faces() {
        let is_new = mesh.changes().made_faces().any(|made| made == face);
        let fill = if is_new { YELLOW } else { WHITE };
        let corners = mesh.triangle(face).context("it is listed")?;
        picture.polygon(corners, Style::stroke(Colour::INK, 0.8).filled(fill));
    }
    for constraint in mesh.constraints() {
        let chain = mesh
            .chain(constraint)
            .filter_map(|vertex| mesh.point(vertex));
        picture.line(chain, Style::stroke(Colour::ACCENT, 2.5));
    }
    for vertex in mesh.vertices() {
        let point = mesh.point(vertex).context("it is listed")?;
        picture.dot(point, 2.2, Colour::INK);
    }
    Ok(picture)
}
