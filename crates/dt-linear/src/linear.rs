//! Algorithm 1 of K. Buchin, *Delaunay Triangulations in Linear Time? (Part I)*.
//!
//! The sites are inserted in rounds of doubling size. S_j is the sites of the first j rounds, and
//! its triangulation DT(S_j) is *level* j. Before round k goes in, all of its sites are located in
//! level k - 1, by walks along the edges of a nearest-neighbour graph. Such an edge crosses only
//! cells in conflict with one of its ends.
//!
//! A component of the graph that has no vertex in the triangulation gives a walk no place to start
//! from. So one of its sites, its *root*, is first located a level earlier, in the same way, and
//! brought forward through the [history](crate::history). T_j is the sites to be located in level
//! j: T_(k-1) is round k, and T_(j-1) is the roots of T_j. These sets at least halve, as the S_j
//! do.
//!
//! The paper inserts in random order, and notes that its analysis extends to random rounds in any
//! order within them. We take each round along a curve, which keeps the work in the cache. The
//! random order still picks each component's root.

use simplex_mesh::{BuildError, Control, Mesh};

use crate::cascade::Route;
use crate::history::{History, Level, Sought};
use crate::insertion::{Build, build};
use crate::walk::{walk_along, walk_towards};

/// The factor by which each round multiplies the sites.
const GROWTH: usize = 2;

/// Triangulates `points` into cells of `N = D + 1` corners, in linear expected time. Output indices
/// refer to that slice.
///
/// [`Mesh::work`] counts the tests, the steps through the history, and the work on the
/// nearest-neighbour graphs.
///
/// # Errors
/// Those of [`insert`](crate::insert).
pub fn triangulate<const D: usize, const N: usize>(
    points: &[[f64; D]],
    control: &Control,
) -> Result<Mesh<N>, BuildError> {
    const { assert!(N == D + 1) };
    build(points, control, GROWTH, |build| {
        let history = History::new(&build.complex);
        let located = vec![0; build.sites.points.len()];
        let mut linear = Linear {
            build,
            history,
            levels: Vec::new(),
            located,
            work: 0,
        };
        for k in 1..linear.build.rounds.ends.len() {
            linear.insert_round(k)?;
        }
        Ok(linear.work + linear.history.steps)
    })
}

struct Linear<'a, const D: usize, const N: usize> {
    build: &'a mut Build<D, N>,
    history: History<N>,
    /// DT(S_j) for each j so far. S_0 is the first cell.
    levels: Vec<Level<N>>,
    /// For each site of the round, the cell that holds it at the last level that it has reached.
    located: Vec<u32>,
    work: u64,
}

impl<const D: usize, const N: usize> Linear<'_, D, N> {
    fn insert_round(&mut self, k: usize) -> Result<(), BuildError> {
        let inserted = self.build.rounds.ends[k - 1];
        let level = self.history.level(&self.build.complex, inserted)?;
        self.levels.push(level);
        self.work += self.build.complex.cells.len() as u64;

        // The routes are found from the latest level back, and followed from the earliest on.
        let routes = self.cascade(k);
        let earliest = k - routes.len();
        for (j, route) in (earliest..k).zip(routes.iter().rev()) {
            self.locate(k, j, route)?;
        }

        for site in self.build.rounds.sites(k) {
            // The sites of this round that are already in may have killed the cell that held it.
            let start = self.conflict(k - 1, site, site);
            self.build.insert(site, start)?;
            self.history.record(&self.build.complex, site)?;
        }
        Ok(())
    }

    /// Steps 3.1 and 3.2: the routes to T_(k-1), which is round `k`, to T_(k-2), and so on.
    fn cascade(&mut self, k: usize) -> Vec<Route> {
        let Build { rounds, sites, .. } = &*self.build;
        let mut routes = Vec::<Route>::new();
        let round: Vec<u32> = rounds.sites(k).collect();
        for j in (1..k).rev() {
            let wanted = match routes.last() {
                Some(later) => &later.roots,
                None => &round,
            };
            if wanted.is_empty() {
                break;
            }
            let route = Route::new(&sites.points, &rounds.ranks, rounds.ends[j], wanted);
            routes.push(route);
        }
        self.work += routes.iter().map(|route| route.work).sum::<u64>();
        routes
    }

    /// Step 3.3 of round `k`: brings T_(j-1) forward to DT(S_j), and walks from there and from S_j
    /// to the rest of T_j.
    fn locate(&mut self, k: usize, j: usize, route: &Route) -> Result<(), BuildError> {
        let inserted = self.build.rounds.ends[j] as u32;
        for &root in &route.roots {
            let conflict = self.conflict(j - 1, root, inserted);
            self.located[root as usize] =
                walk_towards(&self.build.sites, &self.levels[j].cells, conflict, root);
        }
        let level = &self.levels[j];
        for &[from, to] in &route.edges {
            // A site of S_j is a corner of the level. Any other has been located before.
            let start = match level.incident.get(from as usize) {
                Some(&cell) => cell,
                None => self.located[from as usize],
            };
            self.located[to as usize] =
                walk_along(&self.build.sites, &level.cells, start, [from, to]);
            self.build.check_control(self.build.rounds.sites(k).start)?;
        }
        Ok(())
    }

    /// A cell in conflict with `site` among those of the sites before `until`, found from its place
    /// at level `j`.
    fn conflict(&mut self, j: usize, site: u32, until: u32) -> u32 {
        let sites = &self.build.sites;
        let level = &self.levels[j];
        // No site has been located at level 0, which is only the first cell and those of the ghost.
        let start = if j == 0 {
            walk_towards(sites, &level.cells, 0, site)
        } else {
            self.located[site as usize]
        };
        self.history
            .conflict(sites, level, start, Sought { site, until })
    }
}
