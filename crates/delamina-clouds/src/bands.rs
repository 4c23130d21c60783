//! The pixels of a raster on disk, sorted into bands of rows that each fit in memory.

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::sync::{Mutex, PoisonError};

use delamina_io::ScratchFolder;
use dt_tiles::{Chain, Scratch};
use terrain_model::{Canvas, Pixel, Raster};

/// About the pixels in a band, unless one row has more.
const BAND: usize = 1 << 21;

/// A raster that is being painted.
pub struct Bands {
    /// The raster that covers all the points. The one that is written may be a window of it.
    pub(crate) frame: Raster,
    /// The rows in a band.
    rows: usize,
    scratch: Scratch<File>,
    /// The pixels of each band that has any.
    chains: Mutex<BTreeMap<usize, Chain>>,
}

impl Bands {
    /// An empty `frame`.
    ///
    /// # Errors
    /// The folder cannot be written.
    pub fn new(frame: Raster, folder: &ScratchFolder) -> io::Result<Self> {
        let rows = (BAND / frame.columns).max(1);
        Ok(Self {
            frame,
            rows,
            scratch: Scratch::new(folder.file()?),
            chains: Mutex::default(),
        })
    }

    /// Stores `pixels`, and leaves the vector empty.
    pub(crate) fn store(&self, pixels: &mut Vec<Pixel>) -> io::Result<()> {
        pixels.sort_unstable_by_key(|pixel| pixel.row);
        let mut chains = self.chains.lock().unwrap_or_else(PoisonError::into_inner);
        let mut rest = &pixels[..];
        while let Some(first) = rest.first() {
            let band = first.row as usize / self.rows;
            let end_row = (band + 1) * self.rows;
            let count = rest.partition_point(|pixel| (pixel.row as usize) < end_row);
            let (own, later) = rest.split_at(count);
            let words: Vec<_> = own.iter().map(|pixel| pixel.words()).collect();
            self.scratch
                .append(chains.entry(band).or_default(), words.as_flattened())?;
            rest = later;
        }
        pixels.clear();
        Ok(())
    }

    /// Gives the heights of `window` to `visit`, some whole rows at a time, from north to south.
    ///
    /// # Errors
    /// The disk cannot be read, or `visit` fails.
    pub fn scan(
        &self,
        window: &Raster,
        visit: &mut dyn FnMut(&[f32]) -> io::Result<()>,
    ) -> io::Result<()> {
        let chains = self.chains.lock().unwrap_or_else(PoisonError::into_inner);
        let [columns, mut rows] = self.frame.ranges_of(window);
        let mut heights = Vec::new();
        while !rows.is_empty() {
            let band = rows.start / self.rows;
            let end = rows.end.min((band + 1) * self.rows);
            heights.resize((end - rows.start) * columns.len(), 0.0);

            // The canvas ignores the pixels of the band that are outside the window.
            let mut canvas = Canvas::new(&mut heights, columns.clone(), rows.start);
            let chain = chains.get(&band).copied().unwrap_or_default();
            self.scratch.read(chain, |words| {
                for &pixel in words.as_chunks().0 {
                    canvas.add(Pixel::from_words(pixel));
                }
                io::Result::Ok(())
            })?;

            visit(&heights)?;
            rows.start = end;
        }
        Ok(())
    }
}
