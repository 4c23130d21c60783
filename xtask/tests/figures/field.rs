//! Slices that are filled in, and sections that are fitted.

use anyhow::Result;
use delamina_svg::{Colour, Picture, Style};
use section_field::{Grid, Interpolation, LabelMap};
use test_kit::{Random, phantoms, sweeps};

use super::space::{SIDE, contours, seen, surface};

/// A map with every fifth slice and the same filled, each cut along its middle row.
pub(super) fn fill() -> Result<Picture> {
    let grid = Grid::spaced([66, 41, 66], [1.0; 3])?;
    let label = |[x, y, z]: [f64; 3]| {
        let organ = phantoms::ellipsoid([17.0, 16.0, 23.0])([
            x - 22.0 - 0.25 * (z - 40.0),
            y - 20.0,
            z - 40.0,
        ]);
        let path = 6.0 + 1.5 * z - 0.0105 * z * z;
        let slope = 1.5 - 0.021 * z;
        let is_vessel = ((x - path) / slope.hypot(1.0)).hypot(y - 20.0) < 2.6;
        if is_vessel {
            2u8
        } else {
            u8::from(organ > 0.0)
        }
    };
    let voxel = |at: usize| [at % 66, at / 66 % 41, at / (66 * 41)];
    let drawn = |[i, j, k]: [usize; 3]| {
        if k % 5 == 0 {
            label([i, j, k].map(|index| index as f64))
        } else {
            0
        }
    };
    let given = LabelMap::from_voxels(
        grid,
        &(0..66 * 41 * 66).map(voxel).map(drawn).collect::<Vec<_>>(),
    )?;
    let filled = Interpolation::new().fill(&given, None)?.map;
    let panels = [
        (side_view(&given), SIDE, "Every fifth slice, from the side"),
        (side_view(&filled), SIDE, "Filled in"),
    ];
    Ok(super::row(SIDE, &panels))
}

fn side_view(map: &LabelMap) -> Picture {
    let mut picture = Picture::new([[0.0; 2], [66.0; 2]], SIDE);
    for (segment, colour) in map
        .segments
        .iter()
        .zip([Colour([150, 195, 240]), Colour([225, 95, 80])])
    {
        for run in segment.mask.runs().iter().filter(|run| run.row == 20) {
            let [left, right, low, high] =
                [run.start, run.end, run.slice, run.slice + 1].map(f64::from);
            picture.polygon(
                [[left, low], [right, low], [right, high], [left, high]],
                Style::stroke(colour, 0.3).filled(colour),
            );
        }
    }
    picture
}

/// Sections that disagree a little, and their fit. That is star-shaped, so rays from its middle
/// find its surface.
pub(super) fn fit() -> Result<Picture> {
    let chamber = |[x, y, z]: [f64; 3]| {
        phantoms::ellipsoid([0.55 + 0.2 * z, 0.5 + 0.15 * z, 0.88])([x + 0.2 * z * z, y, z])
    };
    let random = &mut Random::new(1);
    let planes = [
        sweeps::freehand(random, 6, 0.65, 0.0),
        sweeps::rotational(3),
    ]
    .concat();
    let mut rings = sweeps::sections(random, chamber, &planes, 0.015);
    let field = Interpolation::new().field(&rings)?;

    let on_surface = |parallel: u32, meridian: u32| {
        let latitude = std::f64::consts::PI * (f64::from(parallel) / 24.0 - 0.5);
        let longitude = std::f64::consts::TAU * f64::from(meridian) / 40.0;
        let direction = [
            longitude.cos() * latitude.cos(),
            longitude.sin() * latitude.cos(),
            latitude.sin(),
        ];
        let at = |step: u32| direction.map(|x| x * f64::from(step) / 2000.0);
        seen(at((0..2000)
            .find(|&step| field.value(at(step)) > 0.0)
            .unwrap_or(2000)))
    };
    let mut triangles = Vec::new();
    for parallel in 0..24 {
        for meridian in 0..40 {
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
