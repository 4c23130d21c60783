//! `delamina info`.

use anyhow::Result;
use delamina::{Effort, FlatSet, PlaneSet};
use delamina_io::{PointFile, Selection, Structure, is_label_map, read_labels};
use delamina_structures::keep_chosen;
use serde_json::json;

use crate::input::{self, Input};
use crate::labels::{describe_grid, describe_segment, voxel_count};
use crate::report::{Report, note, warn};
use crate::stopwatch::Stopwatch;

pub(crate) fn run(job: &Input) -> Result<Report> {
    let mut stopwatch = Stopwatch::start();
    let mut selection = job.selection();
    if is_label_map(&job.path, &selection) {
        return describe_labels(job, &selection);
    }
    selection.keeps_missing_heights = true;
    let mut file = job.read(&selection)?;
    if let Some(problem) = file.missing_height() {
        let path = job.path.display();
        note(
            "warning",
            format!("{path}: {problem}, so all are described in x and y"),
        );
        file.coordinates = input::in_plane(&file.coordinates, 3).into_flattened();
        file.dimension = 2;
    }
    let read = stopwatch.lap();

    let (snapped, greatest_move) = job.snap(&mut file)?.unzip();
    let mut report = input::describe(&file, greatest_move);
    report.add("coordinates", file.dimension);
    let duplicates = delamina::duplicates_of_rows(&file.coordinates, file.dimension)?;
    report.add("duplicates", duplicates.len());
    describe_bounds(&file, &mut report);
    let fault = if file.dimension > 3 {
        describe_flats(job, &file, &mut report)
    } else {
        let (planes, fault) = find_planes(job, &file, snapped)?;
        describe_planes(planes.as_ref(), &mut report);
        fault
    };
    describe_structures(&file.structures, &mut report);
    report.say("faults", fault.as_deref().unwrap_or("none"));
    report.set("faults", Vec::from_iter(fault));
    report.set("cells", 0);
    report.set("algorithm", json!(null));
    report.set_time(read, stopwatch.lap(), 0.0);
    Ok(report)
}

fn describe_labels(job: &Input, selection: &Selection) -> Result<Report> {
    let mut stopwatch = Stopwatch::start();
    let mut file = read_labels(&job.path, selection)?;
    if let Some((_, error)) = keep_chosen(&mut file, job.roi.as_slice(), &job.path).pop() {
        return Err(error.into());
    }
    warn(&file.warnings);
    let read = stopwatch.lap();

    let mut report = Report::default();
    let grid = &file.map.grid;
    describe_grid(grid, &file.frame, &mut report);
    let describe = |segment| describe_segment(segment, grid, &file.frame, &mut report);
    let labels: Vec<_> = file.map.segments.iter().map(describe).collect();
    report.set("labels", labels);
    report.set("points", 0);
    report.set("cells", voxel_count(&file.map));
    report.set_time(read, stopwatch.lap(), 0.0);
    Ok(report)
}

fn describe_bounds(file: &PointFile, report: &mut Report) {
    // A file without points has no ranges.
    let range_along = |axis: usize| {
        let values = file.coordinates.iter().skip(axis).step_by(file.dimension);
        let low = values.clone().copied().reduce(f64::min)?;
        let high = values.copied().reduce(f64::max)?;
        Some([low, high])
    };
    let ranges: Vec<_> = (0..file.dimension).filter_map(range_along).collect();

    let in_words = |[low, high]: &[f64; 2]| format!("{low:?} to {high:?}");
    let words: Vec<_> = ranges.iter().map(in_words).collect();
    report.say("bounds", words.join(", "));
    report.set("bounds", json!(ranges));
}

/// The planes that were `snapped` to, declared or detected, and the fault of those declared.
fn find_planes(
    job: &Input,
    file: &PointFile,
    snapped: Option<PlaneSet>,
) -> Result<(Option<PlaneSet>, Option<String>)> {
    if snapped.is_some() {
        return Ok((snapped, None));
    }
    let fault = match input::declared_planes(file) {
        Ok(Some(planes)) => return Ok((Some(planes), None)),
        Ok(None) => None,
        Err(error) => Some(job.explain(file, error.into()).to_string()),
    };
    let points = input::in_space(&file.coordinates, file.dimension);
    let detected = PlaneSet::detect(&points, Effort::Thorough)?;
    Ok((detected, fault))
}

/// Describes the declared flats, and returns their fault if they have one.
fn describe_flats(job: &Input, file: &PointFile, report: &mut Report) -> Option<String> {
    let (flats, fault) = match job.declared_flats(file) {
        Ok(flats) => (flats, None),
        Err(error) => (None, Some(error.to_string())),
    };
    let dimensions = flats.as_ref().map_or(&[][..], FlatSet::dimensions);
    let count = dimensions.len();
    let range = dimensions.iter().min().zip(dimensions.iter().max());
    let text = match range {
        None => "none known".to_owned(),
        Some((least, most)) if least == most => format!("{count}, of dimension {most}"),
        Some((least, most)) => format!("{count}, of dimension {least} to {most}"),
    };
    report.say("planes", text);
    report.set("planes", count);
    report.set("flat_dimensions", dimensions);
    fault
}

fn describe_planes(planes: Option<&PlaneSet>, report: &mut Report) {
    let text = match planes {
        None => "none that hold the points exactly".to_owned(),
        Some(planes) if planes.len() < 2 => planes.len().to_string(),
        Some(planes) if planes.is_stack() => format!("{}, parallel", planes.len()),
        Some(planes) => format!("{}, not all parallel", planes.len()),
    };
    report.say("planes", text);
    report.set("planes", planes.map_or(0, PlaneSet::len));
    report.set("parallel", planes.is_some_and(PlaneSet::is_stack));
}

fn describe_structures(structures: &[Structure], report: &mut Report) {
    let mut entries = Vec::new();
    for Structure { name, contours, .. } in structures {
        let points: usize = contours.iter().sum();
        report.say(
            "structure",
            format!("{name:?}: contours {}, points {points}", contours.len()),
        );
        entries.push(json!({"name": name, "contours": contours.len(), "points": points}));
    }
    report.set("structures", entries);
}
