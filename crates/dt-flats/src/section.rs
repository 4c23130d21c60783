//! One flat with its sites, and the query for its best candidate for the [apex](crate::apex) of a
//! facet.
//!
//! The lemma and the theorem are those of Boissonnat, Cérézo, Devillers and Teillaud (1991).
//!
//! | The flat | The query | Its time, for m sites |
//! |---|---|---|
//! | Holds a corner of the facet | The apex is joined to that corner, if it is on this flat at all | The corner's degree |
//! | A line or a plane | Lemma 1 | O(log m) |
//! | Of more dimensions | A walk along the edges of its triangulation | At most their number |
//! | Of more dimensions, with too many cells to hold | A [partition tree](crate::partition) | About √m where spheres touch the sites' curve or surface at points, O(m) at worst |
//!
//! Theorem 6 uses Matoušek's structure for the last two. This crate does not, and so does not have
//! that theorem's bound.

use std::ops::Range;

use circle_space::{EmptyCircles, Exit, Ray, Triangulated};

use crate::apex::ApexSearch;
use crate::graph::DelaunayGraph;
use crate::partition::{Partition, PartitionQuery};

/// The greatest degree at which the star of a corner is scanned in a plane, where Lemma 1 is the
/// alternative.
const LOW_DEGREE: usize = 32;

/// A flat and the sites on it.
pub(crate) struct Section<const D: usize> {
    sites: Range<u32>,
    dimension: usize,
    /// The box around the sites.
    pub(crate) bounds: [[f64; D]; 2],
    index: SectionIndex<D>,
    /// The last answer, counted from the flat's first site.
    hint: u32,
}

/// The structure that answers a section's queries. A graph counts sites from the section's first.
enum SectionIndex<const D: usize> {
    Planar(EmptyCircles<DelaunayGraph<D>>),
    Walk(DelaunayGraph<D>),
    /// The triangulation has too many cells.
    Tree(Partition<D>),
}

impl<const D: usize> Section<D> {
    /// Prepares these `sites` of `points`, which span `dimension` dimensions.
    pub(crate) fn new(points: &[[f64; D]], sites: Range<u32>, dimension: usize) -> Self {
        let own = &points[sites.start as usize..sites.end as usize];
        // 4^dimension / 2 cells for each site are three or four times what uniform points need.
        let max_cells = ((own.len() as u64) << (2 * dimension)) / 2;
        let index = match DelaunayGraph::new(own, dimension, max_cells) {
            Some(graph) if dimension <= 2 => SectionIndex::Planar(EmptyCircles::new(graph)),
            Some(graph) => SectionIndex::Walk(graph),
            None => SectionIndex::Tree(Partition::new(points, sites.clone().collect())),
        };
        Self {
            sites,
            dimension,
            bounds: site_order::bounding_box(own.iter().copied()),
            index,
            hint: 0,
        }
    }

    /// Offers to `search` the first site of this flat that its spheres meet.
    pub(crate) fn ask<const N: usize>(&mut self, search: &mut ApexSearch<'_, D, N>) {
        let first = match &self.index {
            SectionIndex::Planar(circles) => match circles.exit(&search.ray, Some(self.hint)) {
                Exit::Site(site) => Some(site),
                Exit::Never => None,
                Exit::Missed => unreachable!("a Delaunay facet has an empty sphere"),
            },
            SectionIndex::Walk(graph) => walk(graph, &search.ray, self.hint),
            SectionIndex::Tree(tree) => {
                // The last answer is often near, and then its sphere rules out most of the tree.
                search.offer(self.sites.start + self.hint);
                search.box_tests += tree.search(search);
                if let Some(best) = search.best
                    && self.sites.contains(&best)
                {
                    self.hint = best - self.sites.start;
                }
                return;
            }
        };
        if let Some(site) = first {
            self.hint = site;
            search.offer(self.sites.start + site);
        }
    }

    /// [`Section::ask`] for a flat that holds these `corners` of the facet.
    pub(crate) fn ask_around<const N: usize>(
        &mut self,
        corners: impl Iterator<Item = u32> + Clone,
        search: &mut ApexSearch<'_, D, N>,
    ) {
        // If the corners span the flat, it lies in the facet's hyperplane, and has nothing ahead.
        if corners.clone().count() > self.dimension {
            return;
        }
        let (graph, max_degree) = match &self.index {
            SectionIndex::Planar(circles) => (circles.triangulation(), LOW_DEGREE),
            SectionIndex::Walk(graph) => (graph, usize::MAX),
            SectionIndex::Tree(_) => return self.ask(search),
        };

        // An apex on this flat is joined to all of the corners, so the smallest star suffices.
        let stars = corners.map(|corner| graph.star(corner - self.sites.start));
        match stars.min_by_key(|star| star.len()) {
            Some(star) if star.len() <= max_degree => {
                for site in star {
                    search.offer(self.sites.start + site);
                }
            }
            _ => self.ask(search),
        }
    }
}

/// The first site that the spheres of `ray` meet, found by a walk from any `site`.
///
/// Both stages optimise a function that is linear on the lifted sites. So in each, a site with no
/// better neighbour is the best of all.
fn walk<const D: usize>(
    graph: &DelaunayGraph<D>,
    ray: &impl Ray<[f64; D]>,
    mut site: u32,
) -> Option<u32> {
    // Climb away from the facet until a site is ahead of it. If the highest is not, none is.
    while !ray.side(graph.point(site)).is_positive() {
        site = best_neighbour(graph, site, |p, best| ray.farther(p, best).is_positive())?;
    }

    // Then move to neighbours inside the sphere. A sphere through a site ahead comes no earlier in
    // the pencil than an empty one, so all the sites that it holds are ahead too.
    while let Some(next) = best_neighbour(graph, site, |p, best| ray.encloses(best, p)) {
        site = next;
    }
    Some(site)
}

/// The best of the sites that are joined to `site`, if it `beats` that site itself.
fn best_neighbour<const D: usize>(
    graph: &DelaunayGraph<D>,
    site: u32,
    beats: impl Fn([f64; D], [f64; D]) -> bool,
) -> Option<u32> {
    let mut best = site;
    for other in graph.joined(site) {
        if beats(graph.point(other), graph.point(best)) {
            best = other;
        }
    }
    (best != site).then_some(best)
}
