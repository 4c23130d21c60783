//! The cell arrays, shared among workers without locks or bounds checks.
//!
//! A [`View`] checks nothing outside debug builds, although its methods are not marked `unsafe`.
//! The promise is made once, by whoever calls [`share`] to get one. So all code that is handed a
//! view is trusted: that is `plane`, `space`, `seed` and `exact`. No view leaves the crate, whose
//! entrances check what the promise rests on.
#![expect(
    unsafe_code,
    reason = "workers write disjoint cells of one array, and bounds checks are measurably slow"
)]
#![cfg_attr(
    not(feature = "space"),
    expect(dead_code, reason = "triangles need only a part of the store")
)]

use std::marker::PhantomData;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use geom_predicates::lanes::{Corner, prefetch};

use crate::slot::{cell_number, cell_of, position_of};
use crate::{Complex, Halt, MAX_CELLS};

/// The cells whose corners, or whose links, fill a page of memory.
const PAGE: usize = 256;
/// The cells whose corners, or whose links, fill two huge pages.
const RUN: usize = 1 << 18;

/// The position among a triangle's links that holds its [mark](View::mark).
pub(crate) const MARK_POSITION: u32 = 3;

/// Makes room for `more` cells beyond those handed out.
pub(crate) fn reserve(complex: &mut Complex, more: usize) -> Result<(), Halt> {
    let more = more.min(MAX_CELLS - complex.dead.len());
    let corners = complex.corners.try_reserve_exact(more);
    let links = complex.links.try_reserve_exact(more);
    let dead = complex.dead.try_reserve_exact(more);
    corners.and(links).and(dead).map_err(|_| Halt::Full)
}

/// Arrays of `count` cells, for a builder that knows from the start where each will go.
pub(crate) fn zeroed(count: usize) -> Result<Complex, Halt> {
    fn zeros<T: bytemuck::Zeroable>(count: usize) -> Result<Vec<T>, Halt> {
        bytemuck::allocation::try_zeroed_vec(count).map_err(|()| Halt::Full)
    }
    let mut complex = Complex {
        corners: zeros(count)?,
        links: zeros(count)?,
        dead: zeros(count)?,
        ..Complex::default()
    };
    // The first rounds run on one thread, and would fault in every page of the arrays there. So all
    // threads do it now.
    if count >= RUN && work_share::threads() > 1 {
        let runs = complex
            .corners
            .chunks_mut(RUN)
            .chain(complex.links.chunks_mut(RUN));
        work_share::map(runs, |run| {
            for row in run.iter_mut().step_by(PAGE) {
                row[0] = std::hint::black_box(0);
            }
        });
    }
    Ok(complex)
}

/// Lends the arrays to `work`, and keeps the blocks that it takes.
///
/// # Safety
/// - Every slot that `work` gives the view is in a block from `View::fresh_block` or in arrays from
///   [`zeroed`], and every corner is an index into `sites`. Slots and corners that are read from
///   the cells are so, as long as those are a triangulation. They stay one if the sites are finite
///   and distinct, and for triangles coplanar.
/// - Two threads never touch one cell, as `space::claims` explains, or in the plane one link of it.
pub(crate) unsafe fn share<R>(
    complex: &mut Complex,
    sites: &[Corner],
    work: impl FnOnce(View<'_>) -> R,
) -> R {
    let used = AtomicUsize::new(complex.dead.len());
    let capacity = complex.corners.capacity().min(complex.links.capacity());
    let capacity = capacity.min(complex.dead.capacity()).min(MAX_CELLS);
    let result = work(View {
        corners: complex.corners.as_mut_ptr().cast(),
        links: complex.links.as_mut_ptr().cast(),
        dead: complex.dead.as_mut_ptr(),
        capacity,
        used: &used,
        sites,
        arrays: PhantomData,
    });
    let used = used.into_inner();
    // SAFETY: `fresh_block` initialised all that it handed out, within the capacity.
    unsafe {
        complex.corners.set_len(used);
        complex.links.set_len(used);
        complex.dead.set_len(used);
    }
    result
}

/// A worker's unchecked access to the arrays. A cell is named by any of its slots.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    corners: *mut u32,
    links: *mut u32,
    dead: *mut bool,
    capacity: usize,
    used: &'a AtomicUsize,
    sites: &'a [Corner],
    arrays: PhantomData<&'a mut Complex>,
}

// SAFETY: by the contract of `share`, two threads never touch one cell.
unsafe impl Sync for View<'_> {}
// SAFETY: as above.
unsafe impl Send for View<'_> {}

impl<'a> View<'a> {
    /// The numbers of `count` dead cells that no one else has, if there is room.
    pub(crate) fn fresh_block(self, count: usize) -> Option<Range<u32>> {
        let take = |used| (used + count <= self.capacity).then_some(used + count);
        let start = self.used.fetch_update(Relaxed, Relaxed, take).ok()?;
        // SAFETY: the range is within the capacity, and the counter gave it to this caller alone.
        unsafe {
            self.corners.add(4 * start).write_bytes(0, 4 * count);
            self.links.add(4 * start).write_bytes(0, 4 * count);
            self.dead.add(start).write_bytes(1, count);
        }
        Some(start as u32..(start + count) as u32)
    }

    /// The index of `slot` in the flat arrays. Debug builds check that its cell is in use.
    #[inline(always)]
    fn index(self, slot: u32) -> usize {
        debug_assert!((cell_number(slot) as usize) < self.used.load(Relaxed));
        slot as usize
    }

    /// The index of the first slot of the cell at `slot`.
    #[inline(always)]
    fn row_index(self, slot: u32) -> usize {
        self.index(cell_of(slot))
    }

    /// The index of the cell at `slot` among the `dead` flags.
    #[inline(always)]
    fn flag_index(self, slot: u32) -> usize {
        self.index(slot) / 4
    }

    /// Asks for the cell at `slot` and for `corner` to be brought into the cache. They need not
    /// exist.
    #[inline(always)]
    pub(crate) fn prefetch(self, slot: u32, corner: u32) {
        prefetch(self.corners.wrapping_add(slot as usize));
        prefetch(self.links.wrapping_add(slot as usize));
        prefetch(self.sites.as_ptr().wrapping_add(corner as usize));
    }

    /// How many corners there are, with the ghost.
    pub(crate) fn site_count(self) -> usize {
        self.sites.len()
    }

    #[inline(always)]
    pub(crate) fn site(self, corner: u32) -> &'a Corner {
        debug_assert!((corner as usize) < self.sites.len());
        // SAFETY: by the contract of `share`.
        unsafe { self.sites.get_unchecked(corner as usize) }
    }

    #[inline(always)]
    pub(crate) fn corner(self, slot: u32) -> u32 {
        // SAFETY: by the contract of `share`.
        unsafe { self.corners.add(self.index(slot)).read() }
    }

    #[inline(always)]
    pub(crate) fn corners(self, slot: u32) -> [u32; 4] {
        // SAFETY: by the contract of `share`.
        unsafe {
            self.corners
                .add(self.row_index(slot))
                .cast::<[u32; 4]>()
                .read()
        }
    }

    /// The slot that the facet at `slot` has in the cell on its other side.
    #[inline(always)]
    pub(crate) fn link(self, slot: u32) -> u32 {
        // SAFETY: by the contract of `share`.
        unsafe { self.links.add(self.index(slot)).read() }
    }

    #[inline(always)]
    pub(crate) fn links(self, slot: u32) -> [u32; 4] {
        // SAFETY: by the contract of `share`.
        unsafe {
            self.links
                .add(self.row_index(slot))
                .cast::<[u32; 4]>()
                .read()
        }
    }

    #[inline(always)]
    pub(crate) fn set_link(self, slot: u32, other: u32) {
        // SAFETY: by the contract of `share`.
        unsafe { self.links.add(self.index(slot)).write(other) }
    }

    #[inline(always)]
    pub(crate) fn is_dead(self, slot: u32) -> bool {
        // SAFETY: by the contract of `share`.
        unsafe { self.dead.add(self.flag_index(slot)).read() }
    }

    #[inline(always)]
    pub(crate) fn set_dead(self, slot: u32, dead: bool) {
        // SAFETY: by the contract of `share`.
        unsafe { self.dead.add(self.flag_index(slot)).write(dead) }
    }

    /// The number that a triangle keeps in place of a fourth link. It is zero, except while a batch
    /// settles which of its sites may go in.
    #[inline(always)]
    pub(crate) fn mark(self, slot: u32) -> u32 {
        self.link(slot | MARK_POSITION)
    }

    #[inline(always)]
    pub(crate) fn set_mark(self, slot: u32, mark: u32) {
        self.set_link(slot | MARK_POSITION, mark);
    }

    /// Writes the corners of the cell whose first slot is `cell`.
    #[inline(always)]
    pub(crate) fn set_corners(self, cell: u32, corners: [u32; 4]) {
        debug_assert_eq!(position_of(cell), 0);
        // SAFETY: by the contract of `share`.
        unsafe {
            self.corners
                .add(self.index(cell))
                .cast::<[u32; 4]>()
                .write(corners)
        }
    }

    /// Brings to life the cell whose first slot is `cell`.
    #[inline(always)]
    pub(crate) fn set_cell(self, cell: u32, corners: [u32; 4], links: [u32; 4]) {
        self.set_dead(cell, false);
        self.set_corners(cell, corners);
        // SAFETY: by the contract of `share`.
        unsafe {
            self.links
                .add(self.row_index(cell))
                .cast::<[u32; 4]>()
                .write(links)
        }
    }
}
