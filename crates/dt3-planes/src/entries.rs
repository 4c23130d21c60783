//! For each site, the facet through which the shelling first reaches it (Seidel, 1986).
//!
//! Each is found by a small [linear program](crate::program). This has no good worst case, so it
//! runs on a budget, and can be paused.

use std::ops::Range;

use geom_predicates::lanes::{dispatch, prefetch};
use geom_predicates::{Observer, Point3};

use crate::boxes::Boxes;
use crate::program::{Program, Solution};

/// The sites that one task deals with, in turn, each starting from the answer before.
const RUN: usize = 1 << 12;

/// The sites that wait behind each facet, filed under the facet's least corner.
pub(crate) struct Entries {
    /// Where each corner's facets start, and a bit for each of them, which spares most look-ups a
    /// second cache miss.
    files: Vec<[u32; 2]>,
    /// The other two corners, and the site.
    waiting: Vec<[u32; 3]>,
}

/// The search for the entries of all sites but those of the first cell.
pub(crate) struct Search {
    boxes: Boxes,
    first: [u32; 4],
    /// The runs that have sites left, the next one last.
    runs: Vec<Run>,
    /// Each facet, least corner first, with its site.
    found: Vec<([u32; 3], u32)>,
    pub(crate) tests: u64,
}

/// Sites that are yet to be dealt with, and the answer for the one before.
struct Run {
    sites: Range<u32>,
    hints: [u32; 4],
}

impl Search {
    pub(crate) fn new(sites: &[Point3], first: [u32; 4]) -> Self {
        let count = sites.len() as u32;
        let run = |start: u32| Run {
            sites: start..count.min(start + RUN as u32),
            hints: first,
        };
        let runs = (0..count).step_by(RUN).rev().map(run).collect();
        Self {
            boxes: Boxes::new(sites),
            first,
            runs,
            found: Vec::with_capacity(sites.len()),
            tests: 0,
        }
    }

    pub(crate) fn is_done(&self) -> bool {
        self.runs.is_empty()
    }

    /// Goes on for about `tests` tests on each thread. One program alone is given up after `most`.
    pub(crate) fn advance(&mut self, sites: &[Point3], observer: &Observer, tests: u64, most: u64) {
        let waiting = self.runs.len().saturating_sub(work_share::threads());
        let turns = work_share::map(&mut self.runs[waiting..], |run| {
            let mut found = Vec::new();
            let mut spent = 0;
            let mut exit = 0;
            while spent < tests
                && let Some(site) = run.sites.next()
            {
                if !self.first.contains(&site) {
                    let mut program = Program::new(sites, observer, self.first, site, &mut exit);
                    dispatch(Solution {
                        program: &mut program,
                        boxes: &self.boxes,
                        hints: run.hints,
                        budget: most,
                    });
                    spent += program.tests;
                    run.hints = program.cell;
                    found.push((
                        least_first([run.hints[0], run.hints[1], run.hints[2]]),
                        site,
                    ));
                }
            }
            (found, spent)
        });
        for (found, spent) in turns {
            self.found.extend(found);
            self.tests += spent;
        }
        let unfinished: Vec<_> = self
            .runs
            .drain(waiting..)
            .filter(|run| !run.sites.is_empty())
            .collect();
        self.runs.extend(unfinished);
    }

    /// The entries, once the search is done and no program was given up.
    pub(crate) fn finish(self, sites: usize) -> Entries {
        Entries::file(self.found, sites)
    }
}

impl Entries {
    fn file(mut found: Vec<([u32; 3], u32)>, sites: usize) -> Self {
        found.sort_unstable();
        let mut files = vec![[0; 2]; sites + 1];
        for &([a, b, c], _) in &found {
            files[a as usize] = [files[a as usize][0] + 1, files[a as usize][1] | mark(b, c)];
        }
        site_order::counts_to_starts(files.iter_mut().map(|[count, _]| count));
        Self {
            files,
            waiting: found
                .into_iter()
                .map(|([_, b, c], site)| [b, c, site])
                .collect(),
        }
    }

    /// The site that is first reached through `facet`, which is counterclockwise from it.
    #[inline(always)]
    pub(crate) fn beyond(&self, facet: [u32; 3]) -> Option<u32> {
        let [a, b, c] = least_first(facet);
        let [start, _] =
            Some(self.files[a as usize]).filter(|[_, marks]| marks & mark(b, c) != 0)?;
        let filed = &self.waiting[start as usize..self.files[a as usize + 1][0] as usize];
        filed
            .binary_search_by_key(&(b, c), |entry| (entry[0], entry[1]))
            .ok()
            .map(|at| filed[at][2])
    }

    /// Fetches what the look-ups for most facets of `cell` will read first.
    #[inline]
    pub(crate) fn prefetch(&self, [a, b, c, d]: [u32; 4]) {
        prefetch(&self.files[a.min(b).min(c).min(d) as usize]);
        prefetch(&self.files[a.max(b).min(c.max(d)) as usize]);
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
