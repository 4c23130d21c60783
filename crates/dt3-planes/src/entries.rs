//! For each site, the facet through which the shelling first reaches it (Seidel, 1986).
//!
//! That cell is the vertex of the site's Voronoi cell that lies farthest towards the observer: a linear program
//! in three unknowns. We keep a cell at the site whose cone holds the observer, and exchange a corner for any
//! site inside its sphere, which moves the centre back. Such sites are sought through a hierarchy of boxes.
//!
//! This has no good worst case, so it runs on a budget.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use geom_predicates::exact::{difference, dot};
use geom_predicates::{Observer, Point3, orient3d, ties};
use smallvec::SmallVec;

use crate::boxes::Boxes;
use crate::sphere::{Shell, Sphere};

/// The sites that one task deals with, in turn, each starting from the answer before.
const RUN: usize = 1 << 12;

/// The sites that wait behind each facet, filed under the facet's least corner.
#[derive(Default)]
pub(crate) struct Entries {
    starts: Vec<u32>,
    /// The other two corners, and the site.
    waiting: Vec<[u32; 3]>,
}

impl Entries {
    /// The entries of all sites but those of the `first` cell, unless that takes over `budget` tests. Also the tests.
    pub(crate) fn new(
        sites: &[Point3],
        observer: &Observer,
        first: [u32; 4],
        budget: u64,
    ) -> (Option<Self>, u64) {
        let (boxes, spent) = (Boxes::new(sites), AtomicU64::new(0));
        let run = |start: usize| {
            let (mut found, mut hints) = (Vec::with_capacity(RUN), first);
            for site in
                (start as u32..(start + RUN).min(sites.len()) as u32).filter(|site| !first.contains(site))
            {
                let mut program = Program::new(sites, observer, first, site);
                program.solve(&boxes, hints, budget.saturating_sub(spent.load(Relaxed)));
                (spent.fetch_add(program.tests, Relaxed) + program.tests <= budget).then_some(())?;
                hints = program.cell;
                found.push((least_first([hints[0], hints[1], hints[2]]), site));
            }
            Some(found)
        };
        let runs: Option<Vec<_>> = work_share::map((0..sites.len()).step_by(RUN), run).into_iter().collect();
        (runs.map(|runs| Self::file(runs.concat(), sites.len())), spent.into_inner())
    }

    fn file(mut found: Vec<([u32; 3], u32)>, sites: usize) -> Self {
        found.sort_unstable();
        let mut starts = vec![0; sites + 1];
        found.iter().for_each(|([least, ..], _)| starts[*least as usize] += 1);
        starts.iter_mut().fold(0, |sum, count| sum + std::mem::replace(count, sum));
        Self { starts, waiting: found.into_iter().map(|([_, b, c], site)| [b, c, site]).collect() }
    }

    /// The site that is first reached through `facet`, which is counterclockwise from it.
    #[inline]
    pub(crate) fn beyond(&self, facet: [u32; 3]) -> Option<u32> {
        let [a, b, c] = least_first(facet);
        let filed = &self.waiting[self.starts[a as usize] as usize..self.starts[a as usize + 1] as usize];
        filed.binary_search_by_key(&(b, c), |entry| (entry[0], entry[1])).ok().map(|at| filed[at][2])
    }
}

#[inline]
fn least_first([a, b, c]: [u32; 3]) -> [u32; 3] {
    [[a, b, c], [b, c, a], [c, a, b]][usize::from(b < a && b < c) + 2 * usize::from(c < a && c < b)]
}

/// One site's linear program.
struct Program<'a> {
    sites: &'a [Point3],
    observer: &'a Observer,
    /// Positively oriented, with the site last. The observer is beyond no facet at the site.
    cell: [u32; 4],
    points: [Point3; 4],
    shell: Shell,
    /// The sites that have been corners. They are the likeliest to come back.
    taken: SmallVec<[u32; 32]>,
    tests: u64,
}

impl<'a> Program<'a> {
    /// Starts from the facet by which the ray from `site` through the observer leaves the `first` cell.
    fn new(sites: &'a [Point3], observer: &'a Observer, first: [u32; 4], site: u32) -> Self {
        let corners = |cell: [u32; 4]| cell.map(|corner| sites[corner as usize]);
        let mut cells = (0..4).map(|i| [first[i ^ 3], first[i ^ 2], first[i ^ 1], site]);
        let cell =
            cells.find(|&cell| orient3d(corners(cell)).is_positive() && observer.is_inside(corners(cell)));
        let cell = cell.expect("the ray leaves the first cell");
        let points = corners(cell);
        Self {
            sites,
            observer,
            cell,
            points,
            shell: Sphere::new(points).shell(),
            taken: SmallVec::new(),
            tests: 0,
        }
    }

    /// Exchanges until the sphere is empty, or the tests exceed `budget`.
    fn solve(&mut self, boxes: &Boxes, hints: [u32; 4], budget: u64) {
        self.taken.extend(hints);
        self.revisit();
        let mut nodes = SmallVec::<[usize; 64]>::new();
        while self.tests <= budget {
            // The site's own leaf comes first, and then the siblings on the way up to the root.
            let (leaf, before) = (boxes.leaf_of(self.cell[3]), self.taken.len());
            for start in [leaf].into_iter().chain((0..leaf.ilog2()).map(|up| leaf >> up ^ 1)) {
                self.tests += 1;
                if !self.misses(boxes.distance(start, self.shell.centre)) {
                    nodes.push(start);
                    self.search(boxes, &mut nodes);
                }
            }
            if self.taken.len() == before {
                break;
            }
        }
    }

    #[inline]
    fn misses(&self, squared_distance: f64) -> bool {
        squared_distance > self.shell.outer
    }

    /// Descends from `nodes` into the boxes that the sphere meets, the nearer to its centre first.
    #[inline]
    fn search(&mut self, boxes: &Boxes, nodes: &mut SmallVec<[usize; 64]>) {
        while let Some(node) = nodes.pop() {
            if let Some(sites) = boxes.sites(node) {
                while let Some(site) = self.deepest(sites.clone()) {
                    self.exchange(site);
                    self.taken.push(site);
                    self.revisit();
                }
                continue;
            }
            self.tests += 2;
            let mut children =
                [2 * node, 2 * node + 1].map(|child| (boxes.distance(child, self.shell.centre), child));
            if children[0].0 < children[1].0 {
                children.swap(0, 1);
            }
            for (distance, child) in children {
                if !self.misses(distance) {
                    nodes.push(child);
                }
            }
        }
    }

    /// Takes back the latest former corners, for as long as one is inside.
    fn revisit(&mut self) {
        while let Some(site) = self.deepest_taken() {
            self.exchange(site);
        }
    }

    fn deepest_taken(&mut self) -> Option<u32> {
        let latest = &self.taken[self.taken.len().saturating_sub(12)..];
        self.tests += latest.len() as u64;
        self.inside(latest.iter().copied())
    }

    fn deepest(&mut self, sites: std::ops::Range<u32>) -> Option<u32> {
        self.tests += sites.len() as u64;
        self.inside(sites)
    }

    /// One of `sites` that is inside the sphere, and about the deepest.
    #[inline]
    fn inside(&self, sites: impl Iterator<Item = u32>) -> Option<u32> {
        let mut deepest = (f64::INFINITY, None);
        for site in sites {
            let point = self.sites[site as usize];
            let offset = difference(&point, &self.shell.centre);
            let distance = dot(&offset, &offset);
            if self.misses(distance) || distance > deepest.0 || self.cell.contains(&site) {
                continue;
            }
            if distance < self.shell.inner || ties::in_sphere(self.points, point).is_positive() {
                deepest = (distance, Some(site));
            }
        }
        deepest.1
    }

    /// The simplex method's ratio test: `site` replaces the corner that keeps the observer in the cone.
    fn exchange(&mut self, site: u32) {
        let (point, apex) = (self.sites[site as usize], self.points[3]);
        // Write the site and the observer in the cone's edges, and divide. This says whether the ratio for the
        // edge after `third` exceeds that for the edge before it. The greatest ratio leaves.
        let next_wins = |third: usize| {
            self.observer.sign(|at| orient3d([apex, point, self.points[third], at])).is_positive()
        };
        let leaving = match next_wins(2) {
            true if next_wins(1) => 2,
            true => 0,
            false if next_wins(0) => 1,
            false => 2,
        };
        (self.cell[leaving], self.points[leaving]) = (site, point);
        self.shell = Sphere::new([apex, self.points[2], self.points[1], self.points[0]]).shell();
        self.tests += 16;
    }
}
