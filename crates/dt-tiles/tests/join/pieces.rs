//! Pieces of tiles that the tests choose themselves, joined in rounds.

use dt_tiles::{Bounds, Control, Cuts, Footprint, Piece, Site};
use geom_predicates::vector::square_distance;
use site_order::bounding_box;
use test_kit::{Random, canonical, oracle, samples};

use crate::Joined;
use crate::families::{KINDS, family};

/// Indices start here, so that one that is cut to 32 bits shows.
const FIRST: u64 = 5 << 32;

/// Divides `sites` into `count` tiles, in a way that is chosen at random. Some may be empty.
fn divide<const D: usize>(
    random: &mut Random,
    sites: &[Site<D>],
    count: usize,
) -> Vec<Vec<Site<D>>> {
    let mut sample: Vec<_> = sites.iter().map(|site| site.position).collect();
    let [low, high] = bounding_box(sample.iter().copied());
    let share = |p: [f64; D], k: usize| (p[k] - low[k]) / (high[k] - low[k]);
    let strip = |p: [f64; D]| share(p, D - 1) * (count - 1) as f64;
    let side = (count as f64).powf(1.0 / D as f64).ceil();

    let capacity = (sites.len() * 3 / 2 / count) as u64 + 1;
    let cuts = Cuts::new(&mut sample, sites.len() as u64, capacity, 0);
    assert_eq!(Cuts::from_rows(&cuts.rows()), cuts);

    let way = random.below(11);
    let mut tiles = vec![Vec::new(); count];
    for &site in sites {
        let p = site.position;
        let tile = match way {
            0 => random.below(count),
            // Strips whose sides overlap.
            1 | 2 => (strip(p) + 0.4 * random.unit()) as usize,
            // A grid, in which the point's index along each axis is one digit.
            3 | 4 => {
                let mut tile = 0.0;
                for k in 0..D {
                    tile = tile * side + (share(p, k) * (side - 0.01)).floor();
                }
                tile as usize
            }
            // Strips that may be flat.
            5 | 6 => strip(p) as usize,
            // An island within all the rest.
            7 => {
                let is_on_island = (0..D).all(|k| (share(p, k) - 0.5).abs() < 0.1);
                if is_on_island { 1 } else { 0 }
            }
            _ => cuts.tile_of(&p),
        };
        tiles[tile % count].push(site);
    }
    tiles
}

/// How many tiles each of two to four rounds has. The last has one.
fn tile_counts(random: &mut Random) -> Vec<usize> {
    let divided_rounds = 1 + random.below(3);
    let mut counts: Vec<usize> = (0..divided_rounds).map(|_| 2 << random.below(6)).collect();
    counts[0] -= random.below(counts[0] / 2);
    counts.push(1);
    counts
}

/// Boxes that cover each tile: at random, either its footprint or its one bounding box.
fn covers<const D: usize>(random: &mut Random, tiles: &[Vec<Site<D>>]) -> Vec<Vec<Bounds<D>>> {
    let footprint = |tile: &Vec<Site<D>>| {
        let mut footprint = Footprint::default();
        for site in tile {
            footprint.add([site.position; 2]);
        }
        footprint.boxes()
    };
    let bounds = |tile: &Vec<Site<D>>| vec![bounding_box(tile.iter().map(|site| site.position))];
    if random.below(2) == 0 {
        tiles.iter().map(footprint).collect()
    } else {
        tiles.iter().map(bounds).collect()
    }
}

/// Joins `points` in rounds, each of which divides the borders of the one before. Also returns how
/// many cells came after the first round but before the last.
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
    for (round, count) in tile_counts(random).into_iter().enumerate() {
        random.shuffle(&mut sites);
        let tiles = divide(random, &sites, count);
        let boxes = covers(random, &tiles);

        sites.clear();
        for (at, tile) in tiles.into_iter().enumerate() {
            let others = [boxes[..at].concat(), boxes[at + 1..].concat()].concat();
            let piece = Piece::<D, N>::of_tile(tile, &others, &Control::new()).unwrap();
            joined.add(&piece, FIRST);
            if round > 0 && count > 1 {
                from_middle += piece.cells().len();
            }

            // The border goes on to the next round by way of its stored form.
            let words: Vec<_> = piece.border().iter().flat_map(Site::words).collect();
            sites.extend(Site::<D>::from_words(&words));
        }
    }
    assert!(sites.is_empty());
    (joined, from_middle)
}

fn check_families<const D: usize, const N: usize>(seeds: u64, most: usize) {
    let mut from_middle = 0;
    for seed in 0..seeds {
        let random = &mut Random::new(seed);
        let n = 100 + random.below(most);
        let points = family::<D>(random, seed % KINDS, n);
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
            let boxes: Vec<_> = others.iter().map(place).collect();
            let piece = Piece::<2, 3>::of_tile(tile.to_vec(), &boxes, &control).unwrap();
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
            let others = [&border[..2 * at], &border[2 * at + pair.len()..]].concat();
            last.extend(build(pair, &others));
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
        let expected = canonical(&oracle::delaunay::<D, N>(&points));
        assert_eq!(canonical(&joined.cells), expected, "{points:?}");
    }
    for seed in 0..150 {
        check::<2, 3>(seed, 16);
        check::<3, 4>(seed, 11);
    }
}
