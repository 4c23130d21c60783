//! The nearest of some points, by a k-d tree.

use std::array::from_fn;

use geom_predicates::vector::{difference, dot};
use geom_predicates::{Sign, farther};
use simplex_mesh::RIM;
use site_order::{Half, Sites, halve};

use crate::error::width_of;
use crate::{Query, QueryError, bulk};

/// The most points in a leaf.
const LEAF: usize = 12;

/// Finds the nearest of some points, exactly. Among equally near ones it takes the first.
///
/// It needs no mesh, so the points may all be in line, and a query may be anywhere.
///
/// ```
/// use mesh_query::{Nearest, Query};
///
/// let wells = Nearest::new(&[[0.0, 0.0], [4.0, 0.0]])?;
/// assert_eq!(wells.nearest([2.0, 7.0]), Some(0));
/// assert_eq!(wells.values(&[10.0, 20.0], &[[9.0, 9.0]], &Query::new())?, [20.0]);
/// # Ok::<(), mesh_query::QueryError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Nearest<const D: usize> {
    /// How many points were given, with those that repeat others.
    count: usize,
    /// The distinct points and their indices, leaf after leaf.
    sites: Vec<IndexedPoint<D>>,
    /// The box of each node, by its number.
    boxes: Vec<[[f64; D]; 2]>,
}

/// A point, and its index in the input.
#[derive(Clone, Copy, Debug)]
struct IndexedPoint<const D: usize> {
    point: [f64; D],
    index: u32,
}

/// How distances are measured and compared.
trait Metric<const D: usize>: Sync {
    /// A rounded number that grows with the length of `offset`.
    fn size(&self, offset: [f64; D]) -> f64;
    /// Positive if `a` is farther from `p` than `b` is.
    fn compare(&self, a: [f64; D], b: [f64; D], p: [f64; D]) -> Sign;
}

struct Euclidean;

impl<const D: usize> Metric<D> for Euclidean {
    #[inline(always)]
    fn size(&self, offset: [f64; D]) -> f64 {
        dot(&offset, &offset)
    }

    #[inline]
    fn compare(&self, a: [f64; D], b: [f64; D], p: [f64; D]) -> Sign {
        farther(a, b, p)
    }
}

/// The p-norm, rounded.
struct Minkowski {
    power: f64,
}

impl<const D: usize> Metric<D> for Minkowski {
    fn size(&self, offset: [f64; D]) -> f64 {
        let longest = offset.iter().fold(0.0, |most, x| x.abs().max(most));
        if self.power == f64::INFINITY || !longest.is_normal() {
            return longest;
        }
        // Dividing by the longest component keeps the powers from overflowing.
        let powers = offset.iter().map(|x| (x.abs() / longest).powf(self.power));
        longest * powers.sum::<f64>().powf(self.power.recip())
    }

    fn compare(&self, a: [f64; D], b: [f64; D], p: [f64; D]) -> Sign {
        Sign::of(self.size(difference(&a, &p)) - self.size(difference(&b, &p)))
    }
}

/// One query on its way through the tree.
struct Search<'a, const D: usize, M> {
    tree: &'a Nearest<D>,
    metric: &'a M,
    p: [f64; D],
    /// The position of the best site so far.
    best: usize,
    /// What has a greater size than this is surely farther than that site.
    bound: f64,
}

impl<const D: usize> Nearest<D> {
    /// The tree of `points`, which have two to six coordinates.
    ///
    /// # Errors
    /// A point is not finite, or there are too many.
    pub fn new(points: &[[f64; D]]) -> Result<Self, QueryError> {
        // The locator builds one of these while other threads wait for it, and so must hand them no
        // work.
        let order = work_share::alone(|| Sites::of(points))?.order;
        let mut sites: Vec<_> = order
            .into_iter()
            .map(|index| IndexedPoint {
                point: points[index as usize],
                index,
            })
            .collect();
        let boxes = halve(&mut sites, LEAF, |site| site.point);
        Ok(Self {
            count: points.len(),
            sites,
            boxes,
        })
    }

    /// The index of the point nearest to `p`, unless there are none or `p` is not finite.
    pub fn nearest(&self, p: [f64; D]) -> Option<u32> {
        self.search(&Euclidean, &mut 0, p).map(|site| site.index)
    }

    /// The index of the point nearest to each of `queries`, or [`RIM`].
    ///
    /// # Errors
    /// The control said to stop, or the memory is full.
    pub fn find_all(&self, queries: &[[f64; D]], query: &Query) -> Result<Vec<u32>, QueryError> {
        self.find_within(queries, 2.0, f64::INFINITY, query)
    }

    /// [`Nearest::find_all`] in the p-norm of this `power`, among the points that are nearer than
    /// `reach`.
    ///
    /// # Errors
    /// As for [`Nearest::find_all`], or the power is less than 1.
    #[doc(hidden)]
    pub fn find_within(
        &self,
        queries: &[[f64; D]],
        power: f64,
        reach: f64,
        query: &Query,
    ) -> Result<Vec<u32>, QueryError> {
        if power < 1.0 || power.is_nan() {
            return Err(QueryError::Option {
                option: "power of the norm",
                value: power,
            });
        }
        let norm = Minkowski { power };
        bulk::answer(queries, 1, RIM, &query.control, |last, p, answer| {
            let found = if power == 2.0 {
                self.search(&Euclidean, last, p)
            } else {
                self.search(&norm, last, p)
            };
            if let Some(IndexedPoint { point, index }) = found
                && (reach == f64::INFINITY || norm.size(difference(&point, &p)) < reach)
            {
                answer[0] = index;
            }
        })
    }

    /// The values of the point nearest to each of `queries`. They are laid out as for
    /// [`Locator::linear`](crate::Locator::linear).
    ///
    /// # Errors
    /// The values are not the same number for each point, or as for [`Nearest::find_all`].
    pub fn values(
        &self,
        values: &[f64],
        queries: &[[f64; D]],
        query: &Query,
    ) -> Result<Vec<f64>, QueryError> {
        let width = width_of(values, self.count)?;
        let answer = |last: &mut usize, p, answers: &mut [f64]| {
            if let Some(site) = self.search(&Euclidean, last, p) {
                answers.copy_from_slice(&values[site.index as usize * width..][..width]);
            }
        };
        bulk::answer(queries, width, query.fill, &query.control, answer)
    }

    /// The site nearest to `p`. `last` is the position of a site that may be near, and is left at
    /// this one.
    fn search(
        &self,
        metric: &impl Metric<D>,
        last: &mut usize,
        p: [f64; D],
    ) -> Option<IndexedPoint<D>> {
        if self.sites.is_empty() || !p.iter().all(|x| x.is_finite()) {
            return None;
        }
        let mut search = Search {
            tree: self,
            metric,
            p,
            best: 0,
            bound: 0.0,
        };
        search.set_best(*last);
        search.descend(Half::root(self.sites.len()));
        *last = search.best;
        Some(self.sites[search.best])
    }
}

impl<const D: usize, M: Metric<D>> Search<'_, D, M> {
    fn set_best(&mut self, site: usize) {
        self.best = site;
        // The margin is well over the roundings of two sizes, and over any underflow.
        self.bound = self.size_to(site) * (1.0 + 1e-14) + 1e-300;
    }

    #[inline(always)]
    fn size_to(&self, site: usize) -> f64 {
        self.metric
            .size(difference(&self.tree.sites[site].point, &self.p))
    }

    #[inline(always)]
    fn size_to_box(&self, node: &Half) -> f64 {
        let [low, high] = &self.tree.boxes[node.number];
        self.metric.size(from_fn(|k| {
            (low[k] - self.p[k]).max(self.p[k] - high[k]).max(0.0)
        }))
    }

    fn descend(&mut self, node: Half) {
        let Some(children) = node.children(LEAF) else {
            for site in node.items {
                if self.size_to(site) <= self.bound && site != self.best && self.is_better(site) {
                    self.set_best(site);
                }
            }
            return;
        };

        // The nearer child goes first, since it may tighten the bound enough to skip the other.
        let mut ranked = children.map(|child| (self.size_to_box(&child), child));
        if ranked[1].0 < ranked[0].0 {
            ranked.swap(0, 1);
        }
        for (size, child) in ranked {
            if size <= self.bound {
                self.descend(child);
            }
        }
    }

    /// Whether `site` is nearer than the best so far, or as near and earlier in the input.
    fn is_better(&self, site: usize) -> bool {
        let site = self.tree.sites[site];
        let best = self.tree.sites[self.best];
        match self.metric.compare(site.point, best.point, self.p) {
            Sign::Zero => site.index < best.index,
            sign => sign.is_negative(),
        }
    }
}
