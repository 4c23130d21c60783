//! A pencil of circles of each kind, with its radical axis and its special points.

use anyhow::{Context, Result};
use circle_space::{Circle, Pencil, PencilKind};
use delamina_svg::{Colour, Picture, Style};

const SIDE: f64 = 200.0;

pub(super) fn draw() -> Result<Picture> {
    // Two circles that are mirror images in the y axis.
    let mirrored = |chi: f64| [-1.0, 1.0].map(|phi| Circle { phi, psi: 0.0, chi });
    let pairs = [
        mirrored(-1.0),
        mirrored(0.0),
        mirrored(1.0),
        [1.0, 2.0].map(|radius| Circle::new([0.0; 2], radius)),
    ];
    let mut panels = Vec::new();
    for [start, end] in pairs {
        let pencil = Pencil::new(start, end).context("no pencil")?;
        panels.push(panel(pencil));
    }
    Ok(super::row(SIDE, &panels))
}

fn panel(pencil: Pencil) -> (Picture, f64, &'static str) {
    let mut picture = Picture::new([[-3.0; 2], [3.0; 2]], SIDE);
    let through = [1.3, 1.8, 2.3, 2.9]
        .into_iter()
        .flat_map(|x| [[x, 0.0], [-x, 0.0]]);
    for circle in through.filter_map(|p| pencil.circle_through(p)) {
        let radius = circle.squared_radius().sqrt();
        picture.circle(circle.centre(), radius, Style::stroke(Colour::INK, 1.0));
    }

    if let Some(axis) = pencil.radical_axis() {
        let x = -axis.offset / axis.normal[0];
        picture.line([[x, -3.0], [x, 3.0]], Style::stroke(Colour::ACCENT, 1.0));
    }
    if let Some(points) = pencil.base_points().or_else(|| pencil.limiting_points()) {
        for p in points {
            picture.dot(p, 3.0, Colour::ACCENT);
        }
    }

    let caption = match pencil.kind() {
        PencilKind::BasePoints => "Base points",
        PencilKind::Tangent => "Tangent",
        PencilKind::LimitingPoints => "Limiting points",
        PencilKind::Concentric => "Concentric",
    };
    (picture, SIDE, caption)
}
