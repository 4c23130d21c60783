//! What kind of object a DICOM file holds: a structure set, an image, a dose, and so on.

use super::data_set::DataSet;
use super::file::File;
use super::tags;

/// The classes of a structure set, and of a DICOMDIR.
const STRUCTURE_SET: &[u8] = b"1.2.840.10008.5.1.4.1.1.481.3";

const DIRECTORY: &[u8] = b"1.2.840.10008.1.3.10";

/// Whether the first bytes of a file say that it is an image, a dose or the like.
pub(crate) fn is_of_another_kind(head: &[u8]) -> bool {
    File::open(head).is_ok_and(|file| other_kind(&file.meta, &file.data_set().0).is_some())
}

/// Whether the first bytes of a file say that it is a structure set.
pub(crate) fn is_structure_set(head: &[u8]) -> bool {
    let says_so = |file: File<'_>| file.data_set().0.value(tags::MODALITY) == b"RTSTRUCT";
    // A deflated data set cannot be read in part, but the meta information before it names its
    // class.
    File::open(head).is_ok_and(says_so)
        || memchr::memmem::find(&head[..head.len().min(512)], STRUCTURE_SET).is_some()
}

/// What the file is, if it says that it is no structure set.
pub(super) fn other_kind(meta: &DataSet<'_>, root: &DataSet<'_>) -> Option<String> {
    if meta.value(tags::STORED_CLASS) == DIRECTORY {
        return Some("a DICOMDIR, which lists other files".to_owned());
    }

    let modality = String::from_utf8_lossy(root.value(tags::MODALITY));
    Some(match &*modality {
        "" | "RTSTRUCT" => return None,
        "RTDOSE" => "an RT dose".to_owned(),
        "RTPLAN" => "an RT plan".to_owned(),
        "SEG" => "a segmentation in voxels".to_owned(),
        "REG" => "a registration".to_owned(),
        "CT" | "MR" | "PT" | "NM" | "US" | "CR" | "DX" | "MG" | "XA" | "RTIMAGE" => {
            format!("an image ({modality})")
        }
        other => format!("of the modality {other:?}"),
    })
}
