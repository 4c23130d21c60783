//! Plain insertion, and what it shares with the linear algorithm: the way from points to sites, and
//! back to a mesh.

use geom_predicates::Span;
use simplex_mesh::{BuildError, Control, Mesh};

use crate::complex::Complex;
use crate::rounds::Rounds;
use crate::sites::Sites;
use crate::walk::descend;

/// How many tests pass between two reports of progress.
const LEG: u64 = 1 << 16;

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
    build(points, control, 8, |build| {
        for site in N as u32..build.sites.points.len() as u32 {
            let start = descend(
                &build.sites,
                &build.complex.cells,
                build.complex.made[0],
                site,
            );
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
    next_report: u64,
}

/// Deals `points` into rounds of the given `growth`, and has `insert_all` insert all but the first
/// cell's.
///
/// That returns the work that it did besides tests.
pub(crate) fn build<const D: usize, const N: usize>(
    points: &[[f64; D]],
    control: &Control,
    growth: usize,
    insert_all: impl FnOnce(&mut Build<D, N>) -> Result<u64, BuildError>,
) -> Result<Mesh<N>, BuildError> {
    let distinct = site_order::Sites::of(points)?;
    let mut mesh = Mesh::default();
    let (rounds, span): (_, Span<D>) = Rounds::deal(points, &distinct.order, growth, N - 1);
    mesh.duplicates = distinct.duplicates;
    mesh.dimension = span.dimension();
    if mesh.dimension + 1 == N {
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
        mesh.work = insert_all(&mut build)? + build.sites.tests.get();
        [mesh.cells, mesh.neighbours] = build.complex.into_arrays(&build.rounds.indices)?;
    }
    Ok(mesh)
}

impl<const D: usize, const N: usize> Build<D, N> {
    /// Inserts the next `site`, which is in conflict with the cell `start`.
    pub(crate) fn insert(&mut self, site: u32, start: u32) -> Result<(), BuildError> {
        self.complex.insert(&self.sites, site, start)?;
        self.review(site)
    }

    /// Checks the limit and now and then reports, when the sites before `site` are in.
    #[inline]
    pub(crate) fn review(&mut self, site: u32) -> Result<(), BuildError> {
        if self.sites.tests.get() < self.next_report {
            return self.control.admit(self.complex.finite);
        }
        self.next_report = self.sites.tests.get() + LEG;
        self.control.report(
            self.complex.finite,
            Some(f64::from(site) / self.sites.points.len() as f64),
        )
    }
}
