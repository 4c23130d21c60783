//! The options that say what contours mean, as a front end was given them.

use contour_solid::{Caps, Overlaps, Reconstruction};

/// The options of a [`Reconstruction`], each of which may not have been given.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[expect(missing_docs, reason = "they are documented there")]
pub struct Rules {
    pub caps: Option<Caps>,
    pub overlaps: Option<Overlaps>,
    pub max_gap: Option<f64>,
    pub thickness: Option<f64>,
    pub snap: Option<f64>,
}

impl Rules {
    /// The options, with the defaults for those that were not given.
    pub fn options(&self) -> Reconstruction {
        let mut options = Reconstruction::new()
            .caps(self.caps.unwrap_or_default())
            .overlaps(self.overlaps.unwrap_or_default());
        if let Some(distance) = self.max_gap {
            options = options.max_gap(distance);
        }
        if let Some(thickness) = self.thickness {
            options = options.thickness(thickness);
        }
        if let Some(distance) = self.snap {
            options = options.snap(distance);
        }
        options
    }
}
