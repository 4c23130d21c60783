//! The Delaunay cell around an observer, as a linear program in one more unknown than there are
//! dimensions.
//!
//! Of all cells over the sites that hold the observer, the Delaunay cell is the lowest on the
//! paraboloid. A site inside a cell's sphere can replace exactly one corner so that the observer
//! stays inside, and that lowers it.

use geom_predicates::general::{encloses, orientation};
use geom_predicates::{Observer, Span};
use rand_pcg::{Pcg64Mcg, rand_core::Rng};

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
    let mut span = Span::default();
    let scattered = sample(count).into_iter().chain(0..count);
    let corners: Vec<usize> = scattered
        .filter(|&i| span.include(point(i)))
        .take(N)
        .collect();
    let mut cell: [usize; N] = corners[..].try_into().map_err(|_| span.dimension())?;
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
        let before = pool.len();
        pool.extend(
            (0..count).filter(|site| !cell.contains(site) && encloses(corners, point(*site))),
        );
        if pool.len() == before {
            return cell;
        }
    }
}

/// About 8√n sites, by a seeded choice.
fn sample(count: usize) -> Vec<usize> {
    let mut random = Pcg64Mcg::new(0x5eed);
    (0..count.min(8 * count.isqrt()))
        .map(|_| (random.next_u64() % count as u64) as usize)
        .collect()
}

/// The lowest cell around `observer` over the sites of `pool`, among which are those of `cell`.
///
/// The sites are tried in a random order, and after one is taken in, those taken in before it are
/// tried again first.
fn lowest<const D: usize, const N: usize>(
    observer: &Observer<N, D>,
    mut cell: [usize; N],
    pool: &mut [usize],
    point: &impl Fn(usize) -> [f64; D],
) -> [usize; N] {
    let mut random = Pcg64Mcg::new(0x5eed);
    for i in 1..pool.len() {
        pool.swap(i, (random.next_u64() % (i as u64 + 1)) as usize);
    }
    let mut taken = cell.to_vec();
    let mut lower = |site: usize| {
        let inside = !cell.contains(&site) && encloses(cell.map(point), point(site));
        if inside {
            let mut exchanges =
                (0..N).map(|i| std::array::from_fn(|k| if k == i { site } else { cell[k] }));
            let holds = |cell: &[usize; N]| {
                orientation(cell.map(point)).is_positive() && observer.is_inside(cell.map(point))
            };
            cell = exchanges
                .find(holds)
                .expect("one exchange keeps the observer inside");
        }
        inside
    };
    let mut clear = 0;
    for &site in pool.iter().cycle() {
        clear += 1;
        if lower(site) {
            while taken.iter().any(|&earlier| lower(earlier)) {}
            taken.push(site);
            clear = 0;
        } else if clear == pool.len() {
            break;
        }
    }
    cell
}
