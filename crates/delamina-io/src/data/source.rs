//! A loaded file, as a reader of points or shapes gets it.

use std::borrow::Cow;

use crate::Selection;
use crate::base::paths;
use crate::bytes::input::Input;

/// For messages: the formats from which points are read.
pub(crate) const POINT_FORMATS: &str = "tables, .npy, .las, .laz, .tif, .node, .poly, .json, \
    .geojson, .wkt, .shp, .fgb, .vtp, DICOM structure sets, IMOD models, ImageJ's regions, and \
    the meshes .npz, .vtu, .ele, .ply, .obj, .stl and .glb";
/// For messages: the formats from which contours are read.
pub(crate) const CONTOUR_FORMATS: &str = "DICOM structure sets, .vtp, IMOD models, ImageJ's \
    regions, maps of polygons with heights, and tables with a `contour` column";

/// The bytes of a file of points or shapes.
pub(crate) struct Source<'a> {
    pub(crate) input: Input<'a>,
    /// The format that was selected, or else the extension of the path.
    pub(crate) extension: String,
    pub(crate) selection: &'a Selection,
    pub(crate) bytes: Cow<'a, [u8]>,
}

impl Source<'_> {
    /// The file's name without its extension.
    pub(crate) fn stem(&self) -> String {
        let name = self.input.name();
        if paths::is_standard(name) {
            return "input".to_owned();
        }
        let stem = name.file_stem().unwrap_or_default();
        stem.to_string_lossy().into_owned()
    }
}
