//! A phantom's contours, and the surface that is built from them.

use anyhow::Result;
use delamina_svg::Picture;
use test_kit::phantoms;

use crate::space::{SIDE, contours, seen, surface};

pub(super) fn draw() -> Result<Picture> {
    let torus = phantoms::torus(0.62, 0.28);
    let rings = phantoms::slices(|[x, y, z]| torus([x, z, y]), 20, 22);
    let solid = contour_solid::reconstruct(&rings)?;
    let triangles = solid.view().corners().map(|corners| corners.map(seen));
    let panels = [
        (contours(&rings), SIDE, "Contours on parallel planes"),
        (surface(triangles), SIDE, "The closed surface through them"),
    ];
    Ok(super::row(SIDE, &panels))
}
