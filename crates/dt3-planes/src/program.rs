//! The cell in which the shelling first meets a site.
//!
//! The centre of that cell is the vertex of the site's Voronoi cell that lies farthest towards the
//! observer. Finding it is a linear program in three unknowns, which the simplex method solves:
//!
//! 1. Keep a cell at the site whose *cone* holds the observer: the cone that its three edges at the
//!    site span.
//! 2. Find a site inside the cell's sphere. If there is none, the cell is the answer.
//! 3. *Exchange* that site for the corner whose loss keeps the observer in the cone. This moves the
//!    centre back from the observer, so no cell comes twice.
//!
//! Step 2 looks among the [near sites](crate::near) first, then in the leaves of the cell's
//! corners, and last in the whole [hierarchy of boxes](crate::boxes).

use geom_predicates::exact::{difference, dot};
use geom_predicates::lanes::{Four, Job, Lanes};
use geom_predicates::{Observer, Point3, orient3d, ties};

use crate::boxes::{Boxes, LEAF_SITES, Node};
use crate::near::NearSites;
use crate::sphere::{Sphere, SphereBounds};
use crate::{bits, facets};

/// The sites either side in curve order that are tried first.
const WINDOW: u32 = 5;
/// The size of the stack of a search. A hierarchy over 2^32 sites has 15 levels, and each leaves at
/// most three nodes waiting.
const STACK: usize = 64;

/// The cost of an exchange, and of an exact test, in tests of a box or a site. Both were timed.
const EXCHANGE_COST: u64 = 16;
const EXACT_COST: u64 = 32;

/// The solving of a program, as a job so that its loops are compiled for the processor's vectors.
pub(crate) struct Solve<'a, 'b> {
    pub(crate) program: &'a mut LinearProgram<'b>,
    pub(crate) boxes: &'a Boxes,
    pub(crate) hints: [u32; 4],
    pub(crate) budget: u64,
}

impl Job for Solve<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        self.program
            .solve(lanes, self.boxes, self.hints, self.budget);
    }
}

/// One site's linear program.
pub(crate) struct LinearProgram<'a> {
    sites: &'a [Point3],
    observer: &'a Observer,
    /// Positively oriented, with the site last. The observer is beyond no facet at the site.
    pub(crate) cell: [u32; 4],
    points: [Point3; 4],
    /// Bounds on the sphere of `cell`.
    sphere: SphereBounds,
    near: NearSites,
    exchanges: u64,
    pub(crate) tests: u64,
}

impl<'a> LinearProgram<'a> {
    /// The program for `site`. Its first cell stands on the facet by which the ray from `site`
    /// through the observer leaves the `first` cell of the shelling.
    ///
    /// `exit` is the corner opposite the facet by which the last site's ray left. That facet is
    /// most often the right one again, so it is tried first, and `exit` is then updated.
    #[inline(always)]
    pub(crate) fn new(
        sites: &'a [Point3],
        observer: &'a Observer,
        first: [u32; 4],
        site: u32,
        exit: &mut usize,
    ) -> Self {
        let corners = |cell: [u32; 4]| cell.map(|corner| sites[corner as usize]);
        let cell_on = |i: usize| {
            let [a, b, c] = facets::inward(first, i);
            [a, b, c, site]
        };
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
            sphere: Sphere::new(points).bounds(),
            near: NearSites::default(),
            exchanges: 0,
            tests: 0,
        }
    }

    /// Exchanges until the sphere is empty, or the tests exceed `budget`.
    #[inline(always)]
    fn solve<L: Lanes>(&mut self, lanes: L, boxes: &Boxes, hints: [u32; 4], budget: u64) {
        // Come close to the answer cheaply: by the last site's answer, and by the sites that are
        // next to this one in curve order.
        let site = self.cell[3];
        let count = self.sites.len() as u32;
        let window = site.saturating_sub(WINDOW)..count.min(site + WINDOW);
        for other in hints.into_iter().chain(window) {
            if other != site {
                self.near.push(self.sites, other, site);
            }
        }
        self.exchange_near_sites(None);
        self.search_around_corners(lanes, boxes);

        // The site's own leaf and the siblings on the way up to the root hold every site. The
        // levels are searched in a cycle, until a whole turn of it has changed nothing.
        let mut stack = [Node::default(); STACK];
        let mut node = Node::leaf_of(site);
        let mut unchanged_levels = 0;
        while unchanged_levels < boxes.height() && self.tests <= budget {
            let exchanges_before = self.exchanges;
            self.search(lanes, boxes, node.parent(), node.siblings(), &mut stack);
            unchanged_levels += 1;
            if self.exchanges > exchanges_before {
                self.search_around_corners(lanes, boxes);
                unchanged_levels = 0;
            }

            node = node.parent();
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
            if self.exchanges == before {
                unchanged += 1;
            } else {
                unchanged = 0;
            }
            if unchanged == 4 {
                return;
            }
        }
    }

    /// Descends from `node` into the boxes that the sphere meets, the nearest to its centre first.
    ///
    /// Of the children of `node` itself, only those in the mask `allowed` are entered.
    #[inline(always)]
    fn search<L: Lanes>(
        &mut self,
        lanes: L,
        boxes: &Boxes,
        mut node: Node,
        mut allowed: u32,
        stack: &mut [Node; STACK],
    ) {
        // The indices never reach `STACK`. Taking them modulo it spares the bounds checks.
        let mut len = 0;
        loop {
            if node.height == 0 {
                self.search_leaf(lanes, boxes, node);
            } else {
                self.tests += 2;
                let distances = boxes.distances(lanes, node, self.sphere.centre);
                let missed = distances.exceeds(Four::all(lanes, self.sphere.outer));
                let to_enter = allowed & !missed;

                // Push the nearest child last, so that it is popped first. To avoid a branch, every
                // child is written, and the stack grows only over those to enter.
                let nearest = position_of_least(distances.values());
                for step in [3, 2, 1, 0] {
                    let child = nearest ^ step;
                    stack[len % STACK] = node.child(child);
                    len += bits::get(to_enter, child as usize) as usize;
                }
            }
            allowed = bits::ALL_FOUR;

            // Pop a node that exists. A sphere too flat to be bounded meets every box, even those
            // of no sites.
            loop {
                if len == 0 {
                    return;
                }
                len -= 1;
                node = stack[len % STACK];
                if boxes.has(node) {
                    break;
                }
            }
        }
    }

    /// Adds the sites of `leaf` that are inside the sphere to the near sites, and exchanges with
    /// them.
    #[inline(always)]
    fn search_leaf<L: Lanes>(&mut self, lanes: L, boxes: &Boxes, leaf: Node) {
        let first_site = leaf.number * LEAF_SITES as u32;
        self.tests += LEAF_SITES as u64 / 2;
        let mut suspects = boxes.sites_met(lanes, leaf, &self.sphere);

        // The cell's own corners are on the sphere. The shift of one that is far from this leaf
        // gives no bit at all.
        for corner in self.cell {
            let bit = 1u32.unbounded_shl(corner.wrapping_sub(first_site));
            suspects &= !bit;
        }

        let mut inside = None;
        for position in bits::positions(suspects) {
            let site = first_site + position as u32;
            if self.distance(site) < self.sphere.inner || self.exactly_encloses(site) {
                self.near.push(self.sites, site, self.cell[3]);
                inside = Some(site);
            }
        }
        if inside.is_some() {
            self.exchange_near_sites(inside);
        }
    }

    /// Exchanges with the near sites until none is certainly inside the sphere.
    ///
    /// `known_inside` is a site that is inside, though perhaps only by an exact test. It makes the
    /// first exchange if floating point finds no other.
    #[inline(always)]
    fn exchange_near_sites(&mut self, mut known_inside: Option<u32>) {
        while let Some(site) = self.near.deepest(&self.sphere).or(known_inside) {
            self.exchange(site);
            known_inside = None;
        }
    }

    /// The squared distance from the sphere's centre.
    #[inline(always)]
    fn distance(&self, site: u32) -> f64 {
        let offset = difference(&self.sites[site as usize], &self.sphere.centre);
        dot(&offset, &offset)
    }

    #[inline(never)]
    fn exactly_encloses(&mut self, site: u32) -> bool {
        self.tests += EXACT_COST;
        ties::in_sphere(self.points, self.sites[site as usize]).is_positive()
    }

    /// The simplex method's ratio test: `site` replaces the corner that keeps the observer in the
    /// cone.
    #[inline(always)]
    fn exchange(&mut self, site: u32) {
        let point = self.sites[site as usize];
        let apex = self.points[3];
        // Write the new site and the observer as combinations of the cone's three edges, and divide
        // the first's coefficients by the second's. The edge with the greatest ratio leaves. This
        // says whether the ratio for the edge after `third` exceeds that for the edge before it.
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
        let [a, b, c, _] = self.points;
        self.sphere = Sphere::new([apex, c, b, a]).bounds();
        self.tests += EXCHANGE_COST;
        self.exchanges += 1;
    }
}

/// The position of the least of four squared distances, but for their last two bits.
#[inline(always)]
fn position_of_least(distances: [f64; 4]) -> u32 {
    // Positive floats are in the order of their bits, and the lowest two can carry the position.
    let key = |i: usize| (distances[i].to_bits() & !0b11) | i as u64;
    let least = key(0).min(key(1)).min(key(2).min(key(3)));
    least as u32 % 4
}
