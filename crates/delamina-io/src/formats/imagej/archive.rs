//! The zip archive in which the ROI Manager saves a set, with an entry for each region.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::roi::Roi;
use crate::base::contained::contained;
use crate::base::error::{Problem, Result, refuse};
use crate::base::limits::{self, Expansion};

pub(super) fn read(file: &[u8]) -> Result<Vec<Roi>> {
    let archive = contained(|| ZipArchive::new(Cursor::new(file)))?;
    let mut archive =
        archive.map_err(|error| Problem::from(error).at("not a whole zip archive"))?;

    let mut rois = Vec::new();
    let mut expanded = 0u64;
    let mut points = 0;
    for index in 0..archive.len() {
        let Some(name) = contained(|| archive.name_for_index(index)?.ok().map(String::from))?
        else {
            refuse!("the name of entry {} is damaged", index + 1);
        };
        let Some(stem) = region_name(&name) else {
            continue;
        };

        let unpack = || -> Result<Vec<u8>> {
            let entry = archive.by_index(index)?;
            let size = entry.size();
            expanded = expanded.saturating_add(size);
            Expansion::of(file).check(expanded)?;

            // Asking for one byte more brings the reader to the end, where it tests the checksum.
            let mut bytes = Vec::new();
            entry.take(size + 1).read_to_end(&mut bytes)?;
            Ok(bytes)
        };
        let roi = contained(unpack)
            .flatten()
            .and_then(|bytes| Roi::parse(&bytes, stem));
        let roi = roi.map_err(|problem| problem.at(format!("entry {name:?}")))?;

        for path in &roi.paths {
            points += path.points.len() as u64;
        }
        limits::check_points(points)?;
        rois.push(roi);
    }
    if rois.is_empty() {
        refuse!("this archive has no .roi files, so it is no set of ImageJ's regions");
    }
    Ok(rois)
}

/// The stem of an `entry` that is a region. macOS adds a hidden entry with the same extension for
/// each.
fn region_name(entry: &str) -> Option<&str> {
    let name = entry.rsplit(['/', '\\']).next()?;
    let (stem, extension) = name.rsplit_once('.')?;
    (extension.eq_ignore_ascii_case("roi") && !name.starts_with("._")).then_some(stem)
}
