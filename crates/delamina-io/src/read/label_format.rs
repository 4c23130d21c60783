//! Which files are label maps, by their names and by their first bytes.

use std::path::Path;

use crate::Selection;
use crate::base::error::{Result, refuse};
use crate::base::paths::{self, whole_extension};
#[cfg(any(feature = "nifti", feature = "nrrd"))]
use crate::bytes::gzip;
use crate::bytes::stream;
use crate::formats::dicom;
use crate::formats::numpy::npy;

/// The formats from which label maps are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LabelFormat {
    Nifti,
    Nrrd,
    Dicom,
    Npy,
}

impl LabelFormat {
    /// The format that the extension of `path` names, or the `chosen` one, if it holds nothing but
    /// voxels.
    pub(super) fn named(path: &Path, chosen: Option<&str>) -> Option<Self> {
        match whole_extension(path, chosen).as_str() {
            "nii" | "nii.gz" => Some(Self::Nifti),
            "nrrd" | "nhdr" | "seg.nrrd" | "seg.nhdr" => Some(Self::Nrrd),
            // As the extension of a file, it is also that of some tables.
            "seg" if chosen.is_some() => Some(Self::Dicom),
            _ => None,
        }
    }

    /// The format whose mark is in `head`. DICOM and NumPy's arrays may still hold something other
    /// than voxels.
    pub(super) fn marked(head: &[u8]) -> Option<Self> {
        match head {
            _ if is_nifti(head) => Some(Self::Nifti),
            #[cfg(feature = "nifti")]
            _ if is_nifti(&gzip::start_of(head)) => Some(Self::Nifti),
            _ if head.starts_with(b"NRRD000") => Some(Self::Nrrd),
            _ if head.starts_with(npy::MAGIC) => Some(Self::Npy),
            _ if dicom::is_marked(head) => Some(Self::Dicom),
            _ => None,
        }
    }

    /// The format of the file that starts with `head`, if that is a label map.
    fn of_label_map(head: &[u8]) -> Option<Self> {
        Self::marked(head).filter(|format| match format {
            Self::Nifti | Self::Nrrd => true,
            Self::Dicom => dicom::is_segmentation(head),
            Self::Npy => npy::declared_shape(head).is_some_and(|shape| shape.len() == 3),
        })
    }

    fn refuse(self) -> Result<()> {
        let kind = match self {
            Self::Nifti => "NIfTI",
            Self::Nrrd => "NRRD",
            Self::Dicom => "a DICOM segmentation",
            Self::Npy => "an array of three dimensions",
        };
        refuse!(
            "this is a label map ({kind}), which has voxels and no points; it is read by `info`, \
             `mask` and `reconstruct`"
        )
    }
}

/// Both versions start with the size of their header, in either byte order, and have a mark.
fn is_nifti(head: &[u8]) -> bool {
    let has = |size: u32, mark_at: usize, version: u8| {
        let is_sized =
            head.starts_with(&size.to_le_bytes()) || head.starts_with(&size.to_be_bytes());
        // `+` says that the voxels follow, and `i` that they are in another file.
        let marks = [[b'n', b'+', version, 0], [b'n', b'i', version, 0]];
        let mark = head.get(mark_at..mark_at + 4).unwrap_or_default();
        is_sized && marks.iter().any(|known| known == mark)
    };
    has(348, 344, b'1') || has(540, 4, b'2')
}

/// Whether `path` is meant to be a label map, by its extension, the format of `selection`, or its
/// first bytes.
///
/// A damaged label map counts. Standard input and pipes are not looked into, since what is read of
/// them is gone.
pub fn is_label_map(path: &Path, selection: &Selection) -> bool {
    let chosen = selection.format.as_deref();
    if LabelFormat::named(path, chosen).is_some() {
        return true;
    }
    let may_be_one =
        chosen.is_none() || matches!(&*whole_extension(path, chosen), "npy" | "dcm" | "dicom");
    if !may_be_one || paths::is_standard(path) || !path.is_file() {
        return false;
    }

    let mut head = Vec::new();
    let is_read = stream::read_head(path, &mut head).is_ok();
    is_read && LabelFormat::of_label_map(&head).is_some()
}

/// For the readers of points: refuses a label map that is known by its extension, or by the
/// `chosen` format.
pub(super) fn refuse_by_name(path: &Path, chosen: Option<&str>) -> Result<()> {
    LabelFormat::named(path, chosen).map_or(Ok(()), LabelFormat::refuse)
}

/// For the readers of points: refuses a label map that is known by its first bytes.
pub(super) fn refuse_by_contents(head: &[u8]) -> Result<()> {
    LabelFormat::of_label_map(head).map_or(Ok(()), LabelFormat::refuse)
}
