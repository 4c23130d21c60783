//! What the caller can choose.

use geom_predicates::Point3;
use simplex_mesh::Control;

use surface_check::LARGEST;

use crate::piece::WantedCells;
use crate::{ContourError, Overlaps, Slices};

/// How a solid ends at its first and last plane, and at a gap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Caps {
    /// It goes on for half a spacing, so that its volume is near to area times spacing. A thin part
    /// that tapers goes on for less, so as to leave no needle or blade.
    #[default]
    Half,
    /// It stops at the plane.
    Flat,
    /// It stops at the plane, and the surface is left open there.
    Open,
    /// It closes in a dome that follows its taper.
    Round,
}

impl Caps {
    /// All of them.
    pub const ALL: &[Self] = &[Self::Half, Self::Flat, Self::Open, Self::Round];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Half => "half",
            Self::Flat => "flat",
            Self::Open => "open",
            Self::Round => "round",
        }
    }
}

/// The numbers in which the surface is to be stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Precision {
    /// `f64`.
    #[default]
    Double,
    /// `f32`, as in STL and glTF. Every coordinate is an `f32`, and no two points are equal.
    ///
    /// The solid is built on a grid of `f32`s where one is fine enough, and then keeps all its
    /// promises. Otherwise it is [rounded](crate::Repairs::rounded).
    Single,
}

impl Precision {
    /// The point nearest to `p` that this precision can store.
    pub(crate) fn round(self, p: Point3) -> Point3 {
        match self {
            Self::Double => p,
            Self::Single => p.map(|x| f64::from(x as f32)),
        }
    }
}

/// The options of a reconstruction.
///
/// ```
/// use contour_solid::{Caps, Reconstruction};
///
/// let rings = [0.0, 3.0].map(|z| [[0.0, 0.0, z], [2.0, 0.0, z], [0.0, 2.0, z]]);
/// let prism = Reconstruction::new().caps(Caps::Flat).with_cells().solid(&rings)?;
/// assert_eq!((prism.volume, prism.triangles.len(), prism.cells.len()), (6.0, 8, 3));
/// # Ok::<(), contour_solid::ContourError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reconstruction {
    pub(crate) caps: Caps,
    pub(crate) overlaps: Overlaps,
    pub(crate) precision: Precision,
    pub(crate) max_gap: Option<f64>,
    pub(crate) thickness: Option<f64>,
    pub(crate) spacing: Option<f64>,
    pub(crate) slices: Slices,
    pub(crate) snap: Option<f64>,
    pub(crate) min_volume: Option<f64>,
    pub(crate) with_cells: bool,
    pub(crate) control: Control,
}

impl Reconstruction {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses how the solid ends.
    pub fn caps(self, caps: Caps) -> Self {
        Self { caps, ..self }
    }

    /// Chooses what rings mean where they partly overlap.
    pub fn overlaps(self, overlaps: Overlaps) -> Self {
        Self { overlaps, ..self }
    }

    /// Chooses the numbers that the result must fit.
    pub fn precision(self, precision: Precision) -> Self {
        Self { precision, ..self }
    }

    /// Joins planes up to `distance` apart, and no others. By default one missing slice is bridged,
    /// and two are not.
    pub fn max_gap(self, distance: f64) -> Self {
        Self {
            max_gap: Some(distance),
            ..self
        }
    }

    /// Sets the thickness of a section that is joined to no other. The default is the spacing.
    pub fn thickness(self, thickness: f64) -> Self {
        Self {
            thickness: Some(thickness),
            ..self
        }
    }

    /// Gives the spacing of the images, for contours on too few planes to show it: one or two.
    ///
    /// [`spacing`](crate::spacing()) finds it from other structures on the same images.
    pub fn spacing(self, spacing: f64) -> Self {
        Self {
            spacing: Some(spacing),
            ..self
        }
    }

    /// Gives the slices of the whole file, by which gaps and the thickness of a lone section are
    /// then judged.
    pub fn slices(self, slices: Slices) -> Self {
        Self { slices, ..self }
    }

    /// Drops the parts, and fills the cavities, that enclose less than `volume`.
    pub fn min_volume(self, volume: f64) -> Self {
        Self {
            min_volume: Some(volume),
            ..self
        }
    }

    /// Lets a point move up to `distance` to lie exactly on its plane.
    ///
    /// The default is 1% of the spacing, or up to 10% if single rings are that far from flat.
    pub fn snap(self, distance: f64) -> Self {
        Self {
            snap: Some(distance),
            ..self
        }
    }

    /// Also returns the [tetrahedra](crate::Solid::cells) that fill the surface.
    pub fn with_cells(self) -> Self {
        Self {
            with_cells: true,
            ..self
        }
    }

    /// Sets a callback for progress, and a limit on the Delaunay cells of all slabs, inside the
    /// solid or not.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// [`thickness`](Self::thickness), unless one has been set.
    #[doc(hidden)]
    pub fn lone_thickness(self, thickness: f64) -> Self {
        Self {
            thickness: self.thickness.or(Some(thickness)),
            ..self
        }
    }

    /// Which cells the slabs and caps must keep. Empty ones are needed only to fill cavities.
    pub(crate) fn wanted_cells(&self) -> WantedCells {
        match (self.with_cells, self.min_volume) {
            (false, _) => WantedCells::None,
            (true, None) => WantedCells::Solid,
            (true, Some(_)) => WantedCells::All,
        }
    }

    /// Rejects an option that is outside its range.
    pub(crate) fn check(&self) -> Result<(), ContourError> {
        let ranges = [
            ("greatest gap", self.max_gap, 0.0..=f64::INFINITY),
            ("snapping distance", self.snap, 0.0..=LARGEST),
            ("thickness", self.thickness, f64::MIN_POSITIVE..=LARGEST),
            ("spacing", self.spacing, f64::MIN_POSITIVE..=LARGEST),
            (
                "declared spacing",
                self.slices.declared_spacing,
                f64::MIN_POSITIVE..=LARGEST,
            ),
            ("least volume", self.min_volume, 0.0..=f64::MAX),
        ];
        for (option, value, range) in ranges {
            if let Some(value) = value.filter(|value| !range.contains(value)) {
                return Err(ContourError::NotALength { option, value });
            }
        }
        Ok(())
    }
}
