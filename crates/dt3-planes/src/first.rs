//! The Delaunay cell around an observer, as a linear program in four unknowns.
//!
//! Of all cells over the sites that hold the observer, the Delaunay cell is the lowest on the paraboloid. A site
//! inside a cell's sphere can replace exactly one corner so that the observer stays inside, and that lowers it.

use geom_predicates::{Flat, Observer, Point3, orient3d, ties};
use rand_pcg::{Pcg64Mcg, rand_core::Rng};

/// A Delaunay cell of the distinct sites `0..count`, positively oriented, or else how many dimensions they span.
///
/// It takes O(n) expected time: the sites are tried in a seeded random order, and after one is taken in, those
/// taken in before it are tried again first (Clarkson).
///
/// # Errors
/// The sites span fewer than three dimensions.
pub fn first_cell(count: usize, point: impl Fn(usize) -> Point3) -> Result<[usize; 4], usize> {
    observed_cell(count, point).map(|(_, cell)| cell)
}

/// [`first_cell`], and the observer inside it.
pub(crate) fn observed_cell(
    count: usize,
    point: impl Fn(usize) -> Point3,
) -> Result<(Observer, [usize; 4]), usize> {
    let (mut order, mut random): (Vec<u32>, _) = ((0..count as u32).collect(), Pcg64Mcg::new(0x5eed));
    (1..count).for_each(|i| order.swap(i, (random.next_u64() % (i as u64 + 1)) as usize));
    let scattered = order.iter().map(|&i| i as usize);
    let mut flat = Flat::default();
    let mut taken: Vec<usize> = scattered.clone().filter(|&i| flat.include(point(i))).take(4).collect();
    let mut cell: [usize; 4] = taken[..].try_into().map_err(|_| flat.dimension())?;
    if orient3d(cell.map(&point)).is_negative() {
        cell.swap(0, 1);
    }
    let observer = Observer::inside(cell.map(&point));
    let mut lower = |site: usize| {
        let inside = !cell.contains(&site) && ties::in_sphere(cell.map(&point), point(site)).is_positive();
        if inside {
            let mut exchanges = (0..4).map(|i| std::array::from_fn(|k| if k == i { site } else { cell[k] }));
            let holds = |cell: &[usize; 4]| {
                orient3d(cell.map(&point)).is_positive() && observer.is_inside(cell.map(&point))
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
