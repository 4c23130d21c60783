//! What is kept of a region for its next change, and the choice between an edit and a build.

use std::borrow::Cow;

use super::editor::{Editor, is_small_change};
use crate::build::Job;
use crate::{Algorithm, Region, RegionError, RegionMesh};

/// A region of fewer points is built as fast as it is edited.
const WORTH_EDITING: usize = 64;

#[derive(Clone, Debug, Default)]
pub(super) struct Past<const D: usize> {
    /// The mesh that a change has outdated.
    pub(super) mesh: Option<RegionMesh<D>>,
    /// What gave the region's own last mesh, if an editor did.
    editor: Option<Box<Editor<D>>>,
    /// The small changes since there was an editor. Making one costs a few builds if it fails, so
    /// only the first change tries, the second, the fourth, and so on.
    small_changes: u64,
}

impl<const D: usize> Past<D> {
    /// The mesh of `region`, by an edit where that can be, and what to keep.
    pub(super) fn renew(
        mut self,
        region: Cow<'_, Region<D>>,
        job: Job<'_>,
    ) -> Result<(RegionMesh<D>, Self), RegionError> {
        let Some((editor, mesh)) = self.edit(&region, job) else {
            return Ok((job.mesh(region)?, self));
        };
        job.admit(mesh.cells.len())?;
        job.watch.report().map_err(RegionError::ended)?;
        Ok((
            mesh,
            Self {
                editor: Some(Box::new(editor)),
                ..Self::default()
            },
        ))
    }

    /// Takes the old mesh and the editor, and gives those of `region` if it can.
    fn edit(&mut self, region: &Region<D>, job: Job<'_>) -> Option<(Editor<D>, RegionMesh<D>)> {
        let editor = self.editor.take();
        let old = self
            .mesh
            .take()
            .filter(|old| old.added == 0 && old.splits.is_empty() && !old.joint)?;
        if job.options.algorithm == Algorithm::Hierarchical || region.points.len() < WORTH_EDITING {
            return None;
        }
        // The build that follows words the error.
        region.check().ok()?;
        if let Some(editor) = editor {
            return editor.edit(region, old);
        }
        if !is_small_change(&old.points, &region.points) {
            return None;
        }
        self.small_changes += 1;
        if self.small_changes.is_power_of_two() {
            Editor::new(region, job.watch)
        } else {
            None
        }
    }
}
