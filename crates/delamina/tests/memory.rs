//! Builds in the plane under an allocator that refuses memory. A build that took memory without
//! reserving it first would abort.
//!
//! The limit is on the whole process, so this file has one test.
#![expect(unsafe_code, reason = "an allocator is an unsafe trait")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use delamina::constrained::{Algorithm, Constrained, Crossings, Hierarchy, Layer, Region};
use delamina::edit::Editable;
use delamina::voronoi::{Diagram, Metric};
use test_kit::{Random, outlines, samples};

#[global_allocator]
static ALLOCATOR: Limited = Limited;
static USED: AtomicUsize = AtomicUsize::new(0);
static LIMIT: AtomicUsize = AtomicUsize::new(usize::MAX);

/// The system's allocator, which refuses to let `USED` exceed `LIMIT`.
struct Limited;

/// Books a block of `new` bytes in the place of one of `old`, if the limit allows.
fn grant(old: usize, new: usize) -> bool {
    let change = |used: usize| Some(used - old + new).filter(|&used| used <= LIMIT.load(Relaxed));
    USED.fetch_update(Relaxed, Relaxed, change).is_ok()
}

// SAFETY: each block comes from the system's allocator, and goes back to it with its layout.
unsafe impl GlobalAlloc for Limited {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if !grant(0, layout.size()) {
            return std::ptr::null_mut();
        }
        // SAFETY: the caller keeps the contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if !grant(layout.size(), size) {
            return std::ptr::null_mut();
        }
        // SAFETY: the caller keeps the contract.
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        USED.fetch_sub(layout.size(), Relaxed);
        // SAFETY: the caller keeps the contract.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Gives `build` ever more memory until it succeeds. Until then it must fail for lack of it.
#[track_caller]
fn check<T, E: ToString>(mut build: impl FnMut() -> Result<T, E>) {
    const LEAST_ROOM: usize = 1 << 20;
    let mut room = LEAST_ROOM;
    loop {
        LIMIT.store(USED.load(Relaxed) + room, Relaxed);
        let result = build();
        LIMIT.store(usize::MAX, Relaxed);

        let Err(error) = result else { break };
        let message = error.to_string();
        assert!(message.ends_with("fit in memory"), "{message}");
        room += room / 16;
    }
    assert!(room > LEAST_ROOM, "the build never lacked memory");
}

#[test]
fn lack_of_memory_is_an_error() {
    const COUNT: usize = 70_000;
    let random = &mut Random::new(1);
    let scattered = samples::uniform::<2>(random, COUNT);
    let grid: Vec<_> = (0..COUNT)
        .map(|i| [i % 256, i / 256 + 1].map(|x| x as f64))
        .collect();
    let line: Vec<_> = (0..COUNT).map(|i| [i as f64, 1.0]).collect();

    // The threads start before any limit.
    delamina::triangulate(&scattered).unwrap();
    for points in [&scattered, &grid, &line] {
        check(|| delamina::triangulate(points));
        check(|| delamina::planar::triangulate(points));
        check(|| Editable::from_points_with(points, &delamina::Control::new()));
        check(|| Diagram::new(Metric::Euclidean, points));
        check(|| Diagram::new(Metric::HalfPlane, points));
    }
    for algorithm in [delamina::Algorithm::Flips, delamina::Algorithm::Linear] {
        let options = delamina::Delaunay::new().algorithm(algorithm);
        check(|| options.mesh(&scattered));
    }

    let rings = outlines::sieve(random, COUNT);
    let mut sieve = Region::new();
    for ring in &rings {
        sieve = sieve.ring(ring);
    }
    let scribble = Region::new().ring(&scattered[..500]);
    for &algorithm in Algorithm::ALL {
        let options = Constrained::new()
            .algorithm(algorithm)
            .crossings(Crossings::Split);
        for region in [&sieve, &Region::new().points(&scattered), &scribble] {
            check(|| options.mesh(region));
        }
    }

    let options = Constrained::new().crossings(Crossings::Split);
    let ring_points = rings.concat();
    let mut parcels = Layer::new(&ring_points);
    for range in outlines::ranges(&rings, 0) {
        parcels = parcels.polygon(std::iter::once(range));
    }
    let terrain = Layer::new(&scattered)
        .polygon(std::iter::once(0..3))
        .line(3..99)
        .spots(99..COUNT);
    for layer in [parcels, terrain, Layer::new(&scattered).spots(0..COUNT)] {
        check(|| options.layer(&layer));
    }

    let mut hierarchy = Hierarchy::new();
    let key = hierarchy.insert(sieve.clone());
    for spots in 0..3 {
        hierarchy.replace(key, sieve.clone().points(&scattered[..spots]));
        check(|| hierarchy.triangulate(&options));
    }
}
