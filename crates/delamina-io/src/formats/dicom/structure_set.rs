//! The contours of an RT structure set, as points.

use super::data_set::DataSet;
use super::file::File;
use super::kind::other_kind;
use super::roi::{Roi, structures};
use super::tags;
use crate::base::error::{Problem, Result, if_built, refuse};
use crate::base::limits;
use crate::data::choice::choose;
use crate::{PointFile, Space};

/// Every contour point of the structures that `wanted` means, or of all.
pub(crate) fn read(bytes: &[u8], wanted: Option<&str>) -> Result<PointFile> {
    with_structures(bytes, |_, rois| {
        let mut chosen: Vec<_> = rois.iter().collect();
        if let Some(wanted) = wanted {
            let names: Vec<_> = rois.iter().map(|roi| roi.name.as_str()).collect();
            chosen = choose(&names, wanted)?
                .into_iter()
                .map(|at| &rois[at])
                .collect();
            refuse_namesakes(&chosen)?;
        }

        let mut file = PointFile::for_contours();
        file.declared.space = Some(Space::Lps);
        for roi in chosen {
            roi.add_to(&mut file)?;
        }
        Ok(file)
    })
}

/// Refuses a choice of several structures of one name that have contours. A user who gives one name
/// expects one structure.
fn refuse_namesakes(chosen: &[&Roi<'_>]) -> Result<()> {
    let name = &chosen[0].name;
    let drawn = chosen
        .iter()
        .filter(|roi| roi.contours().next().is_some())
        .count();
    if drawn > 1 && chosen.iter().all(|roi| roi.name == *name) {
        let count = chosen.len();
        let first = format!("{name}#1");
        let last = format!("{name}#{count}");
        refuse!(
            "{count} structures are named {name:?}; choose one with --roi, from {first:?} to \
             {last:?}"
        );
    }
    Ok(())
}

/// The name of each structure, and its points unless it is malformed.
pub(crate) fn read_each(bytes: &[u8]) -> Result<Vec<(String, Result<PointFile>)>> {
    with_structures(bytes, |root, rois| {
        let alone = |roi: &Roi<'_>| {
            let mut file = PointFile {
                declared: roi.declared(root),
                ..PointFile::for_contours()
            };
            let read = roi.add_to(&mut file).and_then(|()| roi.check_types());
            (roi.name.clone(), read.map(|()| file))
        };
        Ok(rois.iter().map(alone).collect())
    })
}

/// Parses a structure set, and gives its data set and its structures to `read`.
fn with_structures<T>(
    bytes: &[u8],
    read: impl Fn(&DataSet<'_>, &[Roi<'_>]) -> Result<T>,
) -> Result<T> {
    let file: File<'_> = if_built!("dicom", File::open(bytes))?;
    let (root, ended) = file.data_set();
    let has_contours = root.items(tags::ROI_CONTOURS).is_some();
    if !has_contours && let Some(kind) = other_kind(&file.meta, &root) {
        refuse!(
            "this is {kind}, not an RT structure set; look for a file of the modality RTSTRUCT"
        );
    }
    for tag in [tags::ROIS, tags::ROI_CONTOURS] {
        limits::check_structures(root.items(tag).unwrap_or_default().len() as u64)?;
    }

    let rois = structures(&root);
    ended.map_err(|problem| place_fault(problem, &rois))?;
    if !has_contours {
        refuse!(
            "it has no ROI Contour Sequence, so it is cut short or is no RT structure set with \
             contours"
        );
    }
    read(&root, &rois)
}

/// Names the structure and the contour in which the reading ended, if it ended in one.
fn place_fault(problem: Problem, rois: &[Roi<'_>]) -> Problem {
    let Some(roi) = rois.iter().rfind(|roi| !roi.contour_items.is_empty()) else {
        return problem;
    };

    let name = &roi.name;
    if roi.contour_items.iter().all(|item| item.is_whole) {
        return problem.at(format!("after structure {name:?}"));
    }
    match roi.contours().count() {
        0 => problem.at(format!("structure {name:?}")),
        contour => problem.at(format!("structure {name:?}, contour {contour}")),
    }
}
