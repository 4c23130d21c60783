//! The paths that threads share, on inputs so small that nearly every site is near a border, and
//! the entrances' checks.
//!
//! These are unit tests because only those lower the size from which work is shared. Each access is
//! checked in them.

use std::ops::ControlFlow;

use test_kit::{Random, canonical, oracle, samples};

use super::*;

fn distinct<const D: usize>(mut points: Vec<[f64; D]>) -> Vec<Point3> {
    // Sorted, each thread's sites are a strip.
    points.sort_by(|a, b| a.partial_cmp(b).unwrap());
    points.dedup();
    points
        .iter()
        .map(|p| std::array::from_fn(|k| p.get(k).copied().unwrap_or(0.0)))
        .collect()
}

fn in_plane(sites: &[Point3]) -> Result<Complex, Halt> {
    triangles(sites.len(), |i| sites[i], Axis::Z, &|_| {
        ControlFlow::Continue(())
    })
}

fn in_space(sites: &[Point3]) -> Result<Complex, Halt> {
    tetrahedra(sites.len(), |i| sites[i], |_| ControlFlow::Continue(()))
}

/// Checks that any number of threads gives the cells of one, and returns how many sites they put
/// aside.
fn check_sharing<const D: usize, const N: usize>(
    build: fn(&[Point3]) -> Result<Complex, Halt>,
) -> usize {
    let pools = [1, 2, 3, 7].map(|threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
    });
    let mut deferred = 0;
    for seed in 0..400 {
        let random = &mut Random::new(seed);
        let count = 40 + random.below(300);
        let sites = distinct::<D>(if seed % 2 == 0 {
            samples::lattice(random, count, 18 / (D * D))
        } else {
            samples::uniform(random, count)
        });
        let names: Vec<u32> = (0..sites.len() as u32).collect();
        let cells = pools.each_ref().map(|pool| {
            let complex = pool.install(|| build(&sites)).unwrap();
            deferred += complex.status.deferred;
            canonical(&complex.into_finite::<N>(&names)[0])
        });
        assert!(cells.iter().all(|other| *other == cells[0]), "seed {seed}");
    }
    deferred
}

#[test]
fn threads_give_the_triangles_of_one() {
    assert!(check_sharing::<2, 3>(in_plane) > 1000);
}

#[test]
fn threads_give_the_tetrahedra_of_one() {
    assert!(check_sharing::<3, 4>(in_space) > 1000);
}

#[test]
fn threads_give_the_triangles_of_the_oracle() {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(3)
        .build()
        .unwrap();
    for seed in 0..6 {
        let sites = distinct::<2>(samples::lattice(&mut Random::new(seed), 36, 2));
        let names: Vec<u32> = (0..sites.len() as u32).collect();
        let [cells, _] = pool
            .install(|| in_plane(&sites))
            .unwrap()
            .into_finite::<3>(&names);
        assert_eq!(canonical(&cells), oracle::delaunay::<3, 3>(&sites));
    }
}

#[test]
fn unfit_sites_are_refused() {
    let level = distinct::<2>(samples::uniform(&mut Random::new(1), 50));
    for at in [0, 1, 20, 49] {
        for (axis, value) in [
            (0, f64::NAN),
            (1, f64::INFINITY),
            (2, f64::NAN),
            (2, 1e-300),
        ] {
            let mut sites = level.clone();
            sites[at][axis] = value;
            assert_eq!(in_plane(&sites).err(), Some(Halt::Unfit));
            assert_eq!(
                in_space(&sites).err(),
                (!value.is_finite()).then_some(Halt::Unfit)
            );
        }
    }
    let upright: Vec<_> = level.iter().map(|&[x, y, _]| [x, x, y]).collect();
    assert_eq!(in_plane(&upright).err(), Some(Halt::Unfit));
}

#[test]
fn equal_sites_panic_before_they_do_harm() {
    for seed in 0..40 {
        let random = &mut Random::new(seed);
        let is_plane = seed % 2 == 0;
        let mut sites = if is_plane {
            distinct::<2>(samples::uniform(random, 60))
        } else {
            samples::lattice(random, 60, 9)
        };
        sites.insert(random.below(60), sites[random.below(60)]);
        let build = if is_plane { in_plane } else { in_space };
        let panic = std::panic::catch_unwind(|| build(&sites)).unwrap_err();
        assert_eq!(panic.downcast_ref(), Some(&"two sites are equal"));
    }
}
