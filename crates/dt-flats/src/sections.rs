//! The cell beyond a facet, from one query in each flat (Lemma 2, in any dimension).
//!
//! | The flat | The query | Its time, for m sites |
//! |---|---|---|
//! | Holds a corner of the facet | The apex is joined to that corner, if it is on this flat at all | The corner's degree |
//! | A line or a plane | Lemma 1 | O(log m) |
//! | Of more dimensions | A walk along the edges of its triangulation | At most their number |
//! | Of more dimensions, with too many cells to hold | A [partition tree](crate::partition) | About √m where spheres touch the sites' curve or surface at points, O(m) at worst |
//!
//! The paper's Theorem 6 has Matoušek's structure for the last two. We do not, and so do not have
//! its bound.

use std::ops::Range;

use circle_space::{Counted, EmptyCircles, Exit, Ray, Triangulated};
use geom_predicates::Span;
use simplex_mesh::BuildError;

use crate::FlatSet;
use crate::forms::{Ball, Hyperplane, Sphere};
use crate::graph::Graph;
use crate::partition::{Partition, Query};
use crate::pencil::{Pencil, cell};

/// The greatest degree at which the star of a corner is scanned in a plane, where Lemma 1 is the
/// alternative.
const LOW_DEGREE: usize = 32;

/// Distinct points, numbered flat by flat, and prepared for queries.
pub(crate) struct Sections<const D: usize> {
    pub(crate) points: Vec<[f64; D]>,
    /// The input index of each site.
    pub(crate) indices: Vec<u32>,
    flat_of: Vec<u32>,
    flats: Vec<Section<D>>,
    /// The tests made so far.
    pub(crate) work: u64,
}

struct Section<const D: usize> {
    sites: Range<u32>,
    dimension: usize,
    bounds: [[f64; D]; 2],
    search: Search<D>,
    /// The last answer, counted from the flat's first site.
    hint: u32,
}

enum Search<const D: usize> {
    Planar(EmptyCircles<Graph<D>>),
    Walk(Graph<D>),
    /// The triangulation has too many cells.
    Tree(Partition<D>),
}

impl<const D: usize> Sections<D> {
    /// Takes the `input` at the distinct `indices`. A point on several flats stays with that of its
    /// first occurrence.
    pub(crate) fn new(
        input: &[[f64; D]],
        mut indices: Vec<u32>,
        set: &FlatSet,
    ) -> Result<Self, BuildError> {
        let mismatch = BuildError::NotOn("the flats given");
        if set.flat_of.len() != input.len() {
            return Err(mismatch);
        }
        indices.sort_by_key(|&i| set.flat_of[i as usize]);
        let points: Vec<_> = indices.iter().map(|&i| input[i as usize]).collect();
        let mut flats = Vec::new();
        let mut flat_of = Vec::new();
        for group in indices.chunk_by(|&a, &b| set.flat_of[a as usize] == set.flat_of[b as usize]) {
            let start = flat_of.len();
            let end = flat_of.len() + group.len();
            let own = &points[start..end];
            let dimension = own.iter().copied().collect::<Span<D>>().dimension();
            if dimension >= D
                || dimension > set.dimensions()[set.flat_of[group[0] as usize] as usize]
            {
                return Err(mismatch);
            }
            // That is three or four times what uniform points need.
            let search = Search::new(
                &points,
                start as u32..end as u32,
                dimension,
                (own.len() as u64) << (2 * dimension) >> 1,
            );
            let bounds = site_order::bounding_box(own.iter().copied());
            flat_of.resize(end, flats.len() as u32);
            flats.push(Section {
                sites: start as u32..end as u32,
                dimension,
                bounds,
                search,
                hint: 0,
            });
        }
        Ok(Self {
            points,
            indices,
            flat_of,
            flats,
            work: 0,
        })
    }

    /// The first site that the spheres through a Delaunay `facet` meet ahead of it. `member` is one
    /// of those spheres.
    ///
    /// The flats at the facet are asked first, and the others not at all if the best sphere so far
    /// misses their box.
    pub(crate) fn ahead<const N: usize>(
        &mut self,
        facet: [u32; D],
        member: &Sphere<D, N>,
    ) -> Option<u32> {
        let corners = facet.map(|site| self.points[site as usize]);
        let mut contest = Contest::new(&self.points, corners, member);
        let own = facet.map(|site| self.flat_of[site as usize]);
        for i in (0..D).filter(|&i| !own[..i].contains(&own[i])) {
            let corners = (i..D).filter(|&k| own[k] == own[i]).map(|k| facet[k]);
            self.flats[own[i] as usize].ask_around(corners, &mut contest);
        }
        for (_, flat) in (0..)
            .zip(&mut self.flats)
            .filter(|(at, _)| !own.contains(at))
        {
            if !contest.ball().misses(&flat.bounds) {
                flat.ask(&mut contest);
            }
        }
        self.work += contest.ray.tests() + contest.boxes + self.flats.len() as u64;
        contest.best
    }
}

/// The site ahead whose sphere comes first, among those offered so far.
struct Contest<'a, const D: usize, const N: usize> {
    points: &'a [[f64; D]],
    facet: [[f64; D]; D],
    hyperplane: Hyperplane<D>,
    ray: Counted<Pencil<'a, D, N>>,
    best: Option<u32>,
    /// A ball around the sphere through `ball_site`, which was the best when that was last needed.
    ball: Ball<D>,
    ball_site: Option<u32>,
    /// The boxes of trees that have been tested.
    boxes: u64,
}

impl<'a, const D: usize, const N: usize> Contest<'a, D, N> {
    fn new(points: &'a [[f64; D]], facet: [[f64; D]; D], member: &'a Sphere<D, N>) -> Self {
        let pencil = Pencil::new(facet, member);
        let hyperplane = pencil.hyperplane;
        let ball = Ball::unbounded(facet[0]);
        Self {
            points,
            facet,
            hyperplane,
            ray: Counted::new(pencil),
            best: None,
            ball,
            ball_site: None,
            boxes: 0,
        }
    }

    /// A ball that holds every better site.
    #[inline]
    fn ball(&mut self) -> &Ball<D> {
        if let Some(best) = self.best
            && self.ball_site.replace(best) != Some(best)
        {
            self.ball =
                Sphere::<D, N>::tight(&cell(&self.facet, self.points[best as usize])).ball();
        }
        &self.ball
    }
}

impl<const D: usize, const N: usize> Query<D> for Contest<'_, D, N> {
    fn rules_out(&mut self, bounds: &[[f64; D]; 2]) -> bool {
        self.ball().misses(bounds) || self.hyperplane.has_behind(bounds)
    }

    fn is_level(&self, site: u32) -> bool {
        self.ray.side(self.points[site as usize]).is_zero()
    }

    fn remoteness(&self, bounds: &[[f64; D]; 2]) -> f64 {
        self.ball.distance(bounds)
    }

    #[inline]
    fn offer(&mut self, site: u32) {
        let point = self.points[site as usize];
        if self.ray.side(point).is_positive()
            && self
                .best
                .is_none_or(|best| self.ray.encloses(self.points[best as usize], point))
        {
            self.best = Some(site);
        }
    }
}

impl<const D: usize> Section<D> {
    /// [`Section::ask`] for a flat that holds these `corners` of the facet.
    fn ask_around<const N: usize>(
        &mut self,
        corners: impl Iterator<Item = u32> + Clone,
        contest: &mut Contest<'_, D, N>,
    ) {
        let (graph, most) = match &self.search {
            // The corners span the flat, so nothing on it is ahead.
            _ if corners.clone().count() > self.dimension => return,
            Search::Planar(empty) => (empty.triangulation(), LOW_DEGREE),
            Search::Walk(graph) => (graph, usize::MAX),
            Search::Tree(_) => return self.ask(contest),
        };
        match corners
            .map(|corner| graph.star(corner - self.sites.start))
            .min_by_key(|star| star.len())
        {
            Some(star) if star.len() <= most => {
                for site in star.iter() {
                    contest.offer(self.sites.start + site);
                }
            }
            _ => self.ask(contest),
        }
    }

    /// Offers the first site of this flat that the spheres meet.
    fn ask<const N: usize>(&mut self, contest: &mut Contest<'_, D, N>) {
        let first = match &self.search {
            Search::Planar(empty) => match empty.exit(&contest.ray, Some(self.hint)) {
                Exit::Site(site) => Some(site),
                Exit::Never => None,
                Exit::Missed => unreachable!("a Delaunay facet has an empty sphere"),
            },
            Search::Walk(graph) => walk(graph, &contest.ray, self.hint),
            Search::Tree(tree) => {
                // The last answer is often near, and then its sphere rules out most of the tree.
                contest.offer(self.sites.start + self.hint);
                contest.boxes += tree.search(contest);
                if let Some(best) = contest.best.filter(|best| self.sites.contains(best)) {
                    self.hint = best - self.sites.start;
                }
                return;
            }
        };
        if let Some(site) = first {
            self.hint = site;
            contest.offer(self.sites.start + site);
        }
    }
}

impl<const D: usize> Search<D> {
    fn new(points: &[[f64; D]], sites: Range<u32>, dimension: usize, cells: u64) -> Self {
        match Graph::new(
            &points[sites.start as usize..sites.end as usize],
            dimension,
            cells,
        ) {
            Some(graph) if dimension <= 2 => Self::Planar(EmptyCircles::new(graph)),
            Some(graph) => Self::Walk(graph),
            None => Self::Tree(Partition::new(points, sites.collect())),
        }
    }
}

/// The first site ahead, from any `site`: uphill until one is ahead, and then to neighbours inside
/// the sphere.
///
/// Both are linear on the lifted sites, so a site with no better neighbour is the best. A sphere
/// through a site ahead comes no earlier than an empty one, so all that it holds is ahead.
fn walk<const D: usize>(graph: &Graph<D>, ray: &impl Ray<[f64; D]>, mut site: u32) -> Option<u32> {
    let best_near = |site: u32, beats: &dyn Fn([f64; D], [f64; D]) -> bool| {
        let better = |best: u32, other: u32| {
            if beats(graph.point(other), graph.point(best)) {
                other
            } else {
                best
            }
        };
        Some(graph.joined(site).fold(site, better)).filter(|&best| best != site)
    };
    while !ray.side(graph.point(site)).is_positive() {
        site = best_near(site, &|p, best| ray.farther(p, best).is_positive())?;
    }
    std::iter::successors(Some(site), |&site| {
        best_near(site, &|p, best| ray.encloses(best, p))
    })
    .last()
}
