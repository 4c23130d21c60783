//! Random pixel masks, which are full of ties, touching corners and parts without counterparts.

use contour_solid::{Precision, Reconstruction, Solid};
use test_kit::Random;
use test_kit::phantoms::{Ring, slices};

use crate::{assert_near, build, rectangle, winding};

const SIDE: usize = 6;

type Mask = [[bool; SIDE]; SIDE];

/// Four masks of random density, each with at least one pixel.
fn masks(random: &mut Random) -> Vec<Mask> {
    let mask = |_| {
        let density = [0.1, 0.3, 0.5, 0.8][random.below(4)];
        let mut mask = [[false; SIDE]; SIDE].map(|row| row.map(|_| random.unit() < density));
        mask[random.below(SIDE)][random.below(SIDE)] = true;
        mask
    };
    (0..4).map(mask).collect()
}

fn pixels() -> impl Iterator<Item = [usize; 2]> {
    (0..SIDE).flat_map(|i| (0..SIDE).map(move |j| [i, j]))
}

/// The lowest corner of each pixel that is set.
fn set_pixels(mask: &Mask) -> impl Iterator<Item = [f64; 2]> {
    let set = pixels().filter(|&[i, j]| mask[i][j]);
    set.map(|[i, j]| [i as f64, j as f64])
}

/// Each pixel is a ring, so the sides between two are retraced.
fn rings(masks: &[Mask], spacing: f64) -> Vec<Ring> {
    let mut rings = Vec::new();
    for (k, mask) in masks.iter().enumerate() {
        for [x, y] in set_pixels(mask) {
            rings.push(rectangle([x, y], [x + 1.0, y + 1.0], k as f64 * spacing));
        }
    }
    rings
}

/// Just above and below each plane, a probe in each pixel is in the solid if the pixel is set.
fn check_sections(solid: &Solid, masks: &[Mask], spacing: f64, random: &mut Random) {
    for (k, mask) in masks.iter().enumerate() {
        for [i, j] in pixels() {
            let expected = i32::from(mask[i][j]);
            for side in [-1e-5, 1e-5] {
                let [x, y] = [i, j].map(|i| i as f64 + 0.02 + 0.96 * random.unit());
                let probe = [x, y, (k as f64 + side) * spacing];
                assert_eq!(winding(solid, probe), expected, "at {probe:?} of {masks:?}");
            }
        }
    }
}

/// No point is more than two spacings and a pixel aside from the masks next to it.
fn check_no_bridges(solid: &Solid, masks: &[Mask], spacing: f64) {
    let limit = 2.0 * spacing + 1.0;
    for &point in &solid.points {
        let stray = distance_aside(point, masks, spacing);
        assert!(stray <= limit, "{point:?} strays by {stray} from {masks:?}");
    }
}

/// The level distance from a point to the nearest set pixel of the masks within a spacing of it.
fn distance_aside([x, y, z]: [f64; 3], masks: &[Mask], spacing: f64) -> f64 {
    // How far `x` is from the unit interval that starts at `low`.
    let aside = |x: f64, low: f64| ((x - low - 0.5).abs() - 0.5).max(0.0);

    let mut nearest = f64::INFINITY;
    for (k, mask) in masks.iter().enumerate() {
        if (k as f64 - z / spacing).abs() < 1.0 {
            for [left, low] in set_pixels(mask) {
                nearest = nearest.min(aside(x, left).hypot(aside(y, low)));
            }
        }
    }
    nearest
}

#[test]
fn random_masks_keep_the_promises() {
    let mut parted = 0;
    let mut holes = 0;
    for seed in 0..60 {
        let random = &mut Random::new(seed);
        let masks = masks(random);
        let spacing = [0.25, 1.0, 3.0][seed as usize % 3];
        let precision = if seed % 5 == 0 {
            Precision::Single
        } else {
            Precision::Double
        };

        let options = Reconstruction::new().precision(precision);
        let solid = build(options, &rings(&masks, spacing));
        check_sections(&solid, &masks, spacing, random);
        check_no_bridges(&solid, &masks, spacing);
        parted += solid.repairs.parted_corners;
        holes += solid.shape.holes;
    }

    assert!(parted > 0);
    assert!(holes > 0);
}

#[test]
fn scribbles_give_valid_solids() {
    let mut crossings = 0;
    // The last seeds each have a plane whose region, or a crack in it, is as thin as the grid.
    for seed in (0..100).chain([845, 962, 1522, 1982, 2057, 2587, 2822]) {
        let random = &mut Random::new(seed);
        let unit = [1.0, 0.1][seed as usize % 2];
        let noise = [0.0, 0.0, 1e-13, 1e-4, 1.0][seed as usize % 5];
        let mut ring = |z: f64| -> Ring {
            let count = 3 + random.below(6);
            let mut place = || unit * (random.whole(3) + noise * random.unit());
            (0..count).map(|_| [place(), place(), z * unit]).collect()
        };
        let rings: Vec<_> = [0.0, 0.0, 1.0, 2.0, 2.0].map(&mut ring).into();
        crossings += build(Reconstruction::new(), &rings).repairs.crossings;
    }
    assert!(crossings > 0);
}

/// Contours that were traced from pixels are staircases of short edges, with many ties.
#[test]
fn staircases_make_no_handles() {
    for seed in 0..6 {
        let random = &mut Random::new(seed);
        let [a, b, c] = [(); 3].map(|()| random.unit());
        let crescent = |[x, y, z]: [f64; 3]| {
            let outer = 0.8 + 0.05 * a - x.hypot(y) - 0.1 * z * z;
            let outside_bite = (x - 0.5 - 0.3 * z).hypot(y - 0.1 * b) - 0.7 - 0.1 * c;
            if outer.min(outside_bite) > 0.0 {
                0.5
            } else {
                -0.5
            }
        };
        let mut rings = slices(crescent, 12, 100);
        for p in rings.iter_mut().flatten() {
            p[2] *= 0.3;
        }

        let solid = build(Reconstruction::new(), &rings);
        assert_eq!(solid.shape.holes, 0, "seed {seed}");
    }
}

/// The pixel outlines of a cylinder, where a sum of random waves is positive.
fn traced_sponge(random: &mut Random) -> Vec<Ring> {
    let waves = [(); 12].map(|()| [(); 4].map(|()| 40.0 * random.unit() - 20.0));
    let sponge = |[x, y, z]: [f64; 3]| {
        let wave = |[a, b, c, phase]: &[f64; 4]| (a * x + b * y + c * z + phase).sin();
        let value: f64 = waves.iter().map(wave).sum();
        let is_inside = value > 0.0 && x.hypot(y) < 0.95;
        if is_inside { 0.5 } else { -0.5 }
    };

    // The millimetres of a scanner, whose pixels are on no binary grid.
    let mut rings = slices(sponge, 8, 40);
    for point in rings.iter_mut().flatten() {
        let [x, y, z] = *point;
        *point = [19.531_24 * x - 201.37, 19.531_24 * y + 163.11, 12.0 * z];
    }
    rings
}

/// Whether a small hole meets the one on the next plane is often a tie, and rounding must not be
/// what breaks it.
#[test]
fn rounding_opens_or_closes_hardly_any_tunnel_of_a_traced_sponge() {
    let mut tunnels = 0;
    let mut changed = 0;
    for seed in 0..24 {
        let rings = traced_sponge(&mut Random::new(seed));
        let double = Reconstruction::new().solid(&rings).unwrap();
        let single = Reconstruction::new()
            .precision(Precision::Single)
            .solid(&rings)
            .unwrap();
        assert_near(single.volume, double.volume, 0.005);
        tunnels += double.shape.holes;
        changed += single.shape.holes.abs_diff(double.shape.holes);
    }

    // About one tunnel in 300 changes, by the luck of near ties. If the perturbation of a slab's
    // second section is below the grid of `f32`s, one in 50 does.
    assert!(tunnels > 1000, "{changed} of {tunnels}");
    assert!(changed * 100 < tunnels, "{changed} of {tunnels}");
}
