//! What is kept of a region for its next change, and the choice between an edit and a build.

use std::borrow::Cow;

use super::editor::{Editor, is_small_change};
use crate::build::Job;
use crate::{Algorithm, Region, RegionError, RegionMesh};

/// A region of fewer points is built as fast as it is edited.
const WORTH_EDITING: usize = 64;

/// What a region keeps from its last triangulation.
#[derive(Clone, Debug, Default)]
pub(super) struct Past<const D: usize> {
    /// The mesh that a change has outdated.
    pub(super) mesh: Option<RegionMesh<D>>,
    /// The editor that gave the region's last mesh, if one did.
    editor: Option<Box<Editor<D>>>,
    /// The number of small changes since there was an editor. A failed attempt at making one costs
    /// a few builds, so it is made only at the first change, the second, the fourth, and so on.
    small_changes: u64,
}

impl<const D: usize> Past<D> {
    /// The mesh of `region`, by an edit if possible, and what to keep for the next change.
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

        let past = Self {
            editor: Some(Box::new(editor)),
            ..Self::default()
        };
        Ok((mesh, past))
    }

    /// Uses up the old mesh and editor, and returns those of `region` unless it must be built anew.
    fn edit(&mut self, region: &Region<D>, job: Job<'_>) -> Option<(Editor<D>, RegionMesh<D>)> {
        let editor = self.editor.take();
        let old = self.mesh.take()?;
        let was_cut = old.added > 0 || !old.splits.is_empty() || old.joint;
        let may_insert = job.options.algorithm != Algorithm::Hierarchical;
        if was_cut || !may_insert || region.points.len() < WORTH_EDITING {
            return None;
        }
        // If the region is invalid, the build that follows reports why.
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
