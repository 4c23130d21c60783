//! DICOM RT structure sets (PS3.3, sections C.8.8.5 and C.8.8.6), segmentations, and the grids of
//! scans.
//!
//! The crate `dicom-object` does not serve: it refuses a data set without meta information, and
//! gives nothing of a file that is cut short, where we name the structure and the contour. It would
//! also bring some forty crates.

mod charset;
mod colour;
mod elements;
mod frames;
mod image;
mod planes;
mod rle;
mod roi;
mod segmentation;
mod series;
mod stack;
mod tags;

pub(crate) use self::elements::is_marked;
use self::elements::{File, Set};
use self::roi::{Roi, structures};
pub(crate) use self::segmentation::{is_segmentation, read_grid, read_segmentation};
pub(crate) use self::series::read_series;
use crate::choice::choose;
use crate::error::{Problem, Result, if_built, refuse};
use crate::{PointFile, Space, limits};

/// The classes of a structure set, and of a DICOMDIR.
const STRUCTURE_SET: &[u8] = b"1.2.840.10008.5.1.4.1.1.481.3";
const DIRECTORY: &[u8] = b"1.2.840.10008.1.3.10";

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

/// One name is taken to mean one structure.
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
            "{count} structures are named {name:?}; choose one with --roi, from {first:?} to {last:?}"
        );
    }
    Ok(())
}

/// All the structures one by one, each after its name.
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

/// Whether the first bytes of a file say that it is an image, a dose or the like.
pub(crate) fn is_of_another_kind(head: &[u8]) -> bool {
    File::open(head).is_ok_and(|file| other_kind(&file.meta, &file.data_set().0).is_some())
}

/// Whether they say that it is a structure set.
pub(crate) fn is_structure_set(head: &[u8]) -> bool {
    let says_so = |file: File<'_>| file.data_set().0.value(tags::MODALITY) == b"RTSTRUCT";
    // A deflated data set cannot be read in part, but the meta information before it names its
    // class.
    File::open(head).is_ok_and(says_so)
        || memchr::memmem::find(&head[..head.len().min(512)], STRUCTURE_SET).is_some()
}

fn with_structures<T>(bytes: &[u8], read: impl Fn(&Set<'_>, &[Roi<'_>]) -> Result<T>) -> Result<T> {
    let file: File<'_> = if_built!("dicom", File::open(bytes))?;
    let (root, ended) = file.data_set();
    let has_contours = root.items(tags::ROI_CONTOURS).is_some();
    if let Some(kind) = other_kind(&file.meta, &root).filter(|_| !has_contours) {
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
            "it has no ROI Contour Sequence, so it is cut short or is no RT structure set with contours"
        );
    }
    read(&root, &rois)
}

/// What the file is, if it says that it is no structure set.
fn other_kind(meta: &Set<'_>, root: &Set<'_>) -> Option<String> {
    Some(
        match &*String::from_utf8_lossy(root.value(tags::MODALITY)) {
            _ if meta.value(tags::STORED_CLASS) == DIRECTORY => {
                "a DICOMDIR, which lists other files".to_owned()
            }
            "" | "RTSTRUCT" => return None,
            "RTDOSE" => "an RT dose".to_owned(),
            "RTPLAN" => "an RT plan".to_owned(),
            "SEG" => "a segmentation in voxels".to_owned(),
            "REG" => "a registration".to_owned(),
            image @ ("CT" | "MR" | "PT" | "NM" | "US" | "CR" | "DX" | "MG" | "XA" | "RTIMAGE") => {
                format!("an image ({image})")
            }
            other => format!("of the modality {other:?}"),
        },
    )
}

/// Names the structure and the contour in which the reading ended, if it ended in one.
fn place_fault(problem: Problem, rois: &[Roi<'_>]) -> Problem {
    let Some(roi) = rois.iter().rfind(|roi| !roi.drawings.is_empty()) else {
        return problem;
    };
    match (
        roi.drawings.iter().all(|drawing| drawing.is_whole),
        roi.contours().count(),
    ) {
        (true, _) => problem.at(format!("after structure {:?}", roi.name)),
        (false, 0) => problem.at(format!("structure {:?}", roi.name)),
        (false, contour) => problem.at(format!("structure {:?}, contour {contour}", roi.name)),
    }
}
