//! ImageJ's regions of interest: one in a `.roi` file, or the ROI Manager's set of them in a zip
//! archive.
//!
//! No crate serves, since a set's slices, names and groups decide its structures. Coordinates are
//! pixels, with their centres at whole numbers, and z is the slice from 0.

#[cfg(feature = "imagej")]
mod archive;
mod curves;
mod outline;
mod roi;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use self::roi::{MAGIC, Roi};
use crate::base::error::{Result, if_built};
use crate::base::limits;
use crate::data::drawing::Drawing;
use crate::{Declared, PointFile};

/// How a zip archive starts.
const ZIP_MAGIC: &[u8] = b"PK\x03\x04";

/// Whether `head` starts a region, or an archive that names one among its first entries.
pub(crate) fn is_marked(head: &[u8]) -> bool {
    let start = head[..head.len().min(1 << 10)].to_ascii_lowercase();
    head.starts_with(MAGIC)
        || (head.starts_with(ZIP_MAGIC) && memchr::memmem::find(&start, b".roi").is_some())
}

/// Each structure by itself. `stem` is the name of the file.
pub(crate) fn read(bytes: &[u8], stem: &str) -> Result<Vec<PointFile>> {
    let rois: Vec<Roi> = if bytes.starts_with(ZIP_MAGIC) {
        if_built!("imagej", archive::read(bytes))?
    } else {
        vec![Roi::parse(bytes, stem)?]
    };

    // Names that all differ are those of single outlines, and not of structures.
    let given: Vec<_> = rois.iter().filter_map(Roi::given_name).collect();
    let are_named = FxHashSet::from_iter(&given).len() < given.len();

    let mut members: IndexMap<String, Vec<&Roi>> = IndexMap::new();
    for roi in &rois {
        let name = match roi.given_name() {
            Some(name) if are_named => name.to_owned(),
            _ if roi.group > 0 => format!("group {}", roi.group),
            _ => stem.to_owned(),
        };
        members.entry(name).or_default().push(roi);
    }
    limits::check_structures(members.len() as u64)?;
    Ok(members
        .into_iter()
        .map(|(name, rois)| structure(name, &rois))
        .collect())
}

fn structure(name: String, rois: &[&Roi]) -> PointFile {
    let warnings = doubts(rois)
        .into_iter()
        .map(|doubt| format!("structure {name:?}: {doubt}"))
        .collect();
    let colour = rois.iter().find_map(|roi| roi.colour);
    let declared = Declared {
        spacing: Some(1.0),
        is_in_voxels: true,
        ..Declared::default()
    };

    let mut drawing = Drawing::new(name, colour, declared);
    for roi in rois {
        let z = f64::from(roi.slice.unwrap_or(0));
        for path in &roi.paths {
            let points: Vec<_> = path.points.iter().map(|&[x, y]| [x, y, z]).collect();
            drawing.add(&points, path.is_closed);
        }
    }
    PointFile {
        warnings,
        ..drawing.finish()
    }
}

/// What is guessed or lost when `rois` become one structure.
fn doubts(rois: &[&Roi]) -> Vec<String> {
    let mut doubts = Vec::new();
    if let Some(roi) = rois.iter().find(|roi| roi.slice.is_none()) {
        doubts.push(format!(
            "regions that name no slice, such as {:?}, are put on the first",
            roi.name
        ));
    }

    if let Some(roi) = rois.iter().find(|roi| roi.is_spline) {
        doubts.push(format!(
            "splines, such as {:?}, are read as the polygons of their nodes",
            roi.name
        ));
    }
    if rois.iter().any(|roi| roi.time != rois[0].time) {
        doubts.push("its regions are of several time frames, which are taken together".to_owned());
    }
    doubts
}
