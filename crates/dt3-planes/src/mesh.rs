//! The shelling's cells, gathered with their neighbours.

use simplex_mesh::{BuildError, Control, Mesh, RIM, Sink, Streamed};

use crate::shelling::{Shelled, Shelling};

/// A mesh that grows by shelling, as far at a time as its owner likes.
#[derive(Debug)]
pub struct PartialMesh<'a> {
    shelling: Shelling<'a>,
    mesh: Mesh,
    control: Control,
}

impl Shelling<'_> {
    /// Gathers the cells with their neighbours.
    ///
    /// # Errors
    /// `control` ended the build, or the cells do not fit in memory.
    ///
    /// # Panics
    /// If a cell has already been taken from the iterator.
    pub fn mesh(self, control: &Control) -> Result<Mesh, BuildError> {
        PartialMesh::new(self, control).finish()
    }
}

impl<'a> PartialMesh<'a> {
    /// The empty mesh, to be grown by `shelling`.
    ///
    /// # Panics
    /// If cells have already been taken from `shelling`.
    pub fn new(shelling: Shelling<'a>, control: &Control) -> Self {
        assert!(
            !shelling.has_begun(),
            "a mesh needs the shelling from its first cell"
        );
        Self {
            shelling,
            mesh: Mesh::default(),
            control: control.for_mesh(),
        }
    }

    /// How many cells there are so far.
    pub fn cell_count(&self) -> usize {
        self.mesh.cells.len()
    }

    /// The shelling's tests so far.
    pub fn work(&self) -> u64 {
        self.shelling.work()
    }

    /// Grows until the shelling's work is `work` or there are `cells` cells, and says whether it
    /// ended first.
    ///
    /// # Errors
    /// The control ended the build, or the memory is full.
    pub fn grow(&mut self, work: u64, cells: u64) -> Result<bool, BuildError> {
        if !self.shelling.prepare(work, &self.control)? {
            return Ok(false);
        }
        for number in self.cell_count() as u64..cells {
            if self.shelling.work() > work {
                break;
            }
            let Some(cell) = self.shelling.step() else {
                return Ok(true);
            };
            self.control.tick(number + 1)?;
            self.push(cell)?;
        }
        Ok(false)
    }

    /// Adds `cell` to the mesh, as the neighbour of the cells whose facets it covers.
    #[inline]
    fn push(&mut self, Shelled { corners, covered }: Shelled) -> Result<(), BuildError> {
        let Mesh {
            cells, neighbours, ..
        } = &mut self.mesh;
        let out_of_memory = |_| BuildError::OutOfMemory;
        cells.try_reserve(1).map_err(out_of_memory)?;
        neighbours.try_reserve(1).map_err(out_of_memory)?;

        let number = cells.len() as u32;
        for slot in covered.into_iter().flatten() {
            neighbours.as_flattened_mut()[slot as usize] = number;
        }
        // A facet that covers nothing is on the rim, until a later cell covers it.
        let cell_behind = |slot: Option<u32>| slot.map_or(RIM, |slot| slot / 4);
        cells.push(corners);
        neighbours.push(covered.map(cell_behind));
        Ok(())
    }

    /// The whole mesh, with its cells in the order of the shelling.
    ///
    /// # Errors
    /// Those of [`PartialMesh::grow`].
    pub fn finish(mut self) -> Result<Mesh, BuildError> {
        self.grow(u64::MAX, u64::MAX)?;
        let summary = self.shelling.summary();
        self.mesh.duplicates = summary.duplicates;
        self.mesh.dimension = summary.dimension;
        self.mesh.work = summary.work;
        Ok(self.mesh)
    }

    /// Hands `sink` the cells so far, and then the rest as they are found.
    ///
    /// # Errors
    /// `control` or the sink ended the build.
    pub fn stream(self, control: &Control, mut sink: impl Sink) -> Result<Streamed, BuildError> {
        let Self { shelling, mesh, .. } = self;
        let mut streamed = Streamed::default();
        streamed.emit_all(mesh, control, &mut sink)?;
        shelling.stream_after(streamed, control, sink)
    }
}
