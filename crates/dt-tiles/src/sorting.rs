//! Sorting points into tiles in the scratch space.

use std::io::{Read, Seek, Write};

use geom_predicates::Span;
use simplex_mesh::Control;
use site_order::counting_sort;

use crate::source::Stored;
use crate::{Cuts, Scratch, Site, Source, TileError};

/// About the most tiles that one pass fills. With more, each would be written in many small blocks.
const MOST_TILES: u64 = 256;
/// The most sites that are gathered before they are sorted and written.
const MOST_HELD: usize = 1 << 18;

/// How one round is cut.
pub(crate) struct Sorter<'a, S> {
    pub(crate) scratch: &'a Scratch<S>,
    /// The most sites in a tile.
    pub(crate) capacity: usize,
    /// As for [`Cuts::new`].
    pub(crate) stalls: usize,
    pub(crate) control: &'a Control,
}

/// The tiles of a round.
pub(crate) struct Sorted<'a, S, const D: usize> {
    pub(crate) tiles: Vec<Stored<'a, S, D>>,
    /// How many dimensions their points span together.
    pub(crate) dimension: usize,
}

impl<'a, S: Read + Write + Seek> Sorter<'a, S> {
    /// The tiles of `source`, of which none is empty or too large.
    pub(crate) fn sort<const D: usize>(
        &self,
        source: &(impl Source<D> + ?Sized),
    ) -> Result<Sorted<'a, S, D>, TileError> {
        let Sorted {
            tiles: mut pending,
            dimension,
        } = self.divide(source)?;
        let mut tiles = Vec::new();
        while let Some(tile) = pending.pop() {
            if tile.count() > self.capacity as u64 {
                pending.extend(self.divide(&tile)?.tiles);
            } else if tile.count() > 0 {
                tiles.push(tile);
            }
        }
        Ok(Sorted { tiles, dimension })
    }

    /// One pass, whose tiles may be empty or too large. If `source` is too large, each is smaller
    /// than it.
    fn divide<const D: usize>(
        &self,
        source: &(impl Source<D> + ?Sized),
    ) -> Result<Sorted<'a, S, D>, TileError> {
        let count = source.count();
        let capacity = (self.capacity as u64).max(count / MOST_TILES);
        let (mut sample, span) =
            self.sample(source, Cuts::SAMPLE as u64 * count.div_ceil(capacity))?;
        let tiles = if count <= capacity {
            self.deal(source, 1, |_, _| 0)?
        } else if span.dimension() == 0 {
            // No cut parts equal points. Tiles that overlap each leave one of them.
            let parts = count.div_ceil(capacity);
            self.deal(source, parts as usize, |at, _| (at % parts) as usize)?
        } else {
            // With these the sample has two points that differ, so there is a cut.
            sample.extend(span.basis());
            let cuts = Cuts::new(&mut sample, count, capacity, self.stalls);
            self.deal(source, cuts.tiles(), |_, site| cuts.tile_of(&site.position))?
        };
        Ok(Sorted {
            tiles,
            dimension: span.dimension(),
        })
    }

    /// Checks all points, and returns about `size` of them and the flat that all span.
    fn sample<const D: usize>(
        &self,
        source: &(impl Source<D> + ?Sized),
        size: u64,
    ) -> Result<(Vec<[f64; D]>, Span<D>), TileError> {
        /// 2⁶⁴ over the golden ratio. Its multiples are evenly spread, and keep no step with the
        /// rows of a grid.
        const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

        let threshold = (u64::MAX / source.count().max(1)).saturating_mul(size);
        let mut sample = Vec::new();
        let mut span = Span::default();
        let mut phase = 0u64;
        source.scan(&mut |sites| {
            for site in sites {
                site.check()?;
                if span.dimension() < D {
                    span.include(site.position);
                }
                phase = phase.wrapping_add(GOLDEN);
                if phase <= threshold {
                    sample.push(site.position);
                }
            }
            Ok(self.control.report(0, None)?)
        })?;
        Ok((sample, span))
    }

    /// Puts each site into one of `count` tiles. `tile_of` is given its place in the scan, and the
    /// site.
    fn deal<const D: usize>(
        &self,
        source: &(impl Source<D> + ?Sized),
        count: usize,
        tile_of: impl Fn(u64, &Site<D>) -> usize,
    ) -> Result<Vec<Stored<'a, S, D>>, TileError> {
        let mut tiles: Vec<_> = (0..count).map(|_| Stored::new(self.scratch)).collect();
        let mut sorted = Vec::new();
        let mut write = |held: &mut Vec<(usize, Site<D>)>| -> Result<(), TileError> {
            sorted.resize(held.len(), Site::new(0, [0.0; D]));
            let mut ends = vec![0; count];
            counting_sort(
                held.iter(),
                |entry| entry.0,
                &mut ends,
                |at, entry| sorted[at] = entry.1,
            );
            for (tile, own) in tiles.iter_mut().zip(work_share::runs(&mut sorted, &ends)) {
                tile.extend(own)?;
            }
            held.clear();
            Ok(self.control.report(0, None)?)
        };

        let most_held = self.capacity.min(MOST_HELD);
        let mut held = Vec::with_capacity(most_held);
        let mut seen = 0;
        source.scan(&mut |sites| {
            for site in sites {
                held.push((tile_of(seen, site), *site));
                seen += 1;
                if held.len() == most_held {
                    write(&mut held)?;
                }
            }
            Ok(())
        })?;
        write(&mut held)?;
        Ok(tiles)
    }
}
