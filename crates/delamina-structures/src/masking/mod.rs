//! From contours or a label map to a label map on a chosen grid.

mod contours;
mod grid;
mod labels;
mod masked;
mod options;

pub use self::masked::{Account, Masked};
pub use self::options::Masking;
use crate::{Source, StructureError};

impl Masking {
    /// Draws `source`.
    ///
    /// # Errors
    /// Nothing could be drawn.
    pub fn draw(&self, source: Source) -> Result<Masked, StructureError> {
        if self.like.is_some() && self.spacing.is_some() {
            return Err(self.refusal("give either {like} or {spacing}, not both"));
        }
        if self.axis.is_some_and(|axis| axis > 2 || !self.fill) {
            return Err(self.refusal("{axis} is for {fill}, and is 0, 1 or 2"));
        }
        let unmatched = source.unmatched();
        let mut masked = match source {
            Source::Contours(contents) => self.draw_contours(contents)?,
            Source::Labels { file, .. } => self.draw_labels(*file)?,
        };
        if let Some(like) = &self.like {
            masked.warnings.extend_from_slice(&like.warnings);
        }
        masked.errors.extend(unmatched);
        Ok(masked)
    }
}
