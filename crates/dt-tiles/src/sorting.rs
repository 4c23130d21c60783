//! Sorting points into tiles in the scratch space.

use std::io::{Read, Seek, Write};

use geom_predicates::Span;
use simplex_mesh::Control;
use site_order::counting_sort;

use crate::source::StoredSites;
use crate::{Cuts, Scratch, Site, Source, TileError};

/// About the most tiles that one pass fills. With more, each would be written in many small blocks.
const MAX_TILES: u64 = 256;
/// The most sites that are gathered before they are sorted and written.
const MAX_HELD: usize = 1 << 18;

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
    pub(crate) tiles: Vec<StoredSites<'a, S, D>>,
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
        let capacity = (self.capacity as u64).max(count / MAX_TILES);
        let sample_size = Cuts::SAMPLE as u64 * count.div_ceil(capacity);
        let (mut sample, span) = self.sample(source, sample_size)?;
        let tiles = if count <= capacity {
            self.distribute(source, 1, |_, _| 0)?
        } else if span.dimension() == 0 {
            // All points are equal, so no cut separates them. They go to overlapping tiles in turn,
            // each of which passes just one of them on.
            let parts = count.div_ceil(capacity);
            self.distribute(source, parts as usize, |at, _| (at % parts) as usize)?
        } else {
            // With the points that span the flat, the sample has two points that differ, so there
            // is a cut.
            sample.extend(span.basis());
            let cuts = Cuts::new(&mut sample, count, capacity, self.stalls);
            self.distribute(source, cuts.tiles(), |_, site| cuts.tile_of(&site.position))?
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
        /// 2⁶⁴ over the golden ratio. Its multiples are evenly spread, and do not fall into step
        /// with the rows of a grid.
        const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

        // A point is taken if its phase is in the lowest `size / count` of the range.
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
    fn distribute<const D: usize>(
        &self,
        source: &(impl Source<D> + ?Sized),
        count: usize,
        tile_of: impl Fn(u64, &Site<D>) -> usize,
    ) -> Result<Vec<StoredSites<'a, S, D>>, TileError> {
        let mut tiles: Vec<_> = (0..count).map(|_| StoredSites::new(self.scratch)).collect();
        let mut sorted = Vec::new();

        // Sites are gathered with their tiles' numbers, so that each tile is written in large
        // blocks.
        let most_held = self.capacity.min(MAX_HELD);
        let mut held = Vec::with_capacity(most_held);
        let mut seen = 0;
        source.scan(&mut |sites| {
            for site in sites {
                held.push((tile_of(seen, site), *site));
                seen += 1;
                if held.len() == most_held {
                    self.flush(&mut held, &mut sorted, &mut tiles)?;
                }
            }
            Ok(())
        })?;
        self.flush(&mut held, &mut sorted, &mut tiles)?;
        Ok(tiles)
    }

    /// Appends each of the `held` sites to the tile whose number it has, and clears `held`.
    /// `sorted` is working space.
    fn flush<const D: usize>(
        &self,
        held: &mut Vec<(usize, Site<D>)>,
        sorted: &mut Vec<Site<D>>,
        tiles: &mut [StoredSites<'a, S, D>],
    ) -> Result<(), TileError> {
        sorted.resize(held.len(), Site::new(0, [0.0; D]));
        let mut ends = vec![0; tiles.len()];
        counting_sort(
            held.iter(),
            |&&(tile, _)| tile,
            &mut ends,
            |at, &(_, site)| sorted[at] = site,
        );
        for (tile, own) in tiles.iter_mut().zip(work_share::runs(sorted, &ends)) {
            tile.extend(own)?;
        }
        held.clear();
        Ok(self.control.report(0, None)?)
    }
}
