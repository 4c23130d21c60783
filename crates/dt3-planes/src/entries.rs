//! For each site, the facet through which the shelling first reaches it (Seidel, 1986).
//!
//! Each is found by a small [linear program](crate::program). This has no good worst case, so it runs on a budget.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use geom_predicates::lanes::dispatch;
use geom_predicates::{Observer, Point3};

use crate::boxes::Boxes;
use crate::program::{Program, Solution};

/// The sites that one task deals with, in turn, each starting from the answer before.
const RUN: usize = 1 << 12;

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
                let left = budget.saturating_sub(spent.load(Relaxed));
                dispatch(Solution { program: &mut program, boxes: &boxes, hints, budget: left });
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
        site_order::counts_to_starts(files.iter_mut().map(|[count, _]| count));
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

    /// Reads what the look-ups for most facets of `cell` will read first.
    #[inline]
    pub(crate) fn touch(&self, [a, b, c, d]: [u32; 4]) -> u32 {
        self.files[a.min(b).min(c).min(d) as usize][1] ^ self.files[a.max(b).min(c.max(d)) as usize][1]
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
