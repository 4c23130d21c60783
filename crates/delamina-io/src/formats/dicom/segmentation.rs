//! DICOM segmentations (PS3.3, sections A.51 and C.8.20).

use std::collections::BTreeMap;

use label_map::{Mask, Run, Segment};

use super::elements::{File, Set};
use super::frames::Frames;
use super::image::Header;
use super::kind::other_kind;
use super::planes::Groups;
use super::roi::LONGEST_NAME;
use super::stack::Stack;
use super::{charset, colour, planes, tags};
use crate::base::error::{Result, refuse};
use crate::bytes::stream::Stream;
use crate::{GridFile, LabelFile};

/// The classes of a segmentation, and of one that is a label map.
const CLASSES: [&[u8]; 2] = [
    b"1.2.840.10008.5.1.4.1.1.66.4",
    b"1.2.840.10008.5.1.4.1.1.66.7",
];

/// What the pixels mean.
#[derive(Clone, Copy)]
enum Kind {
    /// A frame is of one segment, which has the pixels of at least this value.
    Threshold(u16),
    /// A pixel is the number of its segment, unless it is 0 or this `padding`.
    Labels { padding: u16 },
}

/// Whether the first bytes of a file say that it is a segmentation.
pub(crate) fn is_segmentation(head: &[u8]) -> bool {
    let Ok(file) = File::as_stored(head) else {
        return false;
    };
    let (root, _) = file.data_set();
    let says_so = CLASSES.contains(&file.meta.value(tags::STORED_CLASS))
        || root.value(tags::MODALITY) == b"SEG";
    says_so && root.items(tags::ROI_CONTOURS).is_none()
}

pub(crate) fn read_segmentation(stream: Stream<'_>) -> Result<LabelFile> {
    let (header, pixels) = Header::read(stream)?;
    let root = header.data_set();
    refuse_other_kinds(&root)?;
    let Some(pixels) = pixels? else {
        refuse!("it has no pixels, so it is cut short or is no segmentation")
    };
    let groups = frame_groups(&root)?;
    let mut warnings = Vec::new();
    let Stack { grid, slices } = Stack::of(&groups, &mut warnings)?;
    let kind = kind(&root, &mut warnings)?;

    let [width, height, _] = grid.size();
    let [bits] = root.shorts(tags::BITS_ALLOCATED).unwrap_or_default();
    let mut frames = Frames::new(&header, pixels, [width, height, groups.len()], bits)?;
    let mut runs = BTreeMap::new();
    for (at, (groups, slice)) in groups.into_iter().zip(slices).enumerate() {
        let added = frames
            .advance()
            .and_then(|()| add_frame(&frames, groups, kind, [height, slice], &mut runs));
        added.map_err(|problem| problem.at(format!("frame {}", at + 1)))?;
    }
    Ok(GridFile {
        grid,
        frame: planes::frame(&root),
        warnings,
    }
    .with_segments(segments(&root, runs)))
}

/// The grid of a segmentation, or of another image that has all its frames in one file.
pub(crate) fn read_grid(stream: Stream<'_>) -> Result<GridFile> {
    let (header, pixels) = Header::read(stream)?;
    let root = header.data_set();
    pixels?;
    if root.items(tags::FRAME_GROUPS).is_none() && root.value(tags::MODALITY) != b"SEG" {
        let kind = other_kind(&Set::default(), &root).unwrap_or_else(|| "no image".to_owned());
        refuse!(
            "this one DICOM file is {kind}; name the folder of a scan's slices, or a segmentation"
        );
    }
    let mut warnings = Vec::new();
    let Stack { grid, .. } = Stack::of(&frame_groups(&root)?, &mut warnings)?;
    Ok(GridFile {
        grid,
        frame: planes::frame(&root),
        warnings,
    })
}

fn refuse_other_kinds(root: &Set<'_>) -> Result<()> {
    match root.value(tags::MODALITY) {
        b"SEG" => Ok(()),
        b"RTSTRUCT" => {
            refuse!("this is an RT structure set, which has contours, and not a label map")
        }
        b"CT" | b"MR" | b"PT" | b"NM" | b"US" => {
            let modality = String::from_utf8_lossy(root.value(tags::MODALITY));
            refuse!(
                "this is a grey image ({modality}), not a label map; segment or threshold it first"
            )
        }
        _ => match other_kind(&Set::default(), root) {
            Some(kind) => {
                refuse!("this is {kind}, not a label map; look for a file of the modality SEG")
            }
            None => Ok(()),
        },
    }
}

fn frame_groups<'a>(root: &'a Set<'a>) -> Result<Vec<Groups<'a>>> {
    let groups = Groups::of_each_frame(root);
    match root.decimals(tags::FRAME_COUNT) {
        Some([count]) if count != groups.len() as f64 => {
            refuse!(
                "it declares {count} frames, and says of {} where they are",
                groups.len()
            )
        }
        _ => Ok(groups),
    }
}

fn kind(root: &Set<'_>, warnings: &mut Vec<String>) -> Result<Kind> {
    match root.value(tags::SEGMENTATION_TYPE) {
        b"BINARY" => Ok(Kind::Threshold(1)),
        b"FRACTIONAL" => {
            let [full] = root.shorts(tags::FULL_FRACTION).unwrap_or([255]);
            warnings.push(
                "its segments are fractional; each is taken to be its voxels of one half or more"
                    .to_owned(),
            );
            Ok(Kind::Threshold(full.div_ceil(2).max(1)))
        }
        b"LABELMAP" => {
            let [padding] = root.shorts(tags::PADDING_VALUE).unwrap_or_default();
            warnings.extend(lost_segment(root));
            Ok(Kind::Labels { padding })
        }
        other => refuse!(
            "its Segmentation Type (0062,0001) is {:?}, and not BINARY, FRACTIONAL or LABELMAP",
            String::from_utf8_lossy(other)
        ),
    }
}

/// A warning if the segment of the number 0, which is read as the background, is named as something
/// else.
fn lost_segment(root: &Set<'_>) -> Option<String> {
    let zero = root
        .items(tags::SEGMENTS)?
        .iter()
        .find(|item| item.shorts(tags::SEGMENT_NUMBER) == Some([0]))?;
    let name = String::from_utf8_lossy(zero.value(tags::SEGMENT_LABEL));
    let is_background = name.eq_ignore_ascii_case("background");
    (!is_background)
        .then(|| format!("the segment {name:?} has the number 0, and is taken for the background"))
}

/// Adds the last of `frames`, which has `height` rows and lies in `slice`, to the `runs` of each
/// segment.
fn add_frame(
    frames: &Frames<'_>,
    groups: Groups<'_>,
    kind: Kind,
    [height, slice]: [usize; 2],
    runs: &mut BTreeMap<u16, Vec<Run>>,
) -> Result<()> {
    let own = match (
        kind,
        groups
            .item(tags::SEGMENT_IDENTIFICATION)
            .shorts(tags::REFERENCED_SEGMENT),
    ) {
        (Kind::Labels { .. }, _) => 0,
        (Kind::Threshold(_), Some([number @ 1..=u16::MAX])) => number,
        _ => refuse!("it has no Referenced Segment Number (0062,000B) of 1 or more"),
    };
    let label = |value: u16| match kind {
        Kind::Threshold(least) if value >= least => own,
        Kind::Labels { padding } if value != padding => value,
        _ => 0,
    };
    let mut values = Vec::new();
    for row in 0..height {
        frames.row(row, &mut values);
        let mut start = 0;
        for run in values.chunk_by(|&a, &b| label(a) == label(b)) {
            let columns = start..start + run.len();
            start = columns.end;
            if label(run[0]) != 0 {
                runs.entry(label(run[0]))
                    .or_default()
                    .push(Run::new(slice, row, columns));
            }
        }
    }
    Ok(())
}

/// The segments that have `runs` or are described, in the order of their numbers.
fn segments(root: &Set<'_>, runs: BTreeMap<u16, Vec<Run>>) -> Vec<Segment> {
    let mut segments = BTreeMap::new();
    for (number, runs) in runs {
        segments.insert(number, Segment::new(number.into(), Mask::from_runs(runs)));
    }
    let shortened = |text: &[u8]| text[..text.len().min(LONGEST_NAME)].to_vec();
    let character_set = shortened(root.value(tags::CHARACTER_SET));
    let is_label_map = root.value(tags::SEGMENTATION_TYPE) == b"LABELMAP";
    let padding = root.shorts(tags::PADDING_VALUE).filter(|_| is_label_map);
    for item in root.items(tags::SEGMENTS).unwrap_or_default() {
        // A label map describes its background as a segment too.
        let Some([number @ 1..=u16::MAX]) = item
            .shorts(tags::SEGMENT_NUMBER)
            .filter(|&number| Some(number) != padding)
        else {
            continue;
        };
        let segment = segments
            .entry(number)
            .or_insert_with(|| Segment::new(number.into(), Mask::default()));
        let name = charset::decode(&shortened(item.value(tags::SEGMENT_LABEL)), &character_set);
        if !name.is_empty() {
            segment.name = name;
        }
        segment.colour = item.shorts(tags::LAB_COLOUR).map(colour::from_lab);
    }
    segments.into_values().collect()
}
