//! The shelling's cells, gathered with their neighbours.

use simplex_mesh::{BuildError, Control, Mesh, RIM};

use crate::Shelling;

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
        assert!(!shelling.has_begun(), "a mesh needs the shelling from its first cell");
        Self { shelling, mesh: Mesh::default(), control: control.for_mesh() }
    }

    /// Grows to `cells` cells, and says whether the shelling ended first.
    ///
    /// # Errors
    /// The control ended the build, or the memory is full.
    pub fn grow_to(&mut self, cells: u64) -> Result<bool, BuildError> {
        let Mesh { cells: held, neighbours, .. } = &mut self.mesh;
        for number in held.len() as u64..cells {
            let Some((cell, covered)) = self.shelling.step() else { return Ok(true) };
            self.control.tick(number + 1)?;
            held.try_reserve(1).and(neighbours.try_reserve(1)).map_err(|_| BuildError::OutOfMemory)?;
            covered
                .iter()
                .flatten()
                .for_each(|&slot| neighbours.as_flattened_mut()[slot as usize] = number as u32);
            held.push(cell);
            neighbours.push(covered.map(|slot| slot.map_or(RIM, |slot| slot >> 2)));
        }
        Ok(false)
    }

    /// The whole mesh, with its cells in the order of the shelling.
    ///
    /// # Errors
    /// Those of [`PartialMesh::grow_to`].
    pub fn finish(mut self) -> Result<Mesh, BuildError> {
        self.grow_to(u64::MAX)?;
        (self.mesh.duplicates, self.mesh.dimension, self.mesh.work) = self.shelling.summary();
        Ok(self.mesh)
    }
}
