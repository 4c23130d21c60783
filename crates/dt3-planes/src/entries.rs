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

/// The sites either side in curve order that are tried first.
const WINDOW: u32 = 5;
/// How many sites are kept at hand: at least those of a leaf.
const NEAR: usize = 16;

/// The sites that wait behind each facet, filed under the facet's least corner.
pub(crate) struct Entries {
    /// Where each corner's facets start, and a bit for each of them, which spares most look-ups a second cache miss.
    files: Vec<[u32; 2]>,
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
        let mut files = vec![[0; 2]; sites + 1];
        for &([a, b, c], _) in &found {
            files[a as usize] = [files[a as usize][0] + 1, files[a as usize][1] | mark(b, c)];
        }
        files.iter_mut().fold(0, |sum, [count, _]| sum + std::mem::replace(count, sum));
        Self { files, waiting: found.into_iter().map(|([_, b, c], site)| [b, c, site]).collect() }
    }

    /// The site that is first reached through `facet`, which is counterclockwise from it.
    #[inline]
    pub(crate) fn beyond(&self, facet: [u32; 3]) -> Option<u32> {
        let [a, b, c] = least_first(facet);
        let [start, _] = Some(self.files[a as usize]).filter(|[_, marks]| marks & mark(b, c) != 0)?;
        let filed = &self.waiting[start as usize..self.files[a as usize + 1][0] as usize];
        filed.binary_search_by_key(&(b, c), |entry| (entry[0], entry[1])).ok().map(|at| filed[at][2])
    }

    /// Reads what a look-up under `corner` will read first.
    #[inline]
    pub(crate) fn touch(&self, corner: u32) -> u32 {
        self.files[corner as usize][1]
    }
}

#[inline]
fn mark(b: u32, c: u32) -> u32 {
    1 << (b.wrapping_add(c.wrapping_mul(5)) % 32)
}

#[inline]
fn least_first([a, b, c]: [u32; 3]) -> [u32; 3] {
    let earlier = |x: [u32; 3], y: [u32; 3]| std::hint::select_unpredictable(x[0] < y[0], x, y);
    earlier(earlier([a, b, c], [b, c, a]), [c, a, b])
}

/// One site's linear program.
struct Program<'a> {
    sites: &'a [Point3],
    observer: &'a Observer,
    /// Positively oriented, with the site last. The observer is beyond no facet at the site.
    cell: [u32; 4],
    points: [Point3; 4],
    shell: Shell,
    near: Near,
    exchanges: u64,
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
            near: Near::default(),
            exchanges: 0,
            tests: 0,
        }
    }

    /// Exchanges until the sphere is empty, or the tests exceed `budget`.
    fn solve(&mut self, boxes: &Boxes, hints: [u32; 4], budget: u64) {
        let (site, count) = (self.cell[3], self.sites.len() as u32);
        let beside = site.saturating_sub(WINDOW)..count.min(site + WINDOW);
        hints
            .into_iter()
            .chain(beside)
            .filter(|&other| other != site)
            .for_each(|other| self.near.push(self.sites, other, site));
        self.settle();
        let (leaf, mut nodes) = (boxes.leaf_of(site), SmallVec::<[usize; 64]>::new());
        while self.tests <= budget {
            // The site's own leaf and the siblings on the way up to the root hold every site.
            let before = self.exchanges;
            for start in (0..=leaf.ilog2()).map(|up| if up == 0 { leaf } else { leaf >> (up - 1) ^ 1 }) {
                self.tests += 1;
                if !self.misses(boxes.distance(start, self.shell.centre)) {
                    nodes.push(start);
                    self.search(boxes, &mut nodes);
                }
            }
            if self.exchanges == before {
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
                self.tests += sites.len() as u64;
                let before = self.near.count;
                for site in sites {
                    if self.encloses(site) {
                        self.near.push(self.sites, site, self.cell[3]);
                    }
                }
                if self.near.count > before {
                    self.settle();
                }
                continue;
            }
            self.tests += 2;
            let distances = [
                boxes.distance(2 * node, self.shell.centre),
                boxes.distance(2 * node + 1, self.shell.centre),
            ];
            let nearer = usize::from(distances[1] < distances[0]);
            for child in [1 - nearer, nearer] {
                if !self.misses(distances[child]) {
                    nodes.push(2 * node + child);
                }
            }
        }
    }

    /// Exchanges until none of the near sites is inside the sphere.
    fn settle(&mut self) {
        loop {
            self.tests += NEAR as u64 / 4;
            let (mut best, mut doubtful) = self.near.inside(&self.shell);
            while best.is_none() && doubtful != 0 {
                best = Some(self.near.sites[doubtful.trailing_zeros() as usize])
                    .filter(|&site| self.encloses(site));
                doubtful &= doubtful - 1;
            }
            match best {
                Some(site) => self.exchange(site),
                None => return,
            }
        }
    }

    #[inline(always)]
    fn encloses(&self, site: u32) -> bool {
        let offset = difference(&self.sites[site as usize], &self.shell.centre);
        let distance = dot(&offset, &offset);
        !self.misses(distance)
            && (distance < self.shell.inner || (!self.cell.contains(&site) && self.exactly_encloses(site)))
    }

    #[inline(never)]
    fn exactly_encloses(&self, site: u32) -> bool {
        ties::in_sphere(self.points, self.sites[site as usize]).is_positive()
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
        (self.tests, self.exchanges) = (self.tests + 16, self.exchanges + 1);
    }
}

/// The latest sites that have mattered to a program, laid out for one quick pass.
struct Near {
    sites: [u32; NEAR],
    points: [Point3; NEAR],
    /// One over the squared distance from the program's site.
    weights: [f64; NEAR],
    count: usize,
}

impl Default for Near {
    fn default() -> Self {
        Self { sites: [0; NEAR], points: [[0.0; 3]; NEAR], weights: [0.0; NEAR], count: 0 }
    }
}

impl Near {
    #[inline]
    fn push(&mut self, sites: &[Point3], site: u32, centre: u32) {
        let (at, offset) = (self.count % NEAR, difference(&sites[site as usize], &sites[centre as usize]));
        (self.sites[at], self.points[at], self.weights[at]) =
            (site, sites[site as usize], 1.0 / dot(&offset, &offset));
        self.count += 1;
    }

    /// The site that is deepest inside `shell` for its distance, which leads soonest to the answer, and a mask
    /// of those that may be inside.
    #[inline]
    fn inside(&self, shell: &Shell) -> (Option<u32>, u64) {
        let (mut best, mut doubtful) = (0, 0);
        for at in 0..self.count.min(NEAR) {
            let offset = difference(&self.points[at], &shell.centre);
            let distance = dot(&offset, &offset);
            let depth = (shell.inner - distance) * self.weights[at];
            // Positive floats are in the order of their bits, and the lowest six can carry the position.
            best = u64::max(best, if depth > 0.0 { depth } else { 0.0 }.to_bits() & !63 | at as u64);
            doubtful |=
                u64::from(distance.partial_cmp(&shell.outer) != Some(std::cmp::Ordering::Greater)) << at;
        }
        ((best > 63).then(|| self.sites[best as usize & 63]), doubtful)
    }
}
