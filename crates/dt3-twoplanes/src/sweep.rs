//! The overlay as a topological sweep, in O(n log n + t) time and O(n) memory (Theorem 1 of the
//! paper).
//!
//! The paper sweeps each wedge with a line, after Guibas and Seidel. We sweep all four at once,
//! outwards from an observer inside one cell. A facet is *open* while the cell behind it is taken
//! and the cell beyond is not, and the open facets are the *front*. A cell is *ready* to be taken
//! once all its facets that face the observer are open. Seen from any point, Delaunay cells have no
//! cycle of one hiding another, so every cell is taken, and once.
//!
//! The cells around an edge form a convex cycle, and the sweep goes round it once each way. So the
//! front has at most two hinges an edge and one base a triangle. And lines come to an edge in their
//! order along it, as [`pivot`](crate::pivot) needs for constant amortised time a cell.

use circle_space::Triangulated;
use dt2d::VertexId;
use geom_predicates::Observer;
use rustc_hash::FxHashMap;
use simplex_mesh::{BuildError, Control, Sink, Streamed};

use crate::assembly::{Assembly, ConeCells};
use crate::cell::{Cell, ColouredSite, Facet};
use crate::chart::Chart;
use crate::coordinates::Coordinates;
use crate::overlay::Overlay;
use crate::pivot::Pivot;
use crate::planar::Planar;
use crate::slot::Slot;

/// Hands all the cells of `overlay` to `sink`.
pub(crate) fn drain<C: Chart>(
    overlay: &Overlay<'_, C>,
    streamed: &mut Streamed,
    control: &Control,
    sink: &mut impl Sink,
) -> Result<(), BuildError> {
    let coordinates = overlay.diagrams.each_ref().map(Coordinates::new);
    let mut sweep = Sweep::from_first_cell(overlay, &coordinates);
    // A stream has no neighbours, so its cells need no numbers.
    while let Some(taken) = sweep.take(0) {
        streamed.emit(taken.corners, control, sink)?;
        streamed.peak_front = streamed.peak_front.max(sweep.open.len());
    }
    streamed.work += sweep.work();
    Ok(())
}

/// A facet of the mesh that has no cell beyond it yet.
pub(crate) struct OpenFacet {
    pub(crate) facet: Facet,
    pub(crate) slot: Slot,
}

pub(crate) struct Sweep<'a, C: Chart> {
    overlay: &'a Overlay<'a, C>,
    pivots: [Pivot<'a, C>; 2],
    observer: Observer,
    /// The slots of the open facets, by their [keys](Overlay::keys).
    open: FxHashMap<u64, Slot>,
    ready: Vec<Cell>,
    tests: u64,
}

/// A cell that the sweep has passed.
struct Taken {
    cell: Cell,
    corners: [u32; 4],
    /// The slots of the neighbours that came before it.
    links: [Option<Slot>; 4],
}

impl<'a, C: Chart> Sweep<'a, C> {
    /// A sweep of everything.
    pub(crate) fn from_first_cell(
        overlay: &'a Overlay<'a, C>,
        coordinates: &'a [Coordinates<C>; 2],
    ) -> Self {
        // The search for a first cell numbers all sites in one range, the red ones first.
        let red_count = overlay.diagrams[0].planar.site_count();
        let blue_count = overlay.diagrams[1].planar.site_count();
        let site = |number: usize| {
            let colour = usize::from(number >= red_count);
            let index = if colour == 0 {
                number
            } else {
                number - red_count
            };
            ColouredSite {
                colour,
                site: VertexId::new(index as u32),
            }
        };
        let point = |number| overlay.point(site(number));
        let (_, corners) = shell_order::first_cell::<3, 4>(red_count + blue_count, point)
            .expect("the sections span space");

        let first = overlay.cell_of(corners.map(site));
        Self {
            ready: vec![first],
            ..Self::new(overlay, coordinates, first)
        }
    }

    /// A sweep with nothing open, from an observer in the cell `first`.
    pub(crate) fn new(
        overlay: &'a Overlay<'a, C>,
        coordinates: &'a [Coordinates<C>; 2],
        first: Cell,
    ) -> Self {
        let pivots =
            [0, 1].map(|colour| Pivot::new(&overlay.diagrams[colour], &coordinates[colour]));
        let observer = Observer::inside(overlay.points(first));
        Self {
            overlay,
            pivots,
            observer,
            open: FxHashMap::default(),
            ready: Vec::new(),
            tests: 0,
        }
    }

    /// Carries on from the cells of `assembly`, given their facets that are `open`. The observer's
    /// cell must be among those cells.
    pub(crate) fn resume(&mut self, open: Vec<OpenFacet>, assembly: &mut Assembly) {
        let overlay = self.overlay;

        // A facet that is listed from both sides joins two cells that exist. The rest are the
        // front.
        let mut listed_first = Vec::new();
        for OpenFacet { facet, slot } in open {
            let keys = overlay.keys(facet);
            if let Some(other) = self.open.remove(&keys.reverse) {
                assembly.link(slot, other);
            } else {
                self.open.insert(keys.own, slot);
                listed_first.push(facet);
            }
        }

        let mut beyond = Vec::new();
        for facet in listed_first {
            let is_open = self.open.contains_key(&overlay.keys(facet).own);
            if is_open && let Some(cell) = overlay.beyond(facet, &mut self.pivots) {
                beyond.push(cell);
            }
        }

        // A cell was met once for each of its facets that is open. Its least key identifies it.
        let least_key = |&cell: &Cell| {
            let keys = overlay.facets(cell).map(|facet| overlay.keys(facet).own);
            keys.into_iter().min()
        };
        beyond.sort_by_cached_key(least_key);
        beyond.dedup_by_key(|cell| least_key(cell));

        for cell in beyond {
            if self.is_ready(cell) {
                self.ready.push(cell);
            }
        }
    }

    /// Whether every facet of `cell` that faces the observer is open.
    fn is_ready(&mut self, cell: Cell) -> bool {
        let facets = self.overlay.facets(cell);
        let points = self.overlay.points(cell);
        self.tests += 3;
        (0..4).all(|i| {
            let is_open = self
                .open
                .contains_key(&self.overlay.keys(facets[i]).reverse);
            is_open || !self.observer.is_beyond(points, i)
        })
    }

    /// Takes a ready cell, which will have this `number` in the mesh.
    fn take(&mut self, number: u32) -> Option<Taken> {
        let overlay = self.overlay;
        let cell = self.ready.pop()?;
        let facets = overlay.facets(cell);

        // Each facet either closes an open one, or is on the hull, or opens.
        let mut links = [None; 4];
        for i in 0..4 {
            let keys = overlay.keys(facets[i]);
            links[i] = self.open.remove(&keys.reverse);
            if links[i].is_none()
                && let Some(next) = overlay.beyond(facets[i], &mut self.pivots)
            {
                self.open.insert(keys.own, Slot::new(number, i as u32));
                if self.is_ready(next) {
                    self.ready.push(next);
                }
            }
        }

        let input_index =
            |ColouredSite { colour, site }| overlay.diagrams[colour].planar.input_index(site);
        let corners = overlay.corners(cell).map(input_index);
        Some(Taken {
            cell,
            corners,
            links,
        })
    }

    /// Adds at most `limit` cells to `assembly`, and says whether that was all of them.
    pub(crate) fn finish(
        mut self,
        assembly: &mut Assembly,
        limit: u64,
        control: &Control,
    ) -> Result<bool, BuildError> {
        for _ in 0..limit {
            let Some(taken) = self.take(assembly.cells.len() as u32) else {
                break;
            };
            assembly.reserve(1)?;
            let number = assembly.push(taken.corners);
            for (corner, link) in (0..).zip(taken.links) {
                if let Some(other) = link {
                    assembly.link(Slot::new(number, corner), other);
                }
            }
            if let Cell::Cone { colour, face, .. } = taken.cell
                && let ConeCells::Listed(cones) = &mut assembly.cones[colour]
            {
                cones[face.index()] = number;
            }
            control.tick((assembly.cells.len() - assembly.holes.len()) as u64)?;
        }
        assembly.work += self.work();
        Ok(self.ready.is_empty())
    }

    fn work(&self) -> u64 {
        self.tests + self.pivots[0].tests + self.pivots[1].tests
    }
}
