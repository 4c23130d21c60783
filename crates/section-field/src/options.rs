//! What the caller can choose, and the ways to a field.

use contour_solid::regions::{Bridging, Regions, regions};
use contour_solid::{ContourError, Control, Reconstruction};
use geom_predicates::Point3;
use label_map::LabelMap;

use crate::{Field, FieldError, Materials, voxels};

/// The options of a field.
///
/// ```
/// use section_field::{Caps, Interpolation, Reconstruction};
///
/// let rings = [0.0, 8.0].map(|z| [[0.0, 0.0, z], [8.0, 0.0, z], [8.0, 8.0, z], [0.0, 8.0, z]]);
/// let options = Interpolation::new().sections(Reconstruction::new().caps(Caps::Flat));
/// let cube = options.smoothing(1.0).field(&rings)?;
/// assert!(cube.value([4.0, 4.0, 7.5]) < 0.0);
/// assert!(cube.value([0.05, 0.05, 0.05]) > 0.0);
/// # Ok::<(), section_field::FieldError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Interpolation {
    pub(crate) sections: Option<Reconstruction>,
    smoothing: f64,
    bridging: Bridging,
    pub(crate) control: Control,
}

impl Interpolation {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the rules for planes, overlaps, gaps and ends from the options of a reconstruction.
    ///
    /// Open ends count as flat. Its precision, least volume and control play no part.
    pub fn sections(self, options: Reconstruction) -> Self {
        Self {
            sections: Some(options),
            ..self
        }
    }

    /// Smooths away what is smaller than about `length`, and keeps the volume. The default of 0
    /// turns that off.
    pub fn smoothing(self, length: f64) -> Self {
        Self {
            smoothing: length,
            ..self
        }
    }

    /// Also bridges the gaps between contours that [`fill`](Self::fill) would.
    #[doc(hidden)]
    pub fn bridging_short_gaps(self) -> Self {
        Self {
            bridging: Bridging::AlsoShort,
            ..self
        }
    }

    /// Sets a callback for progress, which may stop the work.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// The field of one structure, from its closed contours. In each plane, inside means inside an
    /// odd number of them.
    ///
    /// # Errors
    /// The error names the option or the ring at fault.
    pub fn field(&self, rings: &[impl AsRef<[Point3]>]) -> Result<Field, FieldError> {
        self.check()?;
        let options = self.sections.clone().unwrap_or_default();
        let field = match regions(rings, &options, self.bridging)? {
            Regions::Stacked(stacked) => Field::of_stack(&stacked, &self.control)?,
            Regions::Swept(swept) => Field::of_sweep(&swept, &self.control)?,
        };
        self.smooth(field)
    }

    /// Smooths a `field` that has not been yet.
    ///
    /// # Errors
    /// The smoothing is no length, or the work was stopped.
    #[doc(hidden)]
    pub fn smooth(&self, field: Field) -> Result<Field, FieldError> {
        self.check()?;
        if self.smoothing > 0.0 {
            field.smoothed(self.smoothing, &self.control)
        } else {
            Ok(field)
        }
    }

    /// The field of each segment of `map`, in its order. Unsmoothed, the centre of each voxel has
    /// that voxel's material.
    ///
    /// An empty slice stays empty, unless the map is [filled](Self::fill) first.
    ///
    /// # Errors
    /// The smoothing is no length, or the work was stopped.
    pub fn materials(&self, map: &LabelMap) -> Result<Materials, FieldError> {
        self.check()?;
        let thinner = voxels::with_thin_slices(map, &self.control.for_part())?;
        let fine = thinner.as_ref().unwrap_or(map);

        let part = self.control.for_part();
        let fields = work_share::map(fine.segments.iter().enumerate(), |(at, segment)| {
            let progress = at as f64 / map.segments.len() as f64;
            self.control.report(0, Some(progress))?;
            let volume = map.segments[at].mask.count() as f64 * map.grid.voxel_volume();
            Field::of_voxels(&fine.grid, &segment.mask, volume, self.smoothing, &part)
        });
        let mut materials = Materials::new(fields.into_iter().collect::<Result<_, _>>()?);

        // The union of the labels tells a seam between them from a narrow gap.
        if map.segments.len() > 1 {
            let volume = map.union().count() as f64 * map.grid.voxel_volume();
            let union = Field::of_voxels(&fine.grid, &fine.union(), volume, self.smoothing, &part)?;
            materials.union = Some(union);
        }
        Ok(materials)
    }

    fn check(&self) -> Result<(), ContourError> {
        if (0.0..=f64::MAX).contains(&self.smoothing) {
            return Ok(());
        }
        Err(ContourError::NotALength {
            option: "smoothing",
            value: self.smoothing,
        })
    }
}
