//! For each site, its *entry*: the facet through which the shelling first reaches it (Seidel,
//! 1986).
//!
//! Each is found by a small [linear program](crate::program). This has no good worst case, so the
//! search runs on a budget, and can be paused. Its results go into a table, in which the shelling
//! looks up each new facet.

use std::ops::Range;

use geom_predicates::lanes::{dispatch, prefetch};
use geom_predicates::{Observer, Point3};

use crate::boxes::Boxes;
use crate::program::{LinearProgram, Solve};

/// The sites that one task deals with, in turn, each starting from the answer before.
const SITES_PER_RUN: usize = 1 << 12;

/// The search for the entries of all sites but those of the first cell.
pub(crate) struct EntrySearch {
    boxes: Boxes,
    first: [u32; 4],
    /// The runs that have sites left, the next one last.
    runs: Vec<Run>,
    found: Vec<Entry>,
    pub(crate) tests: u64,
}

/// Consecutive sites that are yet to be dealt with.
struct Run {
    sites: Range<u32>,
    /// The cell that was found for the site before. Its corners are tried first.
    hints: [u32; 4],
}

/// A site, and the facet through which it is first reached.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    /// Counterclockwise from the site, with its least corner first.
    facet: [u32; 3],
    site: u32,
}

impl EntrySearch {
    pub(crate) fn new(sites: &[Point3], first: [u32; 4]) -> Self {
        let count = sites.len() as u32;
        let run = |start: u32| Run {
            sites: start..count.min(start + SITES_PER_RUN as u32),
            hints: first,
        };
        let runs = (0..count).step_by(SITES_PER_RUN).rev().map(run).collect();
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

    /// Goes on for about `tests` tests on each thread. A single program is given up after `budget`.
    pub(crate) fn advance(
        &mut self,
        sites: &[Point3],
        observer: &Observer,
        tests: u64,
        budget: u64,
    ) {
        // Each thread takes one run from the end of the list.
        let first_active = self.runs.len().saturating_sub(work_share::threads());
        let results = work_share::map(&mut self.runs[first_active..], |run| {
            let mut found = Vec::new();
            let mut spent = 0;
            let mut exit = 0;
            while spent < tests
                && let Some(site) = run.sites.next()
            {
                if self.first.contains(&site) {
                    continue;
                }
                let mut program = LinearProgram::new(sites, observer, self.first, site, &mut exit);
                dispatch(Solve {
                    program: &mut program,
                    boxes: &self.boxes,
                    hints: run.hints,
                    budget,
                });
                spent += program.tests;
                run.hints = program.cell;

                let [a, b, c, _] = program.cell;
                found.push(Entry {
                    facet: least_first([a, b, c]),
                    site,
                });
            }
            (found, spent)
        });
        for (found, spent) in results {
            self.found.extend(found);
            self.tests += spent;
        }

        let mut active = self.runs.split_off(first_active);
        active.retain(|run| !run.sites.is_empty());
        self.runs.append(&mut active);
    }

    /// The entries, once the search is done and no program was given up.
    pub(crate) fn finish(self, site_count: usize) -> Entries {
        Entries::new(self.found, site_count)
    }
}

/// The entries of all sites, grouped by the least corner of their facets.
pub(crate) struct Entries {
    /// One for each site, and a last one that only marks the end.
    groups: Vec<Group>,
    /// Group after group, each sorted.
    rows: Vec<Row>,
}

/// The entries whose facets have one least corner.
#[derive(Clone, Copy, Default)]
struct Group {
    /// Where they start in [`Entries::rows`].
    start: u32,
    /// A Bloom filter: the [`filter_bit`] of each. Most facets are no entry, and this spares most
    /// of their look-ups a second cache miss.
    filter: u32,
}

/// An [`Entry`] without its least corner.
struct Row {
    other_corners: (u32, u32),
    site: u32,
}

impl Entries {
    fn new(mut found: Vec<Entry>, site_count: usize) -> Self {
        found.sort_unstable();

        // Each group's `start` holds its count at first.
        let mut groups = vec![Group::default(); site_count + 1];
        for entry in &found {
            let [a, b, c] = entry.facet;
            let group = &mut groups[a as usize];
            group.start += 1;
            group.filter |= filter_bit(b, c);
        }
        site_order::counts_to_starts(groups.iter_mut().map(|group| &mut group.start));

        let row = |Entry { facet, site }| Row {
            other_corners: (facet[1], facet[2]),
            site,
        };
        Self {
            groups,
            rows: found.into_iter().map(row).collect(),
        }
    }

    /// The site that is first reached through `facet`, which is counterclockwise from that site.
    #[inline(always)]
    pub(crate) fn beyond(&self, facet: [u32; 3]) -> Option<u32> {
        let [a, b, c] = least_first(facet);
        let group = self.groups[a as usize];
        if group.filter & filter_bit(b, c) == 0 {
            return None;
        }

        let end = self.groups[a as usize + 1].start;
        let rows = &self.rows[group.start as usize..end as usize];
        let at = rows
            .binary_search_by_key(&(b, c), |row| row.other_corners)
            .ok()?;
        Some(rows[at].site)
    }

    /// Fetches what the look-ups for most facets of a cell will read first.
    #[inline]
    pub(crate) fn prefetch(&self, [a, b, c, d]: [u32; 4]) {
        // Three facets are filed under the least corner, and the fourth under the second least.
        let least = a.min(b).min(c).min(d);
        let often_second_least = a.max(b).min(c.max(d));
        prefetch(&self.groups[least as usize]);
        prefetch(&self.groups[often_second_least as usize]);
    }
}

/// One bit, chosen by a hash of two corners.
#[inline]
fn filter_bit(b: u32, c: u32) -> u32 {
    let hash = b.wrapping_add(c.wrapping_mul(5));
    1 << (hash % 32)
}

/// The rotation of a triangle that has its least corner first.
#[inline]
fn least_first([a, b, c]: [u32; 3]) -> [u32; 3] {
    let earlier = |x: [u32; 3], y: [u32; 3]| std::hint::select_unpredictable(x[0] < y[0], x, y);
    earlier(earlier([a, b, c], [b, c, a]), [c, a, b])
}
