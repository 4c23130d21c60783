//! The Dobkin-Kirkpatrick hierarchy of U_S, which gives Lemma 1 its O(log n).
//!
//! Level 0 is the whole triangulation. Each further level drops a constant share of the sites,
//! which are of low degree and pairwise not joined. A site's *rank* is the last level that has it.
//!
//! A query holds a site whose circle has no site ahead inside it, among those of its rank or more.
//! The paper's source tracks an edge through the levels; we use two facts that need fewer
//! predicates.
//!
//! - The sites inside a circle are connected at every level. So from any of them, steps of constant
//!   cost *climb* to the one of highest rank, which is the next site to hold.
//! - A site's degree at most doubles from one level to the next finer one, and its star is searched
//!   by bisection. So looking 1, 2, 4, ... levels down finds a site inside at a cost linear in the
//!   levels passed.

use crate::unimodal::peak;
use crate::{Exit, Ray, Triangulated};

/// The greatest degree at which a site is dropped, and at which a star is scanned.
const LOW_DEGREE: usize = 8;

#[derive(Debug)]
pub(crate) struct Hierarchy {
    ranks: Vec<u8>,
    /// Where in `bounds` each site's stars start, from level 0 up.
    first_star: Vec<usize>,
    /// Ranges of `joined`.
    bounds: Vec<(usize, usize)>,
    joined: Vec<u32>,
}

impl Hierarchy {
    pub(crate) fn new<T: Triangulated>(base: &T) -> Self {
        let count = base.site_count();
        let mut ranks = vec![0u8; count];
        let mut joined = Vec::new();
        let mut stars = Vec::new();
        let mut coarse: Option<T> = None;
        let mut names: Vec<u32> = (0..count as u32).collect();
        for rank in 0.. {
            let level = coarse.as_ref().unwrap_or(base);
            for (site, &name) in names.iter().enumerate() {
                let start = joined.len();
                joined.extend(level.joined(site as u32).map(|other| names[other as usize]));
                stars.push((name, rank, (start, joined.len())));
                ranks[name as usize] = rank;
            }
            let kept = survivors(level);
            if kept.is_empty() {
                break;
            }
            let (next, sites) = level.restricted(kept);
            coarse = Some(next);
            names = sites.iter().map(|&site| names[site as usize]).collect();
        }
        let mut total = 0;
        let first_star: Vec<_> = ranks
            .iter()
            .map(|&rank| (total, total += usize::from(rank) + 1).0)
            .collect();
        let mut bounds = vec![(0, 0); total];
        for (site, rank, range) in stars {
            bounds[first_star[site as usize] + usize::from(rank)] = range;
        }
        Self {
            ranks,
            first_star,
            bounds,
            joined,
        }
    }

    /// The last empty circle along `ray`, given any site `ahead`.
    pub(crate) fn exit<T: Triangulated>(
        &self,
        sites: &T,
        ray: &impl Ray<T::Point>,
        ahead: u32,
    ) -> Exit {
        // The radical axis is the pencil's last circle, and the sites ahead are those inside it.
        let mut site = self.climb(ahead, |other| ray.side(sites.point(other)).is_positive());
        loop {
            let through = sites.point(site);
            let rank = u32::from(self.ranks[site as usize]);
            let levels = (0..)
                .map(|doubling| 1 << doubling)
                .take_while(|&down| down < rank)
                .map(|down| rank - down);
            let Some(inside) = levels
                .chain([0])
                .find_map(|level| self.inside(sites, ray, site, level))
            else {
                return Exit::Site(site);
            };
            site = self.climb(inside, |other| ray.encloses(through, sites.point(other)));
            if !ray.side(sites.point(site)).is_positive() {
                return Exit::Missed;
            }
        }
    }

    /// The site of highest rank among those that are `inside`, as `site` is.
    fn climb(&self, mut site: u32, inside: impl Fn(u32) -> bool) -> u32 {
        while let Some(&higher) = self
            .star(site, self.ranks[site as usize].into())
            .iter()
            .find(|&&other| inside(other))
        {
            site = higher;
        }
        site
    }

    /// A neighbour of `site` at `level` that is inside the circle through it.
    ///
    /// Inversion at the site turns its star into a convex polygon and the circle into a line.
    fn inside<T: Triangulated>(
        &self,
        sites: &T,
        ray: &impl Ray<T::Point>,
        site: u32,
        level: u32,
    ) -> Option<u32> {
        let star = self.star(site, level);
        let through = sites.point(site);
        let enclosed = |other: &u32| ray.encloses(through, sites.point(*other));
        if star.len() <= LOW_DEGREE {
            return star.iter().copied().find(enclosed);
        }
        let steeper =
            |i: usize, j: usize| ray.steeper(through, sites.point(star[i]), sites.point(star[j]));
        let top = peak(star.len(), steeper);
        // Neighbours exactly as steep may differ under the tie rule.
        let plateau = |step: usize| {
            (1..star.len())
                .map(move |k| (top + k * step) % star.len())
                .take_while(|&i| steeper(i, top).is_zero())
        };
        [top]
            .into_iter()
            .chain(plateau(1))
            .chain(plateau(star.len() - 1))
            .map(|i| star[i])
            .find(enclosed)
    }

    fn star(&self, site: u32, level: u32) -> &[u32] {
        let (start, end) = self.bounds[self.first_star[site as usize] + level as usize];
        &self.joined[start..end]
    }
}

/// The sites that remain when a maximal independent set of low degree is dropped.
fn survivors(level: &impl Triangulated) -> Vec<u32> {
    let mut kept = vec![false; level.site_count()];
    for site in 0..kept.len() {
        kept[site] |= level.joined(site as u32).nth(LOW_DEGREE).is_some();
        if !kept[site] {
            for other in level.joined(site as u32) {
                kept[other as usize] = true;
            }
        }
    }
    (0..kept.len() as u32)
        .filter(|&site| kept[site as usize])
        .collect()
}
