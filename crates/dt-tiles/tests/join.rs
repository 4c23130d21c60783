//! Tiles give exactly the cells of the whole. The whole is built by `dt-linear`, which shares no
//! builder with the tiles, and for the smallest inputs by brute force.

use std::array::from_fn;
use std::io::{self, Cursor};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use dt_tiles::{
    Bounds, BuildError, Control, Cuts, Footprint, Piece, Site, Summary, TileError, Tiling,
};
use geom_predicates::vector::square_distance;
use site_order::bounding_box;
use test_kit::{Random, canonical, oracle, samples};

/// Indices start here, so that one that is cut to 32 bits shows.
const FIRST: u64 = 5 << 32;

/// The cells and the duplicates of all pieces.
#[derive(Default)]
struct Joined<const N: usize> {
    cells: Vec<[u32; N]>,
    duplicates: Vec<u32>,
}

impl<const N: usize> Joined<N> {
    fn add<const D: usize>(&mut self, piece: &Piece<D, N>, first: u64) {
        let narrow = |index: u64| u32::try_from(index - first).unwrap();
        self.cells
            .extend(piece.cells().map(|cell| cell.map(narrow)));
        for [dropped, kept] in piece.duplicates() {
            assert!(dropped.position == kept.position && kept.index < dropped.index);
            self.duplicates.push(narrow(dropped.index));
        }
    }

    #[track_caller]
    fn check<const D: usize>(mut self, points: &[[f64; D]], case: &str) {
        let whole = dt_linear::triangulate::<D, N>(points, &Control::new()).unwrap();
        assert!(canonical(&self.cells) == canonical(&whole.cells), "{case}");
        self.duplicates.sort_unstable();
        assert!(
            self.duplicates
                .iter()
                .eq(whole.duplicates.iter().map(|each| &each.index)),
            "{case}"
        );
    }
}

/// Divides `sites` into about `count` tiles: at random, in strips whose sides overlap, by a grid
/// that leaves many empty, in strips that may be flat, as an island within all the rest, or by our
/// cuts.
fn divide<const D: usize>(
    random: &mut Random,
    sites: &[Site<D>],
    count: usize,
) -> Vec<Vec<Site<D>>> {
    let mut sample: Vec<_> = sites.iter().map(|site| site.position).collect();
    let [low, high] = bounding_box(sample.iter().copied());
    let share = |p: [f64; D], k: usize| (p[k] - low[k]) / (high[k] - low[k]);
    let cuts = Cuts::new(
        &mut sample,
        sites.len() as u64,
        (sites.len() * 3 / 2 / count) as u64 + 1,
        0,
    );
    assert_eq!(Cuts::from_rows(&cuts.rows()), cuts);
    let side = (count as f64).powf(1.0 / D as f64).ceil();
    let way = random.below(11);
    let mut tiles = vec![Vec::new(); count];
    for &site in sites {
        let p = site.position;
        let tile = match way {
            0 => random.below(count),
            1 | 2 => (share(p, D - 1) * (count - 1) as f64 + 0.4 * random.unit()) as usize,
            3 | 4 => {
                // The tiles are a grid, and the point's index along each axis is one digit.
                let mut tile = 0.0;
                for k in 0..D {
                    tile = tile * side + (share(p, k) * (side - 0.01)).floor();
                }
                tile as usize
            }
            5 | 6 => (share(p, D - 1) * (count - 1) as f64) as usize,
            7 => usize::from((0..D).all(|k| (share(p, k) - 0.5).abs() < 0.1)),
            _ => cuts.tile_of(&p),
        };
        tiles[tile % count].push(site);
    }
    tiles
}

/// Joins `points` in up to four rounds, and returns how many cells came before the last round but
/// after the first.
fn join<const D: usize, const N: usize>(
    random: &mut Random,
    points: &[[f64; D]],
) -> (Joined<N>, usize) {
    let mut sites: Vec<_> = (FIRST..)
        .zip(points)
        .map(|(index, &p)| Site::new(index, p))
        .collect();
    let mut joined = Joined::default();
    let mut from_middle = 0;
    let mut counts: Vec<_> = (0..1 + random.below(3))
        .map(|_| 2 << random.below(6))
        .collect();
    counts[0] -= random.below(counts[0] / 2);
    counts.push(1);
    for (round, count) in counts.into_iter().enumerate() {
        random.shuffle(&mut sites);
        let tiles = divide(random, &sites, count);
        let footprint = |tile: &Vec<Site<D>>| {
            let mut footprint = Footprint::default();
            for site in tile {
                footprint.add([site.position; 2]);
            }
            footprint.boxes()
        };
        let bounds =
            |tile: &Vec<Site<D>>| vec![bounding_box(tile.iter().map(|site| site.position))];
        let boxes: Vec<Vec<Bounds<D>>> = if random.below(2) == 0 {
            tiles.iter().map(footprint).collect()
        } else {
            tiles.iter().map(bounds).collect()
        };
        sites.clear();
        for (at, tile) in tiles.into_iter().enumerate() {
            let others = [boxes[..at].concat(), boxes[at + 1..].concat()].concat();
            let piece = Piece::<D, N>::of_tile(tile, &others, &Control::new()).unwrap();
            joined.add(&piece, FIRST);
            from_middle += if round > 0 && count > 1 {
                piece.cells().len()
            } else {
                0
            };
            let words: Vec<_> = piece.border().iter().flat_map(Site::words).collect();
            sites.extend(Site::<D>::from_words(&words));
        }
    }
    assert!(sites.is_empty());
    (joined, from_middle)
}

fn family<const D: usize>(random: &mut Random, kind: u64, n: usize) -> Vec<[f64; D]> {
    let reach = (n as f64).powf(1.0 / D as f64) as usize / 2 + 1;
    let leading =
        |points: Vec<[f64; 3]>| points.iter().map(|p| from_fn(|k| p[k + 3 - D])).collect();
    match kind {
        0 => samples::lattice(random, n, reach),
        // Each point has several copies.
        1 => samples::lattice(random, n, reach / 2 + 1)
            .iter()
            .map(|p: &[f64; D]| p.map(|x| x * 0.1 + 5e6))
            .collect(),
        2 => {
            let grid = samples::lattice::<3>(random, n, reach);
            let flat = grid
                .iter()
                .map(|p| if D == 2 { [0.0, p[1], p[2]] } else { *p });
            leading(samples::turned(random, &flat.collect::<Vec<_>>()))
        }
        3 => cospherical(random, n),
        4 => leading(samples::layers(random, 2 + n % 9, n, 0.07)),
        5 => leading(samples::contours(random, 12, n / 12)),
        6 => samples::clusters(random, n),
        7 => samples::scaled(
            &samples::lattice(random, n / 8, reach / 2),
            samples::EXPONENTS[n % 7],
        ),
        _ => samples::uniform(random, n),
    }
}

/// Points that are exactly on a few spheres, side by side.
fn cospherical<const D: usize>(random: &mut Random, n: usize) -> Vec<[f64; D]> {
    let square: f64 = if D == 2 { 325.0 } else { 89.0 };
    let mut sphere = samples::lattice::<D>(random, 40_000, square.sqrt() as usize);
    sphere.retain(|p| p.iter().map(|x| x * x).sum::<f64>() == square);
    let centres = samples::lattice::<D>(random, 1 + n / 150, 3);
    let mut point = |_| {
        let p = sphere[random.below(sphere.len())];
        let centre = centres[random.below(centres.len())];
        from_fn(|k| p[k] + 20.0 * centre[k])
    };
    (0..n).map(&mut point).collect()
}

fn check_families<const D: usize, const N: usize>(seeds: u64, most: usize) {
    let mut from_middle = 0;
    for seed in 0..seeds {
        let random = &mut Random::new(seed);
        let n = 100 + random.below(most);
        let points = family::<D>(random, seed % 9, n);
        let (joined, more) = join::<D, N>(random, &points);
        joined.check(&points, &format!("seed {seed}"));
        from_middle += more;
    }
    assert!(from_middle > 5000, "{from_middle}");
}

#[test]
fn any_tiles_in_the_plane_give_the_whole() {
    check_families::<2, 3>(450, 3000);
}

#[test]
fn any_tiles_in_space_give_the_whole() {
    check_families::<3, 4>(135, 3000);
}

#[test]
fn a_flat_tile_keeps_the_shield_of_its_open_sites() {
    let control = Control::new();
    let place = |site: &Site<2>| [site.position; 2];
    for seed in 0..20 {
        let points = samples::uniform::<2>(&mut Random::new(seed), 400);
        let mut west = Vec::new();
        let mut east = Vec::new();
        for (index, &p) in (0..).zip(&points) {
            let tile = if p[0] < 0.5 { &mut west } else { &mut east };
            tile.push(Site::new(index, p));
        }
        let mut joined = Joined::<3>::default();
        let mut build = |tile: &[Site<2>], others: &[Site<2>]| {
            let piece = Piece::<2, 3>::of_tile(
                tile.to_vec(),
                &Vec::from_iter(others.iter().map(place)),
                &control,
            )
            .unwrap();
            joined.add(&piece, 0);
            piece.border().to_vec()
        };
        let mut border = [build(&west, &east), build(&east, &west)].concat();

        // Each tile is a site and the nearest one that is left, so it often has the only open
        // neighbour of the other.
        for first in (0..border.len()).step_by(2) {
            let p = border[first].position;
            let distance = |site: &Site<2>| square_distance(site.position, p);
            border[first..].sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        }
        let mut last = Vec::new();
        for (at, pair) in border.chunks(2).enumerate() {
            last.extend(build(
                pair,
                &[&border[..2 * at], &border[2 * at + pair.len()..]].concat(),
            ));
        }
        assert_eq!(last.len(), border.len(), "seed {seed}");
        build(&last, &[]);
        joined.check(&points, &format!("seed {seed}"));
    }
}

#[test]
fn small_degenerate_inputs_give_the_cells_of_the_oracle() {
    fn check<const D: usize, const N: usize>(seed: u64, most: usize) {
        let points = samples::degenerate::<D>(seed, most);
        let (joined, _) = join::<D, N>(&mut Random::new(seed), &points);
        assert_eq!(
            canonical(&joined.cells),
            canonical(&oracle::delaunay::<D, N>(&points)),
            "{points:?}"
        );
    }
    for seed in 0..150 {
        check::<2, 3>(seed, 16);
        check::<3, 4>(seed, 11);
    }
}

fn run<const D: usize, const N: usize>(
    points: &[[f64; D]],
    tiling: &Tiling,
) -> Result<(Joined<N>, Summary), TileError> {
    let joined = Mutex::new(Joined::default());
    let sink = |piece: &Piece<D, N>| {
        joined.lock().unwrap().add(piece, 0);
        Ok(())
    };
    let summary = tiling.run(points, || Ok(Cursor::new(Vec::new())), sink)?;
    let joined = joined.into_inner().unwrap();
    assert_eq!(
        [summary.cells, summary.duplicates],
        [joined.cells.len(), joined.duplicates.len()].map(|n| n as u64)
    );
    Ok((joined, summary))
}

#[track_caller]
fn check_run<const D: usize, const N: usize>(
    points: &[[f64; D]],
    memory: usize,
    case: &str,
) -> Summary {
    let (joined, summary) = run::<D, N>(points, &Tiling::within(memory))
        .unwrap_or_else(|error| panic!("{case}: {error}"));
    joined.check(points, case);
    summary
}

#[test]
fn a_border_that_is_too_large_is_cut_again() {
    let mut cut_again = [0; 2];
    for kind in [0, 1, 2, 3, 6, 8] {
        let points = family::<2>(&mut Random::new(kind), kind, 30_000);
        cut_again[0] += usize::from(
            check_run::<2, 3>(&points, 250_000, &format!("plane {kind}"))
                .rounds
                .len()
                > 2,
        );
    }
    for kind in [0, 2, 4, 8] {
        let points = family::<3>(&mut Random::new(kind), kind, 30_006);
        cut_again[1] += usize::from(
            check_run::<3, 4>(&points, 3_600_000, &format!("space {kind}"))
                .rounds
                .len()
                > 2,
        );
    }
    assert!(cut_again[0] >= 4 && cut_again[1] >= 3, "{cut_again:?}");
}

#[test]
fn planes_that_are_far_apart_have_a_thin_border() {
    for planes in [2, 5] {
        let points = samples::layers(&mut Random::new(1), planes, 30_000, 3.0);
        let summary = check_run::<3, 4>(&points, 6_000_000, "stack");
        assert!(summary.rounds[1] < 8000, "{summary:?}");
    }
}

#[test]
fn more_tiles_than_one_pass_fills_and_more_copies_than_a_tile_holds() {
    let mut points: Vec<_> = (0..60_000).map(|i| [i / 3, i % 3].map(f64::from)).collect();
    points.extend([[7.0, 1.0]; 5000]);
    Random::new(1).shuffle(&mut points);
    assert!(check_run::<2, 3>(&points, 40_000, "strip").tiles > 400);
}

#[test]
fn a_tile_with_more_cells_than_were_planned_is_cut() {
    // Two pairs of skew lines, far apart in a cloud. The points fit in one tile, and their cells do
    // not.
    let random = &mut Random::new(1);
    let mut points: Vec<_> = samples::uniform::<3>(random, 6000)
        .iter()
        .map(|p| [400.0 * p[0], 20.0 * p[1], 20.0 * p[2]])
        .collect();
    for x in [80.0, 320.0] {
        points.extend(
            samples::skew_lines(random, 360)
                .iter()
                .map(|p| [p[0] + x, p[1] + 10.0, p[2] + 10.0]),
        );
    }
    assert_eq!(check_run::<3, 4>(&points, 20_000_000, "whole").tiles, 1);
    assert!(check_run::<3, 4>(&points, 5_000_000, "cut").tiles > 2);
}

#[test]
fn points_that_are_flat_have_no_cells() {
    let line: Vec<_> = (0..5000).map(|i| [f64::from(i % 4000); 2]).collect();
    assert_eq!(check_run::<2, 3>(&line, 50_000, "line").dimension, 1);
    let plane: Vec<_> = samples::lattice::<2>(&mut Random::new(1), 5000, 50)
        .iter()
        .map(|&[x, y]| [x, y, x + y])
        .collect();
    assert_eq!(check_run::<3, 4>(&plane, 200_000, "plane").dimension, 2);
    assert_eq!(
        check_run::<2, 3>(&[[1.0, 2.0]; 5000], 50_000, "one place").duplicates,
        4999
    );
    assert_eq!(
        check_run::<2, 3>(&[[1.0, 2.0]; 3], 0, "no memory").duplicates,
        2
    );
    assert_eq!(check_run::<3, 4>(&[], 0, "none").cells, 0);
}

#[test]
fn points_on_one_circle_are_stuck() {
    let points = samples::circle(&mut Random::new(1), 3000);
    let stuck = run::<2, 3>(&points, &Tiling::within(100_000)).err();
    assert!(
        matches!(stuck, Some(TileError::Stuck { points: 3000 })),
        "{stuck:?}"
    );
}

#[test]
fn tiles_side_by_side_on_several_threads() {
    let points = samples::lattice::<2>(&mut Random::new(1), 900_000, 600);
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(2)
        .build()
        .unwrap();
    let (joined, summary) = pool
        .install(|| run::<2, 3>(&points, &Tiling::within(80_000_000)))
        .unwrap();
    assert!(canonical(&joined.cells) == canonical(&dt2d::mesh(&points).unwrap().cells));
    assert_eq!(summary.rounds.len(), 2);
}

#[test]
fn each_way_to_fail_has_its_error() {
    let mut points = samples::uniform::<2>(&mut Random::new(1), 5000);
    let tiling = Tiling::within(200_000);
    let ending = |control| run::<2, 3>(&points, &tiling.clone().control(control)).err();
    let too_many = ending(Control::new().max_cells(9000));
    assert!(matches!(
        too_many,
        Some(TileError::Ended(BuildError::TooManyCells { limit: 9000 }))
    ));

    let shares = Arc::new(Mutex::new(Vec::new()));
    let seen = Arc::clone(&shares);
    let stop_late = Control::new().progress(move |done| {
        seen.lock().unwrap().extend(done);
        if done > Some(0.7) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    assert!(matches!(
        ending(stop_late),
        Some(TileError::Ended(BuildError::Stopped))
    ));
    assert!(shares.lock().unwrap().is_sorted());

    let full = tiling.run(
        &points[..],
        || Ok(Cursor::new([0; 1000])),
        |_: &Piece<2, 3>| Ok(()),
    );
    assert!(matches!(full, Err(TileError::Io(_))));
    let refused = tiling.run(
        &points[..],
        || Ok(Cursor::new(Vec::new())),
        |_: &Piece<2, 3>| Err(io::Error::other("no")),
    );
    assert_eq!(refused.unwrap_err().to_string(), "no");

    points[4321][1] = f64::NAN;
    assert!(matches!(
        run::<2, 3>(&points, &tiling).err(),
        Some(TileError::NotFinite { index: 4321, .. })
    ));
}
