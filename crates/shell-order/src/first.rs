//! The Delaunay cell around an observer, as a linear program in one more unknown than there are
//! dimensions.
//!
//! Lift the sites to the paraboloid. Of all cells over the sites that hold the observer, the
//! Delaunay cell is the one whose hyperplane is lowest over the observer. A site inside a cell's
//! sphere can replace exactly one corner so that the observer stays inside, and that *exchange*
//! lowers the hyperplane. So exchanges lead from any cell around the observer to the Delaunay one.

use geom_predicates::general::{encloses, orientation};
use geom_predicates::{Observer, Span};
use rand_pcg::{Pcg64Mcg, rand_core::Rng};

/// The random choices are the same in every run.
const SEED: u128 = 0x5eed;

/// An observer, and the Delaunay cell around it of the distinct sites `0..count`, positively
/// oriented.
///
/// It takes O(n) expected time.
///
/// # Errors
/// The sites span fewer than `D` dimensions: this many.
pub fn first_cell<const D: usize, const N: usize>(
    count: usize,
    point: impl Fn(usize) -> [f64; D],
) -> Result<(Observer<N, D>, [usize; N]), usize> {
    const { assert!(N == D + 1) };

    // Any `N` independent sites make a cell to start from. The sample comes first, so that they
    // are spread out.
    let mut span = Span::default();
    let mut corners = Vec::new();
    for site in sample(count).into_iter().chain(0..count) {
        if span.include(point(site)) {
            corners.push(site);
            if corners.len() == N {
                break;
            }
        }
    }
    let Ok(mut cell) = <[usize; N]>::try_from(corners) else {
        return Err(span.dimension());
    };
    if orientation(cell.map(&point)).is_negative() {
        cell.swap(0, 1);
    }

    let observer = Observer::inside(cell.map(&point));
    Ok((observer, cell_around(&observer, cell, count, point)))
}

/// The Delaunay cell around `observer`, given any positively oriented `cell` around it.
///
/// The program is solved for a pool of sites, which starts as a sample. All sites inside the sphere
/// of that solution then join the pool. They are O(√n) expected, and hold a corner of the answer
/// that the pool lacked, so there are at most `N` + 1 passes over the sites, each in the order of
/// memory (Clarkson).
pub fn cell_around<const D: usize, const N: usize>(
    observer: &Observer<N, D>,
    mut cell: [usize; N],
    count: usize,
    point: impl Fn(usize) -> [f64; D],
) -> [usize; N] {
    let mut pool = sample(count);
    pool.extend(cell);
    loop {
        cell = lowest(observer, cell, &mut pool, &point);

        let corners = cell.map(&point);
        let is_inside = |site: &usize| !cell.contains(site) && encloses(corners, point(*site));
        let before = pool.len();
        pool.extend((0..count).filter(is_inside));
        if pool.len() == before {
            return cell;
        }
    }
}

/// About 8√n sites, by a seeded choice.
fn sample(count: usize) -> Vec<usize> {
    let mut random = Pcg64Mcg::new(SEED);
    (0..count.min(8 * count.isqrt()))
        .map(|_| (random.next_u64() % count as u64) as usize)
        .collect()
}

/// The lowest cell around `observer` over the sites of `pool`, among which are those of `cell`.
///
/// The sites are tried in a random order, round and round, until none is inside the sphere.
fn lowest<const D: usize, const N: usize>(
    observer: &Observer<N, D>,
    mut cell: [usize; N],
    pool: &mut [usize],
    point: &impl Fn(usize) -> [f64; D],
) -> [usize; N] {
    shuffle(pool);
    let mut past_corners = cell.to_vec();
    let mut tried_in_vain = 0;
    for &site in pool.iter().cycle() {
        let Some(lower) = exchange(observer, cell, site, point) else {
            tried_in_vain += 1;
            if tried_in_vain == pool.len() {
                break;
            }
            continue;
        };
        cell = lower;

        // The sites that have been corners are the likeliest to be inside again, so they go first.
        while let Some(lower) = past_corners
            .iter()
            .find_map(|&past| exchange(observer, cell, past, point))
        {
            cell = lower;
        }
        past_corners.push(site);
        tried_in_vain = 0;
    }
    cell
}

/// If `site` is inside the sphere of `cell`, the cell around `observer` that has it in place of one
/// corner.
fn exchange<const D: usize, const N: usize>(
    observer: &Observer<N, D>,
    cell: [usize; N],
    site: usize,
    point: &impl Fn(usize) -> [f64; D],
) -> Option<[usize; N]> {
    if cell.contains(&site) || !encloses(cell.map(point), point(site)) {
        return None;
    }
    for corner in 0..N {
        let mut exchanged = cell;
        exchanged[corner] = site;
        let points = exchanged.map(point);
        if orientation(points).is_positive() && observer.is_inside(points) {
            return Some(exchanged);
        }
    }
    unreachable!("one exchange keeps the observer inside")
}

/// A seeded Fisher-Yates shuffle.
fn shuffle(sites: &mut [usize]) {
    let mut random = Pcg64Mcg::new(SEED);
    for i in 1..sites.len() {
        let other = random.next_u64() % (i as u64 + 1);
        sites.swap(i, other as usize);
    }
}
