//! Slices that are filled in, and sections that are fitted.

use std::f64::consts::{PI, TAU};

use anyhow::Result;
use delamina_svg::{Colour, Picture, Style};
use section_field::{Grid, Interpolation, LabelMap};
use test_kit::{Random, phantoms, sweeps};

use super::space::{SIDE, contours, seen, surface};

/// The voxels of the label map along x, y and z.
const COLUMNS: usize = 66;
const ROWS: usize = 41;
const SLICES: usize = 66;

/// The grid of rays that find the fitted surface, and the steps along each.
const PARALLELS: u32 = 24;
const MERIDIANS: u32 = 40;
const RAY_STEPS: u32 = 2000;

/// A leaning organ with the label 1, and a curved vessel with the label 2.
fn label([x, y, z]: [f64; 3]) -> u8 {
    let from_centre = [x - 22.0 - 0.25 * (z - 40.0), y - 20.0, z - 40.0];
    let is_organ = phantoms::ellipsoid([17.0, 16.0, 23.0])(from_centre) > 0.0;

    let path = 6.0 + 1.5 * z - 0.0105 * z * z;
    let slope = 1.5 - 0.021 * z;
    let is_vessel = ((x - path) / slope.hypot(1.0)).hypot(y - 20.0) < 2.6;
    if is_vessel {
        2
    } else if is_organ {
        1
    } else {
        0
    }
}

/// A map with every fifth slice and the same filled, each cut along its middle row.
pub(super) fn fill() -> Result<Picture> {
    let grid = Grid::spaced([COLUMNS, ROWS, SLICES].map(|n| n as u64), [1.0; 3])?;
    let mut voxels = Vec::new();
    for k in 0..SLICES {
        let is_drawn = k % 5 == 0;
        for j in 0..ROWS {
            for i in 0..COLUMNS {
                let p = [i, j, k].map(|index| index as f64);
                voxels.push(if is_drawn { label(p) } else { 0 });
            }
        }
    }

    let given = LabelMap::from_voxels(grid, &voxels)?;
    let filled = Interpolation::new().fill(&given, None)?.map;
    let panels = [
        (side_view(&given), SIDE, "Every fifth slice, from the side"),
        (side_view(&filled), SIDE, "Filled in"),
    ];
    Ok(super::row(SIDE, &panels))
}

fn side_view(map: &LabelMap) -> Picture {
    let mut picture = Picture::new([[0.0; 2], [COLUMNS as f64, SLICES as f64]], SIDE);
    let colours = [Colour([150, 195, 240]), Colour([225, 95, 80])];
    let middle_row = ROWS as u16 / 2;
    for (segment, colour) in map.segments.iter().zip(colours) {
        let style = Style::stroke(colour, 0.3).filled(colour);
        let runs = segment.mask.runs();
        for run in runs.iter().filter(|run| run.row == middle_row) {
            let [left, right] = [run.start, run.end].map(f64::from);
            let [low, high] = [run.slice, run.slice + 1].map(f64::from);
            let corners = [[left, low], [right, low], [right, high], [left, high]];
            picture.polygon(corners, style);
        }
    }
    picture
}

/// Sections that disagree a little, and their fit. The fit is star-shaped, so rays from its middle
/// find its surface.
pub(super) fn fit() -> Result<Picture> {
    let chamber = |[x, y, z]: [f64; 3]| {
        phantoms::ellipsoid([0.55 + 0.2 * z, 0.5 + 0.15 * z, 0.88])([x + 0.2 * z * z, y, z])
    };
    let random = &mut Random::new(1);
    let short_axes = sweeps::freehand(random, 6, 0.65, 0.0);
    let long_axes = sweeps::rotational(3);
    let planes = [short_axes, long_axes].concat();
    let mut rings = sweeps::sections(random, chamber, &planes, 0.015);
    let field = Interpolation::new().field(&rings)?;

    let on_surface = |parallel: u32, meridian: u32| {
        let latitude = PI * (f64::from(parallel) / f64::from(PARALLELS) - 0.5);
        let longitude = TAU * f64::from(meridian) / f64::from(MERIDIANS);
        let direction = [
            longitude.cos() * latitude.cos(),
            longitude.sin() * latitude.cos(),
            latitude.sin(),
        ];
        let at = |step: u32| direction.map(|x| x * f64::from(step) / f64::from(RAY_STEPS));
        let first_outside = (0..RAY_STEPS).find(|&step| field.value(at(step)) > 0.0);
        seen(at(first_outside.unwrap_or(RAY_STEPS)))
    };
    let mut triangles = Vec::new();
    for parallel in 0..PARALLELS {
        for meridian in 0..MERIDIANS {
            let [a, b, c, d] = [[0, 0], [0, 1], [1, 1], [1, 0]]
                .map(|[i, j]| on_surface(parallel + i, meridian + j));
            triangles.extend([[a, b, c], [a, c, d]]);
        }
    }

    for ring in &mut rings {
        *ring = ring.iter().copied().step_by(3).collect();
    }
    let panels = [
        (contours(&rings), SIDE, "Short and long axes"),
        (surface(triangles.into_iter()), SIDE, "The fit"),
    ];
    Ok(super::row(SIDE, &panels))
}
