//! The cell in which the shelling first meets a site.
//!
//! That cell is the vertex of the site's Voronoi cell that lies farthest towards the observer: a
//! linear program in three unknowns. We keep a cell at the site whose cone holds the observer, and
//! exchange a corner for any site inside its sphere, which moves the centre back. Such sites are
//! sought through a hierarchy of boxes.

use geom_predicates::exact::{difference, dot};
use geom_predicates::lanes::{Four, Job, Lanes};
use geom_predicates::{Observer, Point3, orient3d, ties};

use crate::boxes::{Boxes, LEAF, Node};
use crate::candidates::bits;
use crate::sphere::{Shell, Sphere};

/// The sites either side in curve order that are tried first.
const WINDOW: u32 = 5;
/// How many sites are kept at hand: at least those of a leaf.
const NEAR: usize = 16;

/// The cost of an exchange, and of an exact test, in tests of a box or a site. Both were timed.
const EXCHANGE: u64 = 16;
const EXACT: u64 = 32;

/// The solving of a program, as a job so that its loops are compiled for the processor's vectors.
pub(crate) struct Solution<'a, 'b> {
    pub(crate) program: &'a mut Program<'b>,
    pub(crate) boxes: &'a Boxes,
    pub(crate) hints: [u32; 4],
    pub(crate) budget: u64,
}

impl Job for Solution<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        self.program
            .solve(lanes, self.boxes, self.hints, self.budget);
    }
}

/// One site's linear program.
pub(crate) struct Program<'a> {
    sites: &'a [Point3],
    observer: &'a Observer,
    /// Positively oriented, with the site last. The observer is beyond no facet at the site.
    pub(crate) cell: [u32; 4],
    points: [Point3; 4],
    shell: Shell,
    near: Near,
    exchanges: u64,
    pub(crate) tests: u64,
}

impl<'a> Program<'a> {
    /// Starts from the facet by which the ray from `site` through the observer leaves the `first`
    /// cell.
    ///
    /// That is most often the facet by which the last site's ray left, which is opposite the corner
    /// `exit`.
    #[inline(always)]
    pub(crate) fn new(
        sites: &'a [Point3],
        observer: &'a Observer,
        first: [u32; 4],
        site: u32,
        exit: &mut usize,
    ) -> Self {
        let corners = |cell: [u32; 4]| cell.map(|corner| sites[corner as usize]);
        let cell_on = |i: usize| [first[i ^ 3], first[i ^ 2], first[i ^ 1], site];
        // The observer is inside the first cell, so only the facets at the site need a test.
        let holds_observer =
            |cell| orient3d(cell).is_positive() && !(0..3).any(|i| observer.is_beyond(cell, i));
        let mut exits = (0..4).map(|step| *exit ^ step);
        *exit = exits
            .find(|&i| holds_observer(corners(cell_on(i))))
            .expect("the ray leaves the first cell");
        let cell = cell_on(*exit);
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
    #[inline(always)]
    fn solve<L: Lanes>(&mut self, lanes: L, boxes: &Boxes, hints: [u32; 4], budget: u64) {
        let site = self.cell[3];
        let count = self.sites.len() as u32;
        let beside = site.saturating_sub(WINDOW)..count.min(site + WINDOW);
        for other in hints
            .into_iter()
            .chain(beside)
            .filter(|&other| other != site)
        {
            self.near.push(self.sites, other, site);
        }
        self.settle(None);
        self.search_around_corners(lanes, boxes);

        // A hierarchy over 2^32 sites has 15 levels, and each leaves at most three nodes waiting.
        let mut waiting = [Node::default(); 64];
        // The site's own leaf and the siblings on the way up to the root hold every site. They are
        // searched in a cycle, until a whole turn of it has changed nothing.
        let mut node = Node::leaf_of(site);
        let mut unchanged = 0;
        while unchanged < boxes.height() && self.tests <= budget {
            let before = self.exchanges;
            self.search(
                lanes,
                boxes,
                node.parent(),
                15 ^ 1 << (node.number % 4),
                &mut waiting,
            );
            node = node.parent();
            unchanged += 1;
            if self.exchanges > before {
                self.search_around_corners(lanes, boxes);
                unchanged = 0;
            }
            if node.height == boxes.height() {
                node = Node::leaf_of(site);
            }
        }
    }

    /// Searches the leaves of the cell's corners until none has a site inside. Most better corners
    /// are in those.
    #[inline(always)]
    fn search_around_corners<L: Lanes>(&mut self, lanes: L, boxes: &Boxes) {
        let mut unchanged = 0;
        for corner in (0..4).rev().cycle() {
            let before = self.exchanges;
            self.search_leaf(lanes, boxes, Node::leaf_of(self.cell[corner]));
            unchanged = if self.exchanges == before {
                unchanged + 1
            } else {
                0
            };
            if unchanged == 4 {
                return;
            }
        }
    }

    /// Descends from `node` into the boxes that the sphere meets, the nearest to its centre first.
    ///
    /// Of its own children, only those in the mask `allowed` are entered.
    #[inline(always)]
    fn search<L: Lanes>(
        &mut self,
        lanes: L,
        boxes: &Boxes,
        mut node: Node,
        mut allowed: u32,
        waiting: &mut [Node; 64],
    ) {
        let mut depth = 0;
        loop {
            if node.height == 0 {
                self.search_leaf(lanes, boxes, node);
            } else {
                self.tests += 2;
                let distances = boxes.distances(lanes, node, self.shell.centre);
                let children = allowed & !distances.exceeds(Four::all(lanes, self.shell.outer));
                // Positive floats are in the order of their bits, and the lowest can carry the
                // position.
                let distances = distances.values();
                let key = |i: usize| distances[i].to_bits() & !3 | i as u64;
                let nearest = key(0).min(key(1)).min(key(2).min(key(3))) as u32 % 4;
                for step in [3, 2, 1, 0] {
                    waiting[depth % 64] = node.child(nearest ^ step);
                    depth += (children >> (nearest ^ step) & 1) as usize;
                }
            }
            allowed = 15;
            // A sphere too flat to be bounded meets every box, even those of no sites.
            loop {
                let Some(below) = depth.checked_sub(1) else {
                    return;
                };
                depth = below;
                node = waiting[depth % 64];
                if boxes.has(node) {
                    break;
                }
            }
        }
    }

    #[inline(always)]
    fn search_leaf<L: Lanes>(&mut self, lanes: L, boxes: &Boxes, leaf: Node) {
        let first = leaf.number * LEAF as u32;
        self.tests += LEAF as u64 / 2;
        let mut met = boxes.sites_met(lanes, leaf, &self.shell);
        for corner in self.cell {
            met &= !1u32.unbounded_shl(corner.wrapping_sub(first));
        }
        let mut inside = None;
        for site in bits(met).map(|i| first + i as u32) {
            if self.distance(site) < self.shell.inner || self.exactly_encloses(site) {
                self.near.push(self.sites, site, self.cell[3]);
                inside = Some(site);
            }
        }
        if inside.is_some() {
            self.settle(inside);
        }
    }

    /// Exchanges `first`, if there is one, and then the near sites until none is certainly inside
    /// the sphere.
    #[inline(always)]
    fn settle(&mut self, mut first: Option<u32>) {
        while let Some(site) = self.near.deepest(&self.shell).or(first) {
            self.exchange(site);
            first = None;
        }
    }

    /// The squared distance from the sphere's centre.
    #[inline(always)]
    fn distance(&self, site: u32) -> f64 {
        let offset = difference(&self.sites[site as usize], &self.shell.centre);
        dot(&offset, &offset)
    }

    #[inline(never)]
    fn exactly_encloses(&mut self, site: u32) -> bool {
        self.tests += EXACT;
        ties::in_sphere(self.points, self.sites[site as usize]).is_positive()
    }

    /// The simplex method's ratio test: `site` replaces the corner that keeps the observer in the
    /// cone.
    #[inline(always)]
    fn exchange(&mut self, site: u32) {
        let point = self.sites[site as usize];
        let apex = self.points[3];
        // Write the site and the observer in the cone's edges, and divide. This says whether the
        // ratio for the edge after `third` exceeds that for the edge before it. The greatest ratio
        // leaves.
        let next_wins = |third: usize| {
            self.observer
                .sign(|at| orient3d([apex, point, self.points[third], at]))
                .is_positive()
        };
        let leaving = match next_wins(2) {
            true if next_wins(1) => 2,
            true => 0,
            false if next_wins(0) => 1,
            false => 2,
        };
        self.cell[leaving] = site;
        self.points[leaving] = point;
        self.shell = Sphere::new([apex, self.points[2], self.points[1], self.points[0]]).shell();
        self.tests += EXCHANGE;
        self.exchanges += 1;
    }
}

/// The latest sites that have mattered to a program, one array a coordinate.
#[derive(Default)]
struct Near {
    sites: [u32; NEAR],
    coordinates: [[f64; NEAR]; 3],
    /// One over the squared distance from the program's site, or zero for no site.
    weights: [f64; NEAR],
    count: usize,
}

impl Near {
    #[inline(always)]
    fn push(&mut self, sites: &[Point3], site: u32, centre: u32) {
        let at = self.count % NEAR;
        let point = sites[site as usize];
        let offset = difference(&point, &sites[centre as usize]);
        for (column, x) in self.coordinates.iter_mut().zip(point) {
            column[at] = x;
        }
        (self.sites[at], self.weights[at], self.count) =
            (site, 1.0 / dot(&offset, &offset), self.count + 1);
    }

    /// Of the sites certainly inside `shell`, the deepest for its distance, which leads soonest to
    /// the answer.
    #[inline(always)]
    fn deepest(&self, shell: &Shell) -> Option<u32> {
        let mut keys = [0; NEAR];
        for (at, key) in keys.iter_mut().enumerate() {
            let offset = difference(
                &[
                    self.coordinates[0][at],
                    self.coordinates[1][at],
                    self.coordinates[2][at],
                ],
                &shell.centre,
            );
            let depth = (shell.inner - dot(&offset, &offset)) * self.weights[at];
            // Positive floats are in the order of their leading bits, and the lowest can carry the
            // position.
            *key = if depth > 0.0 {
                (depth.to_bits() >> 32) as i32 & -(NEAR as i32) | at as i32
            } else {
                0
            };
        }
        let best = keys.into_iter().fold(0, i32::max) as usize;
        (best >= NEAR).then(|| self.sites[best % NEAR])
    }
}
