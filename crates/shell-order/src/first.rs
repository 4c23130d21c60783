//! The Delaunay cell around an observer, as a linear program in one more unknown than there are dimensions.
//!
//! Of all cells over the sites that hold the observer, the Delaunay cell is the lowest on the paraboloid. A site
//! inside a cell's sphere can replace exactly one corner so that the observer stays inside, and that lowers it.

use geom_predicates::general::{encloses, orientation};
use geom_predicates::{Observer, Span};
use rand_pcg::{Pcg64Mcg, rand_core::Rng};

/// An observer, and the Delaunay cell around it of the distinct sites `0..count`, positively oriented.
///
/// It takes O(n) expected time: the sites are tried in a seeded random order, and after one is taken in, those
/// taken in before it are tried again first (Clarkson).
///
/// # Errors
/// The sites span fewer than `D` dimensions: this many.
pub fn first_cell<const D: usize, const N: usize>(
    count: usize,
    point: impl Fn(usize) -> [f64; D],
) -> Result<(Observer<N, D>, [usize; N]), usize> {
    const { assert!(N == D + 1) };
    let (mut order, mut random): (Vec<u32>, _) = ((0..count as u32).collect(), Pcg64Mcg::new(0x5eed));
    (1..count).for_each(|i| order.swap(i, (random.next_u64() % (i as u64 + 1)) as usize));
    let scattered = order.iter().map(|&i| i as usize);
    let mut span = Span::default();
    let mut taken: Vec<usize> = scattered.clone().filter(|&i| span.include(point(i))).take(N).collect();
    let mut cell: [usize; N] = taken[..].try_into().map_err(|_| span.dimension())?;
    if orientation(cell.map(&point)).is_negative() {
        cell.swap(0, 1);
    }
    let observer = Observer::inside(cell.map(&point));
    let mut lower = |site: usize| {
        let inside = !cell.contains(&site) && encloses(cell.map(&point), point(site));
        if inside {
            let mut exchanges = (0..N).map(|i| std::array::from_fn(|k| if k == i { site } else { cell[k] }));
            let holds = |cell: &[usize; N]| {
                orientation(cell.map(&point)).is_positive() && observer.is_inside(cell.map(&point))
            };
            cell = exchanges.find(holds).expect("one exchange keeps the observer inside");
        }
        inside
    };
    let mut clear = 0;
    for site in scattered.cycle() {
        clear += 1;
        if lower(site) {
            while taken.iter().any(|&earlier| lower(earlier)) {}
            taken.push(site);
            clear = 0;
        } else if clear == count {
            break;
        }
    }
    Ok((observer, cell))
}
