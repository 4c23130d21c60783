//! The points of many files, gathered on disk.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::PathBuf;

use crate::base::error::Result;
use crate::{Crs, Space};

/// How many points [`Cloud::for_each_block`] gives at once.
const BLOCK: usize = 1 << 13;

/// Points of two or three finite coordinates, numbered file after file, that need not fit in
/// memory.
#[derive(Debug)]
pub struct Cloud {
    /// The coordinates of a point.
    pub dimension: usize,
    /// How many points there are.
    pub count: u64,
    /// The least x and y, and the greatest.
    pub bounds: [[f64; 2]; 2],
    /// Whether all files declare that a third coordinate is only a height.
    pub is_planar: bool,
    /// The coordinate system.
    pub crs: Option<Crs>,
    /// The directions of the axes in a patient.
    pub space: Option<Space>,
    /// The columns of the first table that gave the coordinates.
    pub columns: Vec<String>,
    /// How many LiDAR points are marked as withheld. They are left out.
    pub withheld: usize,
    /// How many of the others are of each class, whether that was read or not.
    pub classes: BTreeMap<u8, usize>,
    /// What was left out or guessed.
    pub warnings: Vec<String>,
    /// One for each input, in order.
    pub(crate) parts: Vec<Part>,
    /// The coordinates, in a file for each thread that read some.
    pub(crate) stores: Vec<File>,
}

/// Where the points of one input are.
#[derive(Debug)]
pub(crate) struct Part {
    pub(crate) path: PathBuf,
    pub(crate) count: u64,
    /// Which of the cloud's stores holds them.
    pub(crate) store: usize,
    /// Their first byte in that store.
    pub(crate) start: u64,
}

impl Cloud {
    /// Gives the index of the first point of each block, and the block's coordinates, to `visit`.
    ///
    /// # Errors
    /// The disk cannot be read, or `visit` fails.
    pub fn for_each_block<E: From<io::Error>>(
        &self,
        mut visit: impl FnMut(u64, &[f64]) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        let mut block = Vec::new();
        let mut first = 0;
        for part in &self.parts {
            let mut store = &self.stores[part.store];
            store.seek(SeekFrom::Start(part.start))?;
            for done in (0..part.count).step_by(BLOCK) {
                let count = (part.count - done).min(BLOCK as u64) as usize;
                block.resize(count * self.dimension, 0.0);
                store.read_exact(bytemuck::cast_slice_mut(&mut block))?;
                visit(first + done, &block)?;
            }
            first += part.count;
        }
        Ok(())
    }

    /// Where the point at `index` came from, in words.
    pub fn place(&self, index: u64) -> String {
        let mut left = index;
        for part in &self.parts {
            if left < part.count {
                return format!("point {left} of {}", part.path.display());
            }
            left -= part.count;
        }
        format!("point {index}")
    }
}

/// Receives the points of a file batch by batch: their dimension, and their coordinates.
pub(crate) type Visit<'a> = &'a mut (dyn FnMut(usize, &[f64]) -> Result<()> + Send);
