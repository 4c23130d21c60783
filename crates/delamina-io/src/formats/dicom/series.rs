//! The grid of a folder of slices, from their headers alone.

use std::fs::{self, File};
use std::io::BufReader;
use std::path::Path;

use label_map::Grid;

use super::data_set::DataSet;
use super::file::is_marked;
use super::image::Header;
use super::planes::{FunctionalGroups, ImagePlane, SLACK};
use super::{planes, tags};
use crate::base::error::{Result, refuse};
use crate::bytes::stream;
use crate::{Frame, GridFile};

/// Scouts are the few images by which a scan is planned. A series of at most so many slices is
/// taken for scouts, if a longer one is beside it.
const MOST_SCOUTS: usize = 3;
/// The bytes that the standard allows a UID.
const LONGEST_UID: usize = 64;
/// The modalities that have pixels in a patient, and are no scan.
const DERIVED: [&[u8]; 3] = [b"SEG", b"RTDOSE", b"RTIMAGE"];

/// One slice, and what messages call it: the name of its file.
struct Slice {
    name: String,
    plane: ImagePlane,
}

/// The slices of one series that have the same size and orientation.
struct Series {
    uid: Vec<u8>,
    is_localizer: bool,
    frame: Frame,
    slices: Vec<Slice>,
}

/// The grid of the one scan whose slices are in `folder`.
pub(crate) fn read_series(folder: &Path) -> Result<GridFile> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        paths.push(entry?.path());
    }
    paths.sort();

    let mut all = Vec::new();
    for path in paths {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if !name.starts_with('.') && path.is_file() {
            add_file(&path, &name, &mut all).map_err(|problem| problem.at(&name))?;
        }
    }

    let mut warnings = Vec::new();
    let series = main_series(all, &mut warnings)?;
    let grid = grid(series.slices, &mut warnings)?;
    Ok(GridFile {
        grid,
        frame: series.frame,
        warnings,
    })
}

/// Adds the slices of the file at `path`, if it has any, to their series among `all`.
fn add_file(path: &Path, name: &str, all: &mut Vec<Series>) -> Result<()> {
    let (head, stream) = stream::peek(Box::new(BufReader::new(File::open(path)?)))?;
    if !is_marked(&head) {
        return Ok(());
    }
    let (header, pixels) = Header::read(stream)?;
    let root = header.data_set();
    let frames = FunctionalGroups::of_each_frame(&root);
    let has_place = !frames[0]
        .item(tags::PLANE_POSITION)
        .value(tags::POSITION)
        .is_empty();
    if !has_place || DERIVED.contains(&root.value(tags::MODALITY)) {
        // A slice that breaks off early would otherwise be lost in silence, if it is the first or
        // the last.
        let may_be_slice = matches!(root.value(tags::MODALITY), b"CT" | b"MR" | b"PT");
        if may_be_slice {
            pixels?;
        }
        return Ok(());
    }

    let uid = root.value(tags::SERIES);
    let uid = &uid[..uid.len().min(LONGEST_UID)];
    for (number, groups) in (1..).zip(&frames) {
        let name = if frames.len() == 1 {
            name.to_owned()
        } else {
            format!("frame {number} of {name}")
        };
        match groups.plane() {
            Ok(plane) => add_slice(&root, uid, name, plane, all)?,

            // If the file is damaged, that is why an element is missing.
            Err(problem) => return Err(pixels.err().unwrap_or(problem)),
        }
    }
    Ok(())
}

fn add_slice(
    root: &DataSet<'_>,
    uid: &[u8],
    name: String,
    plane: ImagePlane,
    all: &mut Vec<Series>,
) -> Result<()> {
    /// Each slice is compared with each series, and a folder with more has no one grid.
    const MOST_SERIES: usize = 1000;

    if let Some(series) = all
        .iter_mut()
        .find(|series| series.uid == uid && series.slices[0].plane.is_like(&plane))
    {
        series.slices.push(Slice { name, plane });
        return Ok(());
    }

    if all.len() == MOST_SERIES {
        refuse!(
            "the folder has more than {MOST_SERIES} series or orientations; put one in a folder \
             of its own"
        );
    }
    plane.check()?;
    let is_localizer = memchr::memmem::find(root.value(tags::IMAGE_TYPE), b"LOCALIZER").is_some();
    all.push(Series {
        uid: uid.to_vec(),
        is_localizer,
        frame: planes::frame(root),
        slices: vec![Slice { name, plane }],
    });
    Ok(())
}

/// The one series that is not scouts.
fn main_series(all: Vec<Series>, warnings: &mut Vec<String>) -> Result<Series> {
    if all.is_empty() {
        refuse!("there are no DICOM slices in this folder; name the folder that holds them itself");
    }
    let has_scan = all.iter().any(|series| !series.is_localizer);
    let has_long_scan = all
        .iter()
        .any(|series| !series.is_localizer && series.slices.len() > MOST_SCOUTS);
    let is_scouts = |series: &Series| {
        (has_scan && series.is_localizer) || (has_long_scan && series.slices.len() <= MOST_SCOUTS)
    };

    let (scouts, mut scans): (Vec<_>, Vec<_>) = all.into_iter().partition(is_scouts);
    if !scouts.is_empty() {
        warnings.push(format!(
            "these are taken for scouts, and passed over: {}",
            listed(&scouts)
        ));
    }

    if scans.len() != 1 {
        refuse!(
            "the folder has {} series or orientations: {}; put one in a folder of its own",
            scans.len(),
            listed(&scans)
        );
    }
    Ok(scans.remove(0))
}

fn listed(all: &[Series]) -> String {
    let describe = |series: &Series| match &series.slices[..] {
        [only] => only.name.clone(),
        slices => format!("{} and {} more", slices[0].name, slices.len() - 1),
    };
    all.iter().map(describe).collect::<Vec<_>>().join(", ")
}

fn grid(mut slices: Vec<Slice>, warnings: &mut Vec<String>) -> Result<Grid> {
    let any = slices[0].plane.clone();
    if slices.len() == 1 {
        return any.alone(any.thickness.or(any.spacing), warnings);
    }

    let height = |slice: &Slice| any.height_of(&slice.plane);
    slices.sort_by(|a, b| height(a).total_cmp(&height(b)));
    check_gaps(&slices)?;
    let last = slices.len() - 1;
    let grid = slices[0].plane.up_to(&slices[last].plane, last as u64)?;
    for (k, Slice { name, plane }) in slices.iter().enumerate() {
        if plane.slice_in(&grid) != Some(k) {
            refuse!(
                "{name} does not line up with the first and the last slice, so they make no \
                 regular grid"
            );
        }
    }
    Ok(grid)
}

/// Checks that each of the ascending `slices` follows the one before at the usual distance.
fn check_gaps(slices: &[Slice]) -> Result<()> {
    let gap = |pair: &[Slice]| pair[0].plane.height_of(&pair[1].plane);
    if let Some(pair) = slices
        .windows(2)
        .find(|pair| gap(pair) < SLACK * SLACK * pair[0].plane.pixel())
    {
        refuse!(
            "{} and {} are at the same place; keep one slice for each place",
            pair[0].name,
            pair[1].name
        );
    }

    // The usual distance is the median.
    let mut gaps: Vec<_> = slices.windows(2).map(gap).collect();
    gaps.sort_by(f64::total_cmp);
    let usual = gaps[(gaps.len() - 1) / 2];
    for pair in slices.windows(2) {
        let steps = gap(pair) / usual;
        if (steps - 1.0).abs() > 2.0 * SLACK {
            let is_multiple = steps > 1.0 && (steps - steps.round()).abs() <= SLACK;
            let fault = if is_multiple {
                "slices are missing"
            } else {
                "the spacing is uneven"
            };
            refuse!(
                "{fault}: {} and {} are {:.3} mm apart, and most slices {usual:.3} mm",
                pair[0].name,
                pair[1].name,
                gap(pair)
            );
        }
    }
    Ok(())
}
