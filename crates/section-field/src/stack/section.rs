//! One section of a stack, in the form that the field reads.

use contour_solid::regions::Profile;
use geom_predicates::Point2;

use super::distance::Distances;
use crate::polygon::BandedPolygon;

/// The places of the two caps in [`RasterSection::ends`].
pub(super) const BELOW: usize = 0;
pub(super) const ABOVE: usize = 1;

pub(super) struct RasterSection {
    /// In pixels, with the region to their left.
    pub(super) rings: Vec<Vec<Point2>>,
    /// The region, in the coordinates of the axes. It gives the exact sign near the rings.
    pub(super) polygon: BandedPolygon,
    pub(super) distances: Distances,
    /// The cap below it and the cap above it, on each side where it has no slab.
    pub(super) ends: [Option<RasterCap>; 2],
}

/// The cap on one side of a section.
pub(super) struct RasterCap {
    /// One for each ring.
    pub(super) profiles: Vec<Profile>,
    /// The ring that is nearest to each pixel. It is empty if the region has only one part.
    pub(super) nearest_rings: Vec<u32>,
    /// How far the cap moves sideways over a unit of height.
    pub(super) lean: Point2,
}

impl RasterCap {
    /// The profile that holds at a pixel of the section's raster.
    pub(super) fn profile_at(&self, pixel: usize) -> Profile {
        let ring = self.nearest_rings.get(pixel).copied().unwrap_or(0);
        self.profiles[ring as usize]
    }
}
