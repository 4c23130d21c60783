//! The Dobkin-Kirkpatrick hierarchy of U_S, which gives Lemma 1 its O(log n).
//!
//! Level 0 is the whole triangulation. Each further level drops a constant share of the sites,
//! which are of low degree and pairwise not joined. A site's *rank* is the last level that has it,
//! and its *star* at a level is its neighbours there, in order. The hierarchy holds only these
//! graphs, and knows neither coordinates nor how a level is triangulated.
//!
//! A query keeps a current site, which is [ahead](crate::empty). The ray's circle through it
//! encloses no site ahead of equal or higher rank. Each round lowers the current rank. The method
//! that the paper cites tracks an edge through the levels. We use two facts that need fewer
//! predicates:
//!
//! - The sites inside a circle are connected at every level. So from any of them, steps of constant
//!   cost *climb* to the one of highest rank, which is the next current site.
//! - A site's degree at most doubles from one level to the next finer one (plus one on the hull),
//!   since dropped sites are never joined. Its star is searched by bisection, which k levels down
//!   thus costs O(k). So looking 1, 2, 4, ... levels down finds a site inside at a cost linear in
//!   the levels passed.

use std::ops::Range;

use crate::ray::Ray;
use crate::unimodal::peak;

/// The greatest degree at which a site is dropped, and at which a star is scanned.
const LOW_DEGREE: usize = 8;

#[derive(Debug)]
pub(crate) struct Hierarchy {
    ranks: Vec<u8>,
    /// Where each site's entries in `stars` start. It has one for each level from 0 to its rank.
    first_star: Vec<usize>,
    /// Ranges of `neighbours`.
    stars: Vec<Range<usize>>,
    neighbours: Vec<u32>,
}

impl Hierarchy {
    /// The site on the last empty circle along `ray`, or `None` if no circle is empty.
    ///
    /// `ahead` is any site ahead, and `point` gives where a site is.
    pub(crate) fn exit<P: Copy>(
        &self,
        point: impl Fn(u32) -> P,
        ray: &impl Ray<P>,
        ahead: u32,
    ) -> Option<u32> {
        // The radical axis is the pencil's last circle, and the sites ahead are those inside it.
        let is_ahead = |site| ray.side(point(site)).is_positive();
        let mut site = self.climb(ahead, is_ahead);
        loop {
            let through = point(site);
            let enclosed_at =
                |level| enclosed_neighbour(&point, ray, through, self.star(site, level));
            let Some(inside) = levels_below(self.rank(site)).find_map(enclosed_at) else {
                return Some(site);
            };

            site = self.climb(inside, |other| ray.encloses(through, point(other)));
            // Unless this site is ahead, every earlier circle encloses it too. Every later one
            // encloses `through`, so then none is empty.
            if !is_ahead(site) {
                return None;
            }
        }
    }

    /// The site of highest rank among those for which `is_inside` holds, as it does for `site`.
    fn climb(&self, mut site: u32, is_inside: impl Fn(u32) -> bool) -> u32 {
        loop {
            // A site is dropped only if its neighbours stay, so at its last level all outrank it.
            let higher = self.star(site, self.rank(site));
            match higher.iter().find(|&&other| is_inside(other)) {
                Some(&other) => site = other,
                None => return site,
            }
        }
    }

    fn rank(&self, site: u32) -> u32 {
        self.ranks[site as usize].into()
    }

    fn star(&self, site: u32, level: u32) -> &[u32] {
        let range = &self.stars[self.first_star[site as usize] + level as usize];
        &self.neighbours[range.clone()]
    }
}

/// The levels that are 1, 2, 4, ... below `rank`, and last level 0.
fn levels_below(rank: u32) -> impl Iterator<Item = u32> {
    let powers_of_two = (0..).map(|exponent| 1 << exponent);
    let steps = powers_of_two.take_while(move |&step| step < rank);
    steps.map(move |step| rank - step).chain([0])
}

/// A site of `star`, the neighbours of `through`, that is inside the ray's circle through it.
///
/// Inversion at `through` turns the star into a convex polygon and the circle into a line. So if
/// any site is inside, the polygon's extreme corner is, and bisection finds that corner.
fn enclosed_neighbour<P: Copy>(
    point: impl Fn(u32) -> P,
    ray: &impl Ray<P>,
    through: P,
    star: &[u32],
) -> Option<u32> {
    let is_enclosed = |&site: &u32| ray.encloses(through, point(site));
    let len = star.len();
    if len <= LOW_DEGREE {
        return star.iter().copied().find(is_enclosed);
    }

    let steeper = |i: usize, j: usize| ray.steeper(through, point(star[i]), point(star[j]));
    let top = peak(len, steeper);

    // Neighbours exactly as steep may differ under the tie rule, so those on both sides are tried.
    let is_as_steep = |&i: &usize| steeper(i, top).is_zero();
    let after = (1..len).map(|k| (top + k) % len).take_while(is_as_steep);
    let before = (1..len)
        .map(|k| (top + len - k) % len)
        .take_while(is_as_steep);
    let steepest = [top].into_iter().chain(after).chain(before);
    steepest.map(|i| star[i]).find(is_enclosed)
}

/// A [`Hierarchy`] that is being given its stars, from level 0 up.
pub(crate) struct HierarchyBuilder {
    ranks: Vec<u8>,
    stars: Vec<AddedStar>,
    neighbours: Vec<u32>,
}

struct AddedStar {
    site: u32,
    level: u8,
    neighbours: Range<usize>,
}

impl HierarchyBuilder {
    pub(crate) fn new(site_count: usize) -> Self {
        Self {
            ranks: vec![0; site_count],
            stars: Vec::new(),
            neighbours: Vec::new(),
        }
    }

    /// Adds the star of `site` at `level`. All sites are numbered as at level 0.
    pub(crate) fn add_star(&mut self, site: u32, level: u8, star: impl Iterator<Item = u32>) {
        let start = self.neighbours.len();
        self.neighbours.extend(star);
        let neighbours = start..self.neighbours.len();
        self.stars.push(AddedStar {
            site,
            level,
            neighbours,
        });
        self.ranks[site as usize] = level;
    }

    /// Regroups the stars by site.
    pub(crate) fn finish(self) -> Hierarchy {
        let mut first_star = Vec::with_capacity(self.ranks.len());
        let mut total = 0;
        for &rank in &self.ranks {
            first_star.push(total);
            total += usize::from(rank) + 1;
        }

        let mut stars = vec![Range::default(); total];
        for star in self.stars {
            stars[first_star[star.site as usize] + usize::from(star.level)] = star.neighbours;
        }
        Hierarchy {
            ranks: self.ranks,
            first_star,
            stars,
            neighbours: self.neighbours,
        }
    }
}

/// The sites of the next level: those that remain when a maximal independent set of low degree is
/// dropped from a level of `site_count` sites.
pub(crate) fn survivors<I: Iterator<Item = u32>>(
    site_count: usize,
    star: impl Fn(u32) -> I,
) -> Vec<u32> {
    let sites = 0..site_count as u32;
    let mut kept = vec![false; site_count];
    for site in sites.clone() {
        let has_high_degree = star(site).nth(LOW_DEGREE).is_some();
        if has_high_degree {
            kept[site as usize] = true;
        } else if !kept[site as usize] {
            // The site is dropped, so its neighbours must stay.
            for other in star(site) {
                kept[other as usize] = true;
            }
        }
    }
    sites.filter(|&site| kept[site as usize]).collect()
}
