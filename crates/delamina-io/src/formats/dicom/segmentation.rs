//! DICOM segmentations (PS3.3, sections A.51 and C.8.20).

use std::collections::BTreeMap;

use label_map::{Mask, Run, Segment};

use super::charset::shortened;
use super::data_set::DataSet;
use super::file::File;
use super::frame_grid::FrameGrid;
use super::frames::Frames;
use super::image::Header;
use super::kind::other_kind;
use super::planes::FunctionalGroups;
use super::{charset, colour, planes, tags};
use crate::base::error::{Problem, Result, refuse};
use crate::bytes::stream::Stream;
use crate::{GridFile, LabelFile};

/// The classes of a segmentation, and of one that is a label map.
const CLASSES: [&[u8]; 2] = [
    b"1.2.840.10008.5.1.4.1.1.66.4",
    b"1.2.840.10008.5.1.4.1.1.66.7",
];

/// What the pixels mean.
#[derive(Clone, Copy)]
enum PixelMeaning {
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
    let FrameGrid { grid, slices } = FrameGrid::of(&groups, &mut warnings)?;
    let kind = kind(&root, &mut warnings)?;

    let [width, height, _] = grid.size();
    let [bits] = root.shorts(tags::BITS_ALLOCATED).unwrap_or_default();
    let mut frames = Frames::new(&header, pixels, [width, height, groups.len()], bits)?;
    let mut runs = BTreeMap::new();
    for (at, (groups, slice)) in groups.into_iter().zip(slices).enumerate() {
        let in_frame = |problem: Problem| problem.at(format!("frame {}", at + 1));
        frames.advance().map_err(in_frame)?;
        add_frame(&frames, groups, kind, height, slice, &mut runs).map_err(in_frame)?;
    }

    let frame = planes::frame(&root);
    let file = GridFile {
        grid,
        frame,
        warnings,
    };
    Ok(file.with_segments(segments(&root, runs)))
}

/// The grid of a segmentation, or of another image that has all its frames in one file.
pub(crate) fn read_grid(stream: Stream<'_>) -> Result<GridFile> {
    let (header, pixels) = Header::read(stream)?;
    let root = header.data_set();
    pixels?;
    if root.items(tags::FRAME_GROUPS).is_none() && root.value(tags::MODALITY) != b"SEG" {
        let kind = other_kind(&DataSet::default(), &root).unwrap_or_else(|| "no image".to_owned());
        refuse!(
            "this one DICOM file is {kind}; name the folder of a scan's slices, or a segmentation"
        );
    }

    let mut warnings = Vec::new();
    let FrameGrid { grid, .. } = FrameGrid::of(&frame_groups(&root)?, &mut warnings)?;
    Ok(GridFile {
        grid,
        frame: planes::frame(&root),
        warnings,
    })
}

fn refuse_other_kinds(root: &DataSet<'_>) -> Result<()> {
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
        _ => match other_kind(&DataSet::default(), root) {
            Some(kind) => {
                refuse!("this is {kind}, not a label map; look for a file of the modality SEG")
            }
            None => Ok(()),
        },
    }
}

fn frame_groups<'a>(root: &'a DataSet<'a>) -> Result<Vec<FunctionalGroups<'a>>> {
    let groups = FunctionalGroups::of_each_frame(root);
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

fn kind(root: &DataSet<'_>, warnings: &mut Vec<String>) -> Result<PixelMeaning> {
    match root.value(tags::SEGMENTATION_TYPE) {
        b"BINARY" => Ok(PixelMeaning::Threshold(1)),
        b"FRACTIONAL" => {
            let [full] = root.shorts(tags::FULL_FRACTION).unwrap_or([255]);
            warnings.push(
                "its segments are fractional; each is taken to be its voxels of one half or more"
                    .to_owned(),
            );
            Ok(PixelMeaning::Threshold(full.div_ceil(2).max(1)))
        }
        b"LABELMAP" => {
            let [padding] = root.shorts(tags::PADDING_VALUE).unwrap_or_default();
            warnings.extend(lost_segment(root));
            Ok(PixelMeaning::Labels { padding })
        }
        other => refuse!(
            "its Segmentation Type (0062,0001) is {:?}, and not BINARY, FRACTIONAL or LABELMAP",
            String::from_utf8_lossy(other)
        ),
    }
}

/// A warning if the segment of the number 0, which is read as the background, is named as something
/// else.
fn lost_segment(root: &DataSet<'_>) -> Option<String> {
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
    groups: FunctionalGroups<'_>,
    kind: PixelMeaning,
    height: usize,
    slice: usize,
    runs: &mut BTreeMap<u16, Vec<Run>>,
) -> Result<()> {
    // The segment that the whole frame is of. A label map has none.
    let identification = groups.item(tags::SEGMENT_IDENTIFICATION);
    let own = match identification.shorts(tags::REFERENCED_SEGMENT) {
        _ if matches!(kind, PixelMeaning::Labels { .. }) => 0,
        Some([number @ 1..=u16::MAX]) => number,
        _ => refuse!("it has no Referenced Segment Number (0062,000B) of 1 or more"),
    };
    let label = |value: u16| match kind {
        PixelMeaning::Threshold(least) if value >= least => own,
        PixelMeaning::Labels { padding } if value != padding => value,
        _ => 0,
    };

    let mut values = Vec::new();
    for row in 0..height {
        frames.row(row, &mut values);
        let mut start = 0;
        for run in values.chunk_by(|&a, &b| label(a) == label(b)) {
            let columns = start..start + run.len();
            start = columns.end;
            let number = label(run[0]);
            if number != 0 {
                runs.entry(number)
                    .or_default()
                    .push(Run::new(slice, row, columns));
            }
        }
    }
    Ok(())
}

/// The segments that have `runs` or are described, in the order of their numbers.
fn segments(root: &DataSet<'_>, runs: BTreeMap<u16, Vec<Run>>) -> Vec<Segment> {
    let mut segments = BTreeMap::new();
    for (number, runs) in runs {
        segments.insert(number, Segment::new(number.into(), Mask::from_runs(runs)));
    }

    let character_set = shortened(root.value(tags::CHARACTER_SET));
    let is_label_map = root.value(tags::SEGMENTATION_TYPE) == b"LABELMAP";
    let padding = root.shorts(tags::PADDING_VALUE).filter(|_| is_label_map);
    for item in root.items(tags::SEGMENTS).unwrap_or_default() {
        // A label map describes its background as a segment too.
        let number = match item.shorts(tags::SEGMENT_NUMBER) {
            Some([number]) if number != 0 && Some([number]) != padding => number,
            _ => continue,
        };

        let segment = segments
            .entry(number)
            .or_insert_with(|| Segment::new(number.into(), Mask::default()));
        let name = charset::decode(shortened(item.value(tags::SEGMENT_LABEL)), character_set);
        if !name.is_empty() {
            segment.name = name;
        }
        segment.colour = item.shorts(tags::LAB_COLOUR).map(colour::from_lab);
    }
    segments.into_values().collect()
}
