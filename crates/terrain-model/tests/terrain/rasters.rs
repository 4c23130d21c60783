//! Rasters of heights.

use cdt_hier::Layer;
use mesh_query::{Locator, Query};
use terrain_model::{Control, Interpolation, Raster, Terrain, Tin};
use test_kit::{Random, samples};

use crate::ground::{Point, build, height_at, rough_ground};

const PIXEL: f64 = 0.4;

/// The centre of the pixel at position `at` of a `raster` whose pixels have the side [`PIXEL`].
fn pixel_centre(raster: &Raster, at: usize) -> [f64; 2] {
    let [west, north] = raster.origin();
    let x = west + PIXEL * ((at % raster.columns) as f64 + 0.5);
    let y = north - PIXEL * ((at / raster.columns) as f64 + 0.5);
    [x, y]
}

#[test]
fn a_raster_has_the_heights_at_its_centres() {
    for seed in 0..12 {
        let points = rough_ground(seed);
        let trimming = if seed % 2 == 0 {
            Terrain::new().max_edge(2.1)
        } else {
            Terrain::new()
        };
        let tin = build(trimming, &points, Layer::new(&points).edges(&[[3, 70]]));
        let raster = Raster::over(tin.bounds(), PIXEL).unwrap();
        let rasterize = |how| tin.rasterize(&raster, how, &Control::new()).unwrap();
        let linear = rasterize(Interpolation::Linear);
        let natural = rasterize(Interpolation::Natural);
        assert_eq!(linear.len(), raster.columns * raster.rows);

        let [west, north] = raster.origin();
        let south = north - PIXEL * raster.rows as f64;
        let [least_x, least_y] = tin.bounds()[0];
        assert!(west <= least_x);
        assert!(south <= least_y + 1e-12);

        for (at, (&linear, natural)) in linear.iter().zip(natural).enumerate() {
            let [x, y] = pixel_centre(&raster, at);
            match height_at(&tin, [x, y]) {
                Some(height) => {
                    assert!((f64::from(linear) - height).abs() < 1e-5, "seed {seed}");
                    // No point of the ground is higher than 3 or lower than -3.
                    assert!(natural.abs() <= 3.0, "seed {seed}");
                }
                None => {
                    assert!(linear.is_nan(), "seed {seed}");
                    assert!(natural.is_nan(), "seed {seed}");
                }
            }
        }
    }
}

/// Points at the centres of pixels 0.1 wide, up to rounding: along the axes or turned, near the
/// origin or far from it.
fn points_at_pixel_centres(random: &mut Random, seed: u64) -> Vec<[f64; 3]> {
    let [cos, sin] = [[1.0, 0.0], [3.0, 4.0], [1.0, 1.0]][seed as usize % 3];
    let start = if seed.is_multiple_of(2) {
        0.05
    } else {
        5e6 + 0.05
    };
    let mut points = Vec::new();
    for [i, j] in samples::lattice::<2>(random, 900, 7) {
        let x = start + 0.1 * cos * i - 0.1 * sin * j;
        let y = start + 0.1 * sin * i + 0.1 * cos * j;
        points.push([x, y, random.whole(50)]);
    }
    points
}

/// A locator finds the cell of each pixel, and shares no search with the painting of triangles.
#[test]
fn painted_heights_are_those_of_a_locator_in_any_order_of_the_triangles() {
    for seed in 0..60 {
        let random = &mut Random::new(seed);
        let points = points_at_pixel_centres(random, seed);
        let layer = Layer::new(&points).spots(0..points.len());
        let mut tin = build(Terrain::new(), &points, layer);
        let raster = Raster::over(tin.bounds(), 0.1).unwrap();
        let paint = |tin: &Tin| {
            tin.rasterize(&raster, Interpolation::Linear, &Control::new())
                .unwrap()
        };
        let painted = paint(&tin);

        let places: Vec<Point> = tin.points.iter().map(|&[x, y, _]| [x, y]).collect();
        let heights: Vec<_> = tin.points.iter().map(|point| point[2]).collect();
        let centres: Vec<_> = (0..painted.len())
            .map(|at| raster.centre(at % raster.columns, at / raster.columns))
            .collect();
        let locator = Locator::of_hull(&places, &tin.cells, &tin.neighbours).unwrap();
        let located = locator.linear(&heights, &centres, &Query::new()).unwrap();
        for (&painted, located) in painted.iter().zip(located) {
            let are_close = (f64::from(painted) - located).abs() < 1e-4;
            let are_outside = painted.is_nan() && located.is_nan();
            assert!(
                are_close || are_outside,
                "seed {seed}: {painted} and {located}"
            );
        }

        random.shuffle(&mut tin.cells);
        for cell in &mut tin.cells {
            cell.rotate_left(random.below(3));
        }
        for (again, first) in paint(&tin).iter().zip(painted) {
            assert_eq!(again.to_bits(), first.to_bits(), "seed {seed}");
        }
    }
}

#[test]
fn natural_neighbours_give_a_sloping_plane_its_own_heights() {
    let slope = |x: f64, y: f64| 1.0 + 0.25 * x - 0.5 * y;
    let points: Vec<_> = rough_ground(1)
        .into_iter()
        .map(|[x, y, _]| [x, y, slope(x, y)])
        .collect();
    let tin = build(
        Terrain::new(),
        &points,
        Layer::new(&points).edges(&[[3, 70]]),
    );
    let raster = Raster::over(tin.bounds(), PIXEL).unwrap();
    let heights = tin
        .rasterize(&raster, Interpolation::Natural, &Control::new())
        .unwrap();

    let mut inside = 0;
    for (at, &height) in heights.iter().enumerate() {
        let [x, y] = pixel_centre(&raster, at);
        if height_at(&tin, [x, y]).is_some() {
            assert!((f64::from(height) - slope(x, y)).abs() < 1e-5, "{x}, {y}");
            inside += 1;
        }
    }
    assert!(2 * inside > heights.len(), "{inside}");
}
