//! A phantom's contours, and the surface that is built from them.

use anyhow::Result;
use delamina_svg::{Colour, Picture, Style};
use test_kit::phantoms::{self, Ring};

pub(super) const SIDE: f64 = 320.0;
pub(super) const BLUE: [f64; 3] = [150.0, 195.0, 240.0];
/// The directions to the right, up and toward the eye.
const VIEW: [[f64; 3]; 3] = [
    [0.96, 0.28, 0.0],
    [-0.0784, 0.2688, 0.96],
    [0.2688, -0.9216, 0.28],
];
/// The direction of the light, in the coordinates of [`seen`].
const LIGHT: [f64; 3] = [-0.36, 0.48, 0.8];

pub(super) fn draw() -> Result<Picture> {
    let torus = phantoms::torus(0.62, 0.28);
    let rings = phantoms::slices(|[x, y, z]| torus([x, z, y]), 20, 22);
    let solid = contour_solid::reconstruct(&rings)?;
    let triangles = solid
        .triangles
        .iter()
        .map(|corners| corners.map(|v| seen(solid.points[v as usize])));
    let panels = [
        (contours(&rings), SIDE, "Contours on parallel planes"),
        (surface(triangles), SIDE, "The closed surface through them"),
    ];
    Ok(super::row(SIDE, &panels))
}

pub(super) fn contours(rings: &[Ring]) -> Picture {
    let mut picture = blank();
    for ring in rings {
        picture.polygon(
            ring.iter().map(|&p| flat(seen(p))),
            Style::stroke(Colour::INK, 1.2),
        );
    }
    picture
}

pub(super) fn surface(triangles: impl Iterator<Item = [[f64; 3]; 3]>) -> Picture {
    tinted_surface(triangles.map(|corners| (corners, BLUE)))
}

/// Paints the faces that turn toward the eye, the farthest first. Each has its colour in full
/// light.
pub(super) fn tinted_surface<const N: usize>(
    faces: impl Iterator<Item = ([[f64; 3]; N], [f64; 3])>,
) -> Picture {
    let normal_of = |corners: &[[f64; 3]; N]| normal([corners[0], corners[1], corners[2]]);
    let depth = |corners: &[[f64; 3]; N]| corners.iter().map(|corner| corner[2]).sum::<f64>();
    let mut front: Vec<_> = faces
        .filter(|(corners, _)| normal_of(corners)[2] > 0.0)
        .collect();
    front.sort_by(|a, b| depth(&a.0).total_cmp(&depth(&b.0)));
    let mut picture = blank();
    for (corners, tint) in front {
        let normal = normal_of(&corners);
        let light = 0.45 + 0.55 * (dot(normal, LIGHT) / dot(normal, normal).sqrt()).max(0.0);
        let shade = |gain: f64| Colour(tint.map(|full| (full * light * gain) as u8));
        picture.polygon(
            corners.map(flat),
            Style::stroke(shade(0.85), 0.4).filled(shade(1.0)),
        );
    }
    picture
}

fn blank() -> Picture {
    Picture::new([[-0.95; 2], [0.95; 2]], SIDE)
}

pub(super) fn seen(p: [f64; 3]) -> [f64; 3] {
    VIEW.map(|axis| dot(axis, p))
}

fn flat([x, y, _]: [f64; 3]) -> [f64; 2] {
    [x, y]
}

fn normal([a, b, c]: [[f64; 3]; 3]) -> [f64; 3] {
    [[1, 2], [2, 0], [0, 1]]
        .map(|[i, j]| (b[i] - a[i]) * (c[j] - a[j]) - (b[j] - a[j]) * (c[i] - a[i]))
}

fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}
