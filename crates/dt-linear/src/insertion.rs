//! Plain insertion, and what it shares with the linear algorithm: the way from points to sites, and
//! back to a mesh.

use simplex_mesh::{BuildError, Control, Mesh};

use crate::complex::Complex;
use crate::rounds::Rounds;
use crate::sites::Sites;
use crate::walk::walk_towards;

/// How many tests pass between two reports of progress.
const TESTS_PER_REPORT: u64 = 1 << 16;
/// The factor by which each round of plain insertion multiplies the sites.
const GROWTH: usize = 8;

/// Triangulates `points` into cells of `N = D + 1` corners, walking to each point from the one
/// before.
///
/// Time is O(n log n) expected on ordinary input. The memory is that of the largest mesh on the
/// way.
///
/// ```
/// let points = [[0.0; 4], [1.0; 4], [2.0; 4]];
/// let mesh = dt_linear::insert::<4, 5>(&points, &Default::default())?;
/// assert_eq!((mesh.dimension, mesh.cells.len()), (1, 0));
/// # Ok::<(), dt_linear::BuildError>(())
/// ```
///
/// # Errors
/// A point is not finite, or `control` ended the build. Its limit on cells also ends a build that
/// holds more than that on the way, even if the result would have had fewer.
pub fn insert<const D: usize, const N: usize>(
    points: &[[f64; D]],
    control: &Control,
) -> Result<Mesh<N>, BuildError> {
    const { assert!(N == D + 1) };
    insert_within(points, control)
}

/// [`insert`] for points on a flat of `N - 1` dimensions, by the distances of the whole space.
///
/// All cells have one orientation within the flat. The caller vouches that the points span no more
/// than that, which [`Span`] can check. Otherwise the cells mean nothing, and the build may panic.
///
/// # Errors
/// Those of [`insert`].
#[doc(hidden)]
pub fn insert_within<const D: usize, const N: usize>(
    points: &[[f64; D]],
    control: &Control,
) -> Result<Mesh<N>, BuildError> {
    build(points, control, GROWTH, |build| {
        for site in N as u32..build.sites.points.len() as u32 {
            // Sites come in curve order, so a cell at the last one is near.
            let near = build.complex.made[0];
            let start = walk_towards(&build.sites, &build.complex.cells, near, site);
            build.insert(site, start)?;
        }
        Ok(0)
    })
}

/// A triangulation under way.
pub(crate) struct Build<const D: usize, const N: usize> {
    pub(crate) rounds: Rounds,
    pub(crate) sites: Sites<D, N>,
    pub(crate) complex: Complex<N>,
    control: Control,
    /// The number of tests at which the next report is due.
    next_report: u64,
}

/// Deals `points` into rounds of the given `growth`, makes the first cell, and calls `insert_rest`
/// to insert the other sites.
///
/// `insert_rest` returns the work that it did besides tests.
pub(crate) fn build<const D: usize, const N: usize>(
    points: &[[f64; D]],
    control: &Control,
    growth: usize,
    insert_rest: impl FnOnce(&mut Build<D, N>) -> Result<u64, BuildError>,
) -> Result<Mesh<N>, BuildError> {
    let distinct = site_order::Sites::of(points)?;
    let (rounds, span) = Rounds::deal(points, &distinct.order, growth, N - 1);
    let mut mesh = Mesh::default();
    mesh.duplicates = distinct.duplicates;
    mesh.dimension = span.dimension();
    if mesh.dimension + 1 != N {
        return Ok(mesh);
    }

    let sites = Sites::new(points, &rounds.indices, span);
    let complex = Complex::new(&sites);
    let control = control.for_mesh();
    control.admit(complex.finite)?;
    let mut build = Build {
        rounds,
        sites,
        complex,
        control,
        next_report: 0,
    };

    let other_work = insert_rest(&mut build)?;
    mesh.work = other_work + build.sites.tests.get();
    build.complex.write_mesh(&build.rounds.indices, &mut mesh)?;
    Ok(mesh)
}

impl<const D: usize, const N: usize> Build<D, N> {
    /// Inserts the next `site`, which is in conflict with the cell `start`.
    pub(crate) fn insert(&mut self, site: u32, start: u32) -> Result<(), BuildError> {
        self.complex.insert(&self.sites, site, start)?;
        self.check_control(site)
    }

    /// Checks the limit and now and then reports, when the sites before `site` are in.
    #[inline]
    pub(crate) fn check_control(&mut self, site: u32) -> Result<(), BuildError> {
        if self.sites.tests.get() < self.next_report {
            return self.control.admit(self.complex.finite);
        }
        self.next_report = self.sites.tests.get() + TESTS_PER_REPORT;
        let fraction = f64::from(site) / self.sites.points.len() as f64;
        self.control.report(self.complex.finite, Some(fraction))
    }
}
