//! The shelling of Boissonnat, Cérézo, Devillers and Teillaud (1991): their Theorem 3, as section 5
//! extends it.
//!
//! The *front* is the boundary of the cells that have been given out. A queue holds cells that
//! stand on the front, by the observer's power for their spheres, and its head is the next cell.
//! Each is queued once, by its parent in the [tree](crate::tree), so the front itself need not be
//! kept.
//!
//! The paper's O(n) memory rests on Euler's relation, which bounds the front only in space: around
//! three skew lines in five dimensions it has about n² facets. So a stream whose queue is full
//! takes all the descendants of its head at once, in constant memory and the same time bound.

use std::ops::ControlFlow;

use geom_predicates::Observer;
use rustc_hash::FxHashMap;
use shell_order::{Order, Queue};
use simplex_mesh::{BuildError, Control, Duplicate, Mesh, RIM, Streamed};
use site_order::Sites;

use crate::FlatSet;
use crate::forms::Sphere;
use crate::sections::Sections;
use crate::tree::{Descent, ShellingTree};

/// The most cells, for each site, in the queue of a stream.
const QUEUED_PER_SITE: usize = 4;

/// Points of `D` coordinates, prepared to give their Delaunay cells of `N = D + 1` corners one by
/// one.
pub struct Shelling<const D: usize, const N: usize> {
    tree: ShellingTree<D, N>,
    queue: Queue<[u32; N]>,
    /// The search below the last head, if the queue had no room for that cell's children.
    descent: Option<Descent<N>>,
    duplicates: Vec<Duplicate>,
    dimension: usize,
}

impl<const D: usize, const N: usize> Shelling<D, N> {
    /// Triangulates each of the `flats` of `points`, and finds the first cell.
    ///
    /// # Errors
    /// A point is not finite, or the flats are not those of `points`.
    pub fn new(points: &[[f64; D]], flats: &FlatSet) -> Result<Self, BuildError> {
        const { assert!(N == D + 1) };
        let Sites { order, duplicates } = Sites::of(points)?;
        let sections = Sections::new(points, order, flats)?;
        let found = shell_order::first_cell(sections.points.len(), |site| sections.points[site]);
        let (observer, first, dimension) = match found {
            Ok((observer, cell)) => (observer, Some(cell), D),
            // There are no cells, so the observer is never used.
            Err(dimension) => (Observer([[0.0; D]; N]), None, dimension),
        };

        let mut shelling = Self {
            tree: ShellingTree { sections, observer },
            queue: Queue::default(),
            descent: None,
            duplicates,
            dimension,
        };
        if let Some(cell) = first {
            shelling.push(cell.map(|site| site as u32));
        }
        Ok(shelling)
    }

    /// The cells in the order of the shelling, with their neighbours. Those up to any point form a
    /// ball.
    ///
    /// # Errors
    /// `control` ended the build, or the memory is full.
    pub fn mesh(mut self, control: &Control) -> Result<Mesh<N>, BuildError> {
        let mut mesh = Mesh::default();
        let mut open = FxHashMap::default();
        let control = control.for_mesh();
        while let Some(cell) = self.step(usize::MAX) {
            let count = mesh.cells.len() as u64 + 1;
            control.tick(count)?;
            attach(&mut mesh, &mut open, cell)?;
        }
        mesh.duplicates = self.duplicates;
        mesh.dimension = self.dimension;
        mesh.work = self.tree.sections.work;
        Ok(mesh)
    }

    /// Hands the cells to `sink`, in O(n) memory, and counts them. Each but the first follows one
    /// of its neighbours.
    ///
    /// The order is that of [`Shelling::mesh`] until the queue holds four cells a point.
    ///
    /// # Errors
    /// `control` or the sink ended the build.
    pub fn stream(
        self,
        control: &Control,
        mut sink: impl FnMut([u32; N]) -> ControlFlow<()>,
    ) -> Result<Streamed, BuildError> {
        let room = QUEUED_PER_SITE * self.tree.sections.points.len();
        self.stream_within(room, control, &mut sink)
    }

    /// [`Shelling::stream`], with no more than `room` cells queued.
    fn stream_within(
        mut self,
        room: usize,
        control: &Control,
        mut sink: &mut dyn FnMut([u32; N]) -> ControlFlow<()>,
    ) -> Result<Streamed, BuildError> {
        let mut streamed = Streamed::default();
        while let Some(cell) = self.step(room) {
            streamed.peak_front = streamed.peak_front.max(self.queue.held());
            streamed.emit(cell, control, &mut sink)?;
        }
        streamed.duplicates = self.duplicates;
        streamed.dimension = self.dimension;
        streamed.work = self.tree.sections.work;
        Ok(streamed)
    }

    /// The next cell, in input indices, with no more than `room` cells queued.
    fn step(&mut self, room: usize) -> Option<[u32; N]> {
        let descendant = match &mut self.descent {
            Some(descent) => descent.next(&mut self.tree),
            None => None,
        };
        let cell = match descendant {
            Some(cell) => cell,
            None => self.take_head(room)?,
        };
        Some(cell.map(|site| self.tree.sections.indices[site as usize]))
    }

    /// Takes the head of the queue, and queues its children. If they might not fit in `room`,
    /// starts a descent below it instead.
    fn take_head(&mut self, room: usize) -> Option<[u32; N]> {
        let head = self.queue.pop(&self.tree)?;
        if self.queue.held() + N > room {
            self.descent = Some(Descent::below(head));
            return Some(head);
        }

        self.descent = None;
        let mut least = 0;
        while let Some(child) = self.tree.child(head, least) {
            self.push(child.cell);
            least = child.opposite + 1;
        }
        Some(head)
    }

    fn push(&mut self, cell: [u32; N]) {
        let observer = &self.tree.observer.0[0];
        let power_bounds = Sphere::new(&self.tree.points(&cell)).power(observer);
        self.queue.push(power_bounds, cell, &self.tree);
    }
}

/// Where a facet is in the only cell that has it so far.
struct OpenFacet {
    cell: u32,
    /// The position of the opposite corner.
    corner: u32,
}

/// Adds `cell` to `mesh`, and links it to the cells of the `open` facets that it shares.
///
/// A facet's key is its corners in ascending order, and then [`RIM`] to fill the array.
fn attach<const N: usize>(
    mesh: &mut Mesh<N>,
    open: &mut FxHashMap<[u32; N], OpenFacet>,
    cell: [u32; N],
) -> Result<(), BuildError> {
    let out_of_memory = |_| BuildError::OutOfMemory;
    mesh.cells.try_reserve(1).map_err(out_of_memory)?;
    mesh.neighbours.try_reserve(1).map_err(out_of_memory)?;
    open.try_reserve(N).map_err(out_of_memory)?;

    let number = mesh.cells.len() as u32;
    let mut beside = [RIM; N];
    for i in 0..N {
        let mut key = cell;
        key[i] = RIM;
        key.sort_unstable();
        if let Some(other) = open.remove(&key) {
            beside[i] = other.cell;
            mesh.neighbours[other.cell as usize][other.corner as usize] = number;
        } else {
            let facet = OpenFacet {
                cell: number,
                corner: i as u32,
            };
            open.insert(key, facet);
        }
    }
    mesh.cells.push(cell);
    mesh.neighbours.push(beside);
    Ok(())
}

impl<const D: usize, const N: usize> Order<[u32; N]> for ShellingTree<D, N> {
    #[inline(never)]
    fn precedes(&self, first: &[u32; N], second: &[u32; N]) -> bool {
        shell_order::compare(&self.observer, self.points(first), self.points(second)).is_negative()
    }
}

impl<const D: usize, const N: usize> std::fmt::Debug for Shelling<D, N> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Shelling")
            .field("queued", &self.queue.held())
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use test_kit::{Random, canonical, samples};

    use super::*;

    #[test]
    fn a_full_queue_changes_only_the_order() {
        let mut reordered = 0;
        for seed in 0..60 {
            let (points, labels) = samples::on_flats::<4>(seed, &[1, 2, 3], 14);
            let flats = FlatSet::from_labels(&points, &labels, 3).unwrap();
            let start = || Shelling::<4, 5>::new(&points, &flats).unwrap();
            let room = seed as usize % 20;
            let mesh = start().mesh(&Control::default()).unwrap();
            let mut cells = Vec::new();
            let sink = &mut |cell| {
                cells.push(cell);
                ControlFlow::Continue(())
            };
            let streamed = start()
                .stream_within(room, &Control::default(), sink)
                .unwrap();
            assert!(streamed.peak_front <= room);
            assert_eq!(canonical(&cells), canonical(&mesh.cells), "{points:?}");
            reordered += usize::from(cells != mesh.cells);
        }
        assert!(reordered > 30, "{reordered}");
    }

    /// A flat of three dimensions with `m` sites on two skew lines or two linked circles, between
    /// two more points.
    fn curves(m: usize, are_circles: bool) -> (Vec<[f64; 4]>, Vec<u32>) {
        let random = &mut Random::new(1);
        let mut sites = samples::skew_lines(random, m / 2);
        if are_circles {
            let link = |(i, [x, y]): (usize, [f64; 2])| {
                if i % 2 == 0 {
                    [x, 0.7 * y, 0.0]
                } else {
                    [x + 1.0, 0.0, 0.7 * y]
                }
            };
            sites = samples::circle(random, m)
                .into_iter()
                .enumerate()
                .map(link)
                .collect();
        }
        let poles = [([0.1, 0.2, 0.0, 5.0], 1), ([0.2, 0.1, 0.0, -5.0], 2)];
        sites
            .into_iter()
            .map(|[x, y, z]| ([x, y, z, 0.0], 0))
            .chain(poles)
            .unzip()
    }

    #[test]
    fn a_query_among_sites_on_curves_is_sublinear() {
        for are_circles in [false, true] {
            let [small, large] = [400, 6400].map(|m| {
                let (points, labels) = curves(m, are_circles);
                let flats = FlatSet::from_labels(&points, &labels, 3).unwrap();
                let mut shelling = Shelling::<4, 5>::new(&points, &flats).unwrap();
                assert!((0..3000).all(|_| shelling.step(usize::MAX).is_some()));
                shelling.tree.sections.work as f64
            });
            // A scan would take sixteen times the tests, and a square root four times.
            assert!(large < 7.0 * small, "{small} and then {large}");
        }
    }
}
