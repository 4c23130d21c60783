//! The overlay as a topological sweep, in O(n log n + t) time and O(n) memory (Theorem 1).
//!
//! The paper sweeps each wedge with a line, after Guibas and Seidel. We sweep all four at once,
//! outwards from an observer inside one cell: a cell is taken once all its facets that face the
//! observer are open. Seen from any point, Delaunay cells have no cycle of one hiding another, so
//! every cell is taken, and once.
//!
//! The cells around an edge form a convex ring, and the sweep goes round it once each way. So the
//! front has at most two hinges an edge and one base a triangle. And lines come to an edge in their
//! order along it, as [`pivot`](crate::pivot) needs for constant amortised time a cell.

use circle_space::Triangulated;
use dt2d::{Triangulation, VertexId};
use geom_predicates::{Observer, Point3};
use rustc_hash::FxHashMap;
use simplex_mesh::{BuildError, Control, RIM, Sink, Streamed};

use crate::assembly::{Assembly, ConeCells};
use crate::cell::{Cell, Facet};
use crate::chart::Chart;
use crate::diagram::Diagram;
use crate::overlay::Overlay;
use crate::pivot::Pivot;
use crate::planar::Planar;
use crate::sheet::{self, Sheet};
use crate::slabs::StreamedSlabs;

/// Sweeps the projected diagrams of each pair of consecutive `sheets` into `sink`.
pub(crate) fn stream_projected(
    sheets: &[Sheet<Triangulation<3>>],
    control: &Control,
    mut sink: impl Sink,
) -> Result<StreamedSlabs, BuildError> {
    stream(sheets, |pair, streamed| {
        drain(&Overlay::projected(pair), streamed, control, &mut sink)
    })
}

/// Calls `sweep` for each pair of consecutive `sheets` that spans space.
pub(crate) fn stream(
    sheets: &[Sheet<Triangulation<3>>],
    mut sweep: impl FnMut([&Sheet<Triangulation<3>>; 2], &mut Streamed) -> Result<(), BuildError>,
) -> Result<StreamedSlabs, BuildError> {
    let mut streamed = Streamed::default();
    let mut starts = vec![0];
    (streamed.duplicates, streamed.dimension, streamed.work) = sheet::survey(sheets);
    for pair in sheets.windows(2) {
        if sheet::dimension(pair) == 3 {
            sweep([&pair[0], &pair[1]], &mut streamed)?;
        }
        starts.push(streamed.cells as usize);
    }
    Ok(StreamedSlabs { streamed, starts })
}

/// Hands all the cells of `overlay` to `sink`.
pub(crate) fn drain<C: Chart>(
    overlay: &Overlay<'_, C>,
    streamed: &mut Streamed,
    control: &Control,
    sink: &mut impl Sink,
) -> Result<(), BuildError> {
    let diagrams = overlay.layers.each_ref().map(Diagram::new);
    let mut sweep = Sweep::from_first_cell(overlay, &diagrams);
    while let Some(taken) = sweep.take(0) {
        streamed.emit(taken.corners, control, sink)?;
        streamed.peak_front = streamed.peak_front.max(sweep.open.len());
    }
    streamed.work += sweep.work();
    Ok(())
}

pub(crate) struct Sweep<'a, C: Chart> {
    overlay: &'a Overlay<'a, C>,
    pivots: [Pivot<'a, C>; 2],
    observer: Observer,
    /// The facets that have a cell behind them and await the one beyond, with their slots.
    open: FxHashMap<u64, u32>,
    ready: Vec<Cell>,
    tests: u64,
}

/// A cell that the sweep has passed.
struct Taken {
    cell: Cell,
    corners: [u32; 4],
    /// The slots of the neighbours that came before it.
    links: [Option<u32>; 4],
}

impl<'a, C: Chart> Sweep<'a, C> {
    /// A sweep of everything.
    pub(crate) fn from_first_cell(
        overlay: &'a Overlay<'a, C>,
        diagrams: &'a [Diagram<C>; 2],
    ) -> Self {
        let [red, blue] = overlay
            .layers
            .each_ref()
            .map(|layer| layer.planar.site_count());
        let site = |i: usize| {
            if i < red {
                (0, VertexId::new(i as u32))
            } else {
                (1, VertexId::new((i - red) as u32))
            }
        };
        let (_, corners) = shell_order::first_cell::<3, 4>(red + blue, |i| overlay.point(site(i)))
            .expect("the sheets span space");
        let first = overlay.cell_of(corners.map(site));
        Self {
            ready: vec![first],
            ..Self::new(overlay, diagrams, first)
        }
    }

    /// A sweep with nothing open, from an observer in the cell `first`.
    pub(crate) fn new(
        overlay: &'a Overlay<'a, C>,
        diagrams: &'a [Diagram<C>; 2],
        first: Cell,
    ) -> Self {
        let pivots = [0, 1].map(|colour| Pivot::new(&overlay.layers[colour], &diagrams[colour]));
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

    /// Carries on from the cells of `assembly`, among them the observer's, given their facets that
    /// are `open`.
    pub(crate) fn resume(&mut self, open: Vec<(Facet, u32)>, assembly: &mut Assembly) {
        let mut facing_out = Vec::new();
        for (facet, slot) in open {
            let [key, reverse] = self.overlay.keys(facet);
            if let Some(other) = self.open.remove(&reverse) {
                assembly.link(slot, other);
            } else {
                self.open.insert(key, slot);
                facing_out.push((facet, key));
            }
        }
        facing_out.retain(|(_, key)| self.open.contains_key(key));
        let overlay = self.overlay;
        let mut beyond: Vec<_> = facing_out
            .into_iter()
            .filter_map(|(facet, _)| overlay.beyond(facet, &mut self.pivots))
            .collect();
        // A cell is met once for each of its facets that is open.
        let name = |&cell: &Cell| {
            overlay
                .facets(cell)
                .map(|facet| overlay.keys(facet)[0])
                .into_iter()
                .min()
        };
        beyond.sort_by_cached_key(name);
        beyond.dedup_by_key(|cell| name(cell));
        beyond.retain(|&cell| self.is_ready(cell));
        self.ready = beyond;
    }

    fn is_ready(&mut self, cell: Cell) -> bool {
        let facets = self.overlay.facets(cell);
        let points = self.overlay.points(cell);
        self.tests += 3;
        (0..4).all(|i| {
            self.open.contains_key(&self.overlay.keys(facets[i])[1])
                || !self.observer.is_beyond(points, i)
        })
    }

    /// Takes a ready cell, whose first slot will be `slot`, and opens its further facets.
    fn take(&mut self, slot: u32) -> Option<Taken> {
        let cell = self.ready.pop()?;
        let facets = self.overlay.facets(cell);
        let mut links = [None; 4];
        for i in 0..4 {
            let [key, reverse] = self.overlay.keys(facets[i]);
            links[i] = self.open.remove(&reverse);
            if links[i].is_none()
                && let Some(next) = self.overlay.beyond(facets[i], &mut self.pivots)
            {
                self.open.insert(key, slot + i as u32);
                if self.is_ready(next) {
                    self.ready.push(next);
                }
            }
        }
        let corners = self
            .overlay
            .corners(cell)
            .map(|(colour, site)| self.overlay.layers[colour].planar.input_index(site));
        Some(Taken {
            cell,
            corners,
            links,
        })
    }

    /// Adds at most `most` cells to `assembly`, and says whether that was all of them.
    pub(crate) fn finish(
        mut self,
        assembly: &mut Assembly,
        most: u64,
        control: &Control,
    ) -> Result<bool, BuildError> {
        for _ in 0..most {
            let Some(taken) = self.take(4 * assembly.cells.len() as u32) else {
                break;
            };
            assembly.reserve(1)?;
            let slot = assembly.push(taken.corners, [RIM; 4]);
            for (slot, link) in (slot..).zip(taken.links) {
                if let Some(other) = link {
                    assembly.link(slot, other);
                }
            }
            if let Cell::Cone { colour, face, .. } = taken.cell
                && let ConeCells::Listed(cones) = &mut assembly.cones[colour]
            {
                cones[face.index()] = slot >> 2;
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

impl<C: Chart> Overlay<'_, C> {
    #[inline]
    fn point(&self, (colour, site): (usize, VertexId)) -> Point3 {
        self.layers[colour].planar.place(site)
    }

    #[inline]
    fn points(&self, cell: Cell) -> [Point3; 4] {
        let [a, b, c, d] = self.corners(cell);
        [self.point(a), self.point(b), self.point(c), self.point(d)]
    }
}
