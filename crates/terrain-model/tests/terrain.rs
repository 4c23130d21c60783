//! Trimming, thinning, rasters and isolines, each against a search of all triangles.

use cdt_hier::{Constrained, Crossings, Layer};
use mesh_query::{Locator, Query};
use simplex_mesh::Cover;
use terrain_model::{Control, Interpolation, Isoline, Raster, Terrain, TerrainError, Tin};
use test_kit::{Random, oracle, samples};

type Point = [f64; 2];

fn build(terrain: Terrain, points: &[[f64; 3]], layer: Layer<'_, 3>) -> Tin {
    let mesh = Constrained::new()
        .crossings(Crossings::Split)
        .layer(&layer.weld())
        .unwrap();
    let tin = terrain.build(points, &mesh).unwrap();
    let places: Vec<Point> = tin.points.iter().map(|&[x, y, _]| [x, y]).collect();
    let verdict =
        simplex_mesh::check::<2, 3>(&places, &tin.cells, Some(&tin.neighbours), Cover::Any);
    assert!(verdict.is_ok(), "{verdict:?} for {points:?}");
    tin
}

fn twice_area([a, b, c]: [[f64; 3]; 3]) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

fn triangles(tin: &Tin) -> impl Iterator<Item = [[f64; 3]; 3]> {
    tin.cells
        .iter()
        .map(|cell| cell.map(|corner| tin.points[corner as usize]))
}

/// The height in a triangle that is no sliver, and holds the place exactly or else within rounding.
fn height_at(tin: &Tin, [x, y]: Point) -> Option<f64> {
    let p = [x, y, 0.0];
    let sides = |[a, b, c]: [[f64; 3]; 3]| [[p, b, c], [p, c, a], [p, a, b]];
    let weights = |corners| sides(corners).map(|part| twice_area(part) / twice_area(corners));
    let is_near = |&corners: &_| {
        twice_area(corners) > 1e-9 && weights(corners).iter().all(|&weight| weight > -1e-12)
    };
    let misses = |&corners: &_| {
        sides(corners)
            .iter()
            .any(|part| oracle::orientation(part) < 0)
    };
    let corners = triangles(tin).filter(is_near).min_by_key(misses)?;
    Some(
        weights(corners)
            .iter()
            .zip(corners)
            .map(|(weight, corner)| weight * corner[2])
            .sum(),
    )
}

/// Distinct points of a small lattice, with whole heights, so that ties of every kind abound. Some
/// are turned.
fn rough_ground(seed: u64) -> Vec<[f64; 3]> {
    let random = &mut Random::new(seed);
    let mut places = samples::lattice::<2>(random, 150, 6);
    places.sort_by(|a, b| a.partial_cmp(b).unwrap());
    places.dedup();
    let (sin, cos) = if seed % 3 == 2 {
        random.unit().sin_cos()
    } else {
        (0.0, 1.0)
    };
    let point = |[x, y]: Point| {
        [
            cos * x - sin * y,
            sin * x + cos * y,
            (x / 3.0).round() + random.whole(1),
        ]
    };
    places.into_iter().map(point).collect()
}

#[test]
fn thinning_keeps_the_area_the_breaklines_and_every_point_within_the_tolerance() {
    let mut thinned = 0;
    for seed in 0..150 {
        let points = rough_ground(seed);
        let layer = || Layer::new(&points).edges(&[[3, 70], [20, 50]][..seed as usize % 4 / 2 * 2]);
        let trimming = if seed % 5 < 2 {
            Terrain::new().max_edge(2.1)
        } else {
            Terrain::new()
        };
        let tolerance = [0.0, 0.5, 1.0, 2.0, f64::INFINITY, 1.5, 1.0][seed as usize % 7];
        let whole = build(trimming.clone(), &points, layer());
        let tin = build(trimming.tolerance(tolerance), &points, layer());

        let area = |tin| triangles(tin).map(twice_area).sum::<f64>();
        assert!((area(&tin) - area(&whole)).abs() < 1e-9, "seed {seed}");
        assert_eq!(tin.breaklines.len(), whole.breaklines.len());
        let is_given = |(point, &source): (&[f64; 3], &u32)| {
            points
                .get(source as usize)
                .is_none_or(|given| given == point)
        };
        assert!(tin.points.iter().zip(&tin.sources).all(is_given));

        let left_out = whole
            .points
            .iter()
            .filter(|point| !tin.points.contains(point));
        let errors: Vec<f64> = left_out
            .map(|&[x, y, z]| (height_at(&tin, [x, y]).unwrap() - z).abs())
            .collect();
        let worst = errors.iter().copied().fold(0.0, f64::max);
        assert!(
            tin.error <= tolerance && (worst - tin.error).abs() < 1e-9,
            "seed {seed}: {worst}, {}",
            tin.error
        );
        assert_eq!(errors.len(), tin.thinned);
        thinned += tin.thinned;
    }
    assert!(thinned > 5000, "{thinned}");
}

#[test]
fn long_triangles_go_from_the_rim_and_from_voids() {
    let grid = (0..100).map(|at| [f64::from(at % 10), f64::from(at / 10), 1.0]);
    let mut points: Vec<_> = grid
        .filter(|p| !p[..2].iter().all(|x| (3.0..7.0).contains(x)))
        .collect();
    points.push([40.0, 4.0, 1.0]);
    let tin = build(Terrain::new().max_edge(1.5), &points, Layer::new(&points));
    assert_eq!(tin.points, points[..84]);
    // The void is 5 by 5, less a triangle in each of its corners.
    assert_eq!(
        triangles(&tin).map(twice_area).sum::<f64>() / 2.0,
        81.0 - 23.0
    );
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
        let raster = Raster::over(tin.bounds(), 0.4).unwrap();
        let [linear, natural] = [Interpolation::Linear, Interpolation::Natural]
            .map(|how| tin.rasterize(&raster, how, &Control::new()).unwrap());
        let [west, north] = raster.origin();
        assert_eq!(linear.len(), raster.columns * raster.rows);
        assert!(
            west <= tin.bounds()[0][0]
                && north - 0.4 * raster.rows as f64 <= tin.bounds()[0][1] + 1e-12
        );
        for (at, (&linear, natural)) in linear.iter().zip(natural).enumerate() {
            let [column, row] =
                [at % raster.columns, at / raster.columns].map(|count| 0.4 * (count as f64 + 0.5));
            match height_at(&tin, [west + column, north - row]) {
                Some(height) => {
                    assert!(
                        (f64::from(linear) - height).abs() < 1e-5 && natural.abs() <= 3.0,
                        "seed {seed}"
                    )
                }
                None => assert!(linear.is_nan() && natural.is_nan(), "seed {seed}"),
            }
        }
    }
}

/// A locator finds the cell of each pixel, and shares no search with the painting of triangles.
#[test]
fn painted_heights_are_those_of_a_locator_in_any_order_of_the_triangles() {
    for seed in 0..60 {
        let random = &mut Random::new(seed);
        // Points at the centres of pixels, up to rounding: along the axes or turned, near the
        // origin or far from it.
        let [cos, sin] = [[1.0, 0.0], [3.0, 4.0], [1.0, 1.0]][seed as usize % 3];
        let start = if seed % 2 == 0 { 0.05 } else { 5e6 + 0.05 };
        let place = |[x, y]: Point| {
            [
                start + 0.1 * cos * x - 0.1 * sin * y,
                start + 0.1 * sin * x + 0.1 * cos * y,
            ]
        };
        let places = samples::lattice::<2>(random, 900, 7).into_iter().map(place);
        let points: Vec<_> = places.map(|[x, y]| [x, y, random.whole(50)]).collect();
        let mut tin = build(
            Terrain::new(),
            &points,
            Layer::new(&points).spots(0..points.len()),
        );
        let raster = Raster::over(tin.bounds(), 0.1).unwrap();
        let painted = tin
            .rasterize(&raster, Interpolation::Linear, &Control::new())
            .unwrap();

        let places: Vec<Point> = tin.points.iter().map(|&[x, y, _]| [x, y]).collect();
        let heights: Vec<_> = tin.points.iter().map(|point| point[2]).collect();
        let centres: Vec<_> = (0..painted.len())
            .map(|at| raster.centre(at % raster.columns, at / raster.columns))
            .collect();
        let locator = Locator::of_hull(&places, &tin.cells, &tin.neighbours).unwrap();
        for (&painted, located) in painted
            .iter()
            .zip(locator.linear(&heights, &centres, &Query::new()).unwrap())
        {
            let agree =
                (f64::from(painted) - located).abs() < 1e-4 || painted.is_nan() && located.is_nan();
            assert!(agree, "seed {seed}: {painted} and {located}");
        }

        random.shuffle(&mut tin.cells);
        for cell in &mut tin.cells {
            cell.rotate_left(random.below(3));
        }
        let again = tin
            .rasterize(&raster, Interpolation::Linear, &Control::new())
            .unwrap();
        assert!(
            again
                .iter()
                .zip(painted)
                .all(|(a, b)| a.to_bits() == b.to_bits()),
            "seed {seed}"
        );
    }
}

/// Whether two closed segments have a point in common.
fn meet([a, b]: [Point; 2], [c, d]: [Point; 2]) -> bool {
    let boxes_meet =
        (0..2).all(|k| a[k].min(b[k]) <= c[k].max(d[k]) && c[k].min(d[k]) <= a[k].max(b[k]));
    let straddles = |[p, q]: [Point; 2], r, s| {
        oracle::orientation(&[p, q, r]) * oracle::orientation(&[p, q, s]) <= 0
    };
    boxes_meet && straddles([a, b], c, d) && straddles([c, d], a, b)
}

#[track_caller]
fn assert_apart(lines: &[Isoline], seed: u64) {
    let mut segments = Vec::new();
    for (number, line) in lines.iter().enumerate() {
        let last = line.points.len() - 2;
        for (at, &ends) in line.points.array_windows().enumerate() {
            let follows =
                |other: usize| other + 1 == at || (is_ring(line) && other == 0 && at == last);
            let is_clear = |&(owner, other, far): &(usize, usize, _)| {
                (owner == number && follows(other)) || !meet(ends, far)
            };
            assert!(segments.iter().all(is_clear), "seed {seed}: {ends:?}");
            segments.push((number, at, ends));
        }
    }
}

fn is_ring(line: &Isoline) -> bool {
    line.points.first() == line.points.last()
}

#[test]
fn isolines_are_joined_level_and_apart_where_levels_meet_points_and_flats() {
    let mut rings = 0;
    for seed in 0..45 {
        let points = rough_ground(seed);
        let tin = build(Terrain::new(), &points, Layer::new(&points));
        let lines = tin
            .isolines([1.0, 0.5][seed as usize % 2], &Control::new())
            .unwrap();
        assert_apart(&lines, seed);
        // A line that is no ring ends at the rim, where some place nearby is off the terrain.
        let is_at_rim = |&[x, y]: &Point| {
            [[1e-6, 0.0], [-1e-6, 0.0], [0.0, 1e-6], [0.0, -1e-6]]
                .iter()
                .any(|[u, v]| height_at(&tin, [x + u, y + v]).is_none())
        };
        for line in lines {
            assert!(
                line.points
                    .iter()
                    .all(|&p| (height_at(&tin, p).unwrap() - line.height).abs() < 1e-6),
                "seed {seed}"
            );
            assert!(
                is_ring(&line)
                    || [line.points.first(), line.points.last()]
                        .into_iter()
                        .flatten()
                        .all(is_at_rim),
                "seed {seed}"
            );
            rings += usize::from(is_ring(&line));
        }
    }
    assert!(rings > 300, "{rings}");
}

#[test]
fn isolines_stay_apart_where_breaklines_all_but_meet_points() {
    for seed in 0..300 {
        let random = &mut Random::new(seed);
        let on_map = |[x, y, z]: [f64; 3]| [5e5 + 0.1 * x, 5.7e6 + 0.1 * y, z];
        let points: Vec<_> = rough_ground(seed)
            .into_iter()
            .map(|p| if seed % 2 == 0 { on_map(p) } else { p })
            .collect();
        let edges = [(); 4].map(|()| [(); 2].map(|()| random.below(points.len()) as u32));
        let tin = build(Terrain::new(), &points, Layer::new(&points).edges(&edges));
        assert_apart(
            &tin.isolines(
                [1.0, 0.3, 4.0, 1.0, 2.0][seed as usize % 5],
                &Control::new(),
            )
            .unwrap(),
            seed,
        );
    }
}

#[test]
fn a_breakline_on_an_even_slope_breaks_no_isoline() {
    let plain: Vec<_> = (0..49)
        .map(|at| [f64::from(at % 7), f64::from(at / 7)])
        .collect();
    let points: Vec<_> = plain
        .iter()
        .map(|&[x, y]| [5e5 + 0.8 * x - 0.6 * y, 5.7e6 + 0.6 * x + 0.8 * y, x + 0.5])
        .collect();
    let tin = build(
        Terrain::new(),
        &points,
        Layer::new(&points).edges(&[[7, 13], [14, 41], [21, 27]]),
    );
    let lines = tin.isolines(1.0, &Control::new()).unwrap();
    assert!(
        lines
            .iter()
            .map(|line| line.height)
            .eq([1.0, 2.0, 3.0, 4.0, 5.0, 6.0])
    );
}

#[test]
fn a_hill_has_counterclockwise_rings_at_tidy_heights_and_none_at_its_summit() {
    let points = [
        [-4.0, 0.0, 0.0],
        [0.0, -4.0, 0.0],
        [4.0, 0.0, 0.0],
        [0.0, 4.0, 0.0],
        [0.0, 0.0, 0.4],
    ];
    let lines = build(Terrain::new(), &points, Layer::new(&points))
        .isolines(0.1, &Control::new())
        .unwrap();
    assert!(lines.iter().map(|line| line.height).eq([0.1, 0.2, 0.3]));
    for (line, radius) in lines.iter().zip([3.0, 2.0, 1.0]) {
        let twice_area: f64 = line
            .points
            .array_windows()
            .map(|[a, b]| a[0] * b[1] - a[1] * b[0])
            .sum();
        assert!((twice_area - 4.0 * radius * radius).abs() < 1e-9);
    }
}

#[test]
fn what_makes_no_sense_is_refused() {
    for (reach, cell) in [(1e308, 2e307), (1e-322, 1.5e-323)] {
        assert!(matches!(
            Raster::over([[-reach; 2], [reach; 2]], cell),
            Err(TerrainError::Option { .. })
        ));
    }
    let points = [[0.0, 0.0, 0.0], [1e3, 0.0, 5.0], [0.0, 2e3, f64::NAN]];
    let mesh = Constrained::new().layer(&Layer::new(&points)).unwrap();
    assert_eq!(
        Terrain::new().build(&points, &mesh),
        Err(TerrainError::NoHeight { index: 2 })
    );
    let error = Raster::over([[0.0; 2], [1e3, 2e3]], 0.01).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the raster would have 100000 by 200000 pixels, and the limit is 1000000000 in all"
    );

    let points = rough_ground(0);
    let tin = build(Terrain::new(), &points, Layer::new(&points));
    for interval in [0.0, f64::NAN, 1e-9, 1e-320] {
        assert!(
            tin.isolines(interval, &Control::new()).is_err(),
            "{interval}"
        );
    }
}
