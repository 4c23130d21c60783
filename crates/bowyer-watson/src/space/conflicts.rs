//! Which neighbours of a tetrahedron conflict with a site, that is, have it inside their spheres.
//!
//! Two tests answer for all four neighbours at once, and either may decline: the floating-point
//! filter, and the exact test for points of a lattice. One is tried and then the other. Scalar
//! predicates settle what both decline.

use std::hint::{black_box, cold_path};

use geom_predicates::lanes::{Answers, Bounds, Corner, Lanes, Probe};

use super::facet_mask::FacetMask;
use crate::GHOST;
use crate::exact::Exact;
use crate::slot::cell_of;
use crate::store::View;

/// The facets of the cell at `slot` whose far cell conflicts with `site`.
///
/// `LATTICE_FIRST` puts the lattice test before the filter. `fallbacks` counts the times that the
/// second test answered for a facet that the first had declined.
#[inline(always)]
pub(super) fn conflicts<L: Lanes, const LATTICE_FIRST: bool>(
    exact: Exact<'_, 4>,
    probe: &Probe<L>,
    bounds: Bounds,
    slot: u32,
    site: u32,
    fallbacks: &mut u64,
) -> FacetMask {
    let first = if LATTICE_FIRST {
        lattice_test(exact.view, probe, slot)
    } else {
        filter(exact.view, probe, slot)
    };
    if first.certain == FacetMask::ALL {
        return first.yes;
    }
    cold_path();

    // Hiding the slot keeps the compiler from sharing arithmetic between the two tests. If it did,
    // the first would have to spill its registers each time.
    let slot = black_box(slot);
    let second = if LATTICE_FIRST {
        filter(exact.view, probe, slot)
    } else if bounds.has_lattice() {
        lattice_test(exact.view, probe, slot)
    } else {
        first
    };
    let has_helped = second.certain.without(first.certain) != FacetMask::NONE;
    *fallbacks += u64::from(has_helped);

    let conflicting = (first.yes & first.certain) | (second.yes & second.certain);
    let doubtful = !(first.certain | second.certain);
    if doubtful == FacetMask::NONE {
        conflicting
    } else {
        conflicting | exact_conflicts(exact, cell_of(slot), site, doubtful)
    }
}

/// A test's [`Answers`] for the facets of one cell.
#[derive(Clone, Copy)]
struct FacetAnswers {
    certain: FacetMask,
    /// Means nothing for a facet that is not `certain`.
    yes: FacetMask,
}

impl From<Answers> for FacetAnswers {
    #[inline(always)]
    fn from(answers: Answers) -> Self {
        Self {
            certain: FacetMask::from_bits(answers.certain),
            yes: FacetMask::from_bits(answers.yes),
        }
    }
}

#[inline(always)]
fn filter<L: Lanes>(view: View<'_>, probe: &Probe<L>, slot: u32) -> FacetAnswers {
    let corners = sites(view, view.corners(slot));
    let apexes = sites(view, apexes(view, slot));
    probe.conflicts(corners, apexes).into()
}

#[inline(always)]
fn lattice_test<L: Lanes>(view: View<'_>, probe: &Probe<L>, slot: u32) -> FacetAnswers {
    const RANKING: [usize; 3] = [0, 1, 2];
    let corners = view.corners(slot);
    let apexes = apexes(view, slot);
    let answers = probe.conflicts_on_lattice(sites(view, corners), sites(view, apexes), RANKING);
    let FacetAnswers { certain, yes } = answers.into();

    // The test is not valid for the ghost, so no answer that involves the ghost counts.
    let finite = |corners: [u32; 4]| FacetMask::from_fn(|i| corners[i] != GHOST);
    let certain = if finite(corners) == FacetMask::ALL {
        certain & finite(apexes)
    } else {
        FacetMask::NONE
    };
    FacetAnswers { certain, yes }
}

/// Those of the `doubtful` facets of `cell` whose far cell conflicts with `site`.
#[inline(never)]
fn exact_conflicts(
    exact: Exact<'_, 4>,
    cell: u32,
    site: u32,
    mut doubtful: FacetMask,
) -> FacetMask {
    let view = exact.view;
    let mut conflicting = FacetMask::NONE;
    while let Some(facet) = doubtful.pop() {
        // A dead neighbour is in the cavity already, and needs no second test.
        let beyond = view.link(cell + facet);
        let conflicts = view.is_dead(beyond) || exact.holds(view.corners(beyond), site);
        conflicting.insert_if(facet, conflicts);
    }
    conflicting
}

/// The corner beyond each facet of the cell at `slot`.
#[inline(always)]
fn apexes(view: View<'_>, slot: u32) -> [u32; 4] {
    let links = view.links(slot);
    [
        view.corner(links[0]),
        view.corner(links[1]),
        view.corner(links[2]),
        view.corner(links[3]),
    ]
}

/// The coordinates of four corners.
#[inline(always)]
pub(super) fn sites<'a>(view: View<'a>, [a, b, c, d]: [u32; 4]) -> [&'a Corner; 4] {
    [view.site(a), view.site(b), view.site(c), view.site(d)]
}
