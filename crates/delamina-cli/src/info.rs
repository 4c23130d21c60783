//! `delamina info`.

use std::time::Instant;

use anyhow::Result;
use delamina::{Effort, PlaneSet};
use delamina_io::{PointFile, Selection, Structure, is_label_map, read_labels};
use delamina_structures::keep_chosen;
use serde_json::json;

use crate::args::Input;
use crate::input;
use crate::labels::{describe_grid, describe_segment};
use crate::report::{Report, laps, note, warn};

pub(crate) fn run(job: &Input) -> Result<Report> {
    let clock = Instant::now();
    let mut selection = job.selection();
    if is_label_map(&job.path, &selection) {
        return describe_labels(job, &selection);
    }
    selection.keeps_missing_heights = true;
    let mut file = job.read(&selection)?;
    if let Some(problem) = file.missing_height() {
        note(
            "warning",
            format!(
                "{}: {problem}, so all are described in x and y",
                job.path.display()
            ),
        );
        file.coordinates = input::in_plane(&file.coordinates, 3).into_flattened();
        file.dimension = 2;
    }
    let read = clock.elapsed().as_secs_f64();
    let (snapped, greatest_move) = job.snap(&mut file)?.unzip();
    let mut report = input::describe(&file, greatest_move);
    report.add("coordinates", file.dimension);
    report.add(
        "duplicates",
        delamina::duplicates_of_rows(&file.coordinates, file.dimension)?.len(),
    );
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
    report.set(
        "seconds",
        json!({"read": read, "compute": clock.elapsed().as_secs_f64() - read, "write": 0.0}),
    );
    Ok(report)
}

fn describe_labels(job: &Input, selection: &Selection) -> Result<Report> {
    let mut lap = laps();
    let mut file = read_labels(&job.path, selection)?;
    if let Some((_, error)) = keep_chosen(&mut file, job.roi.as_slice(), &job.path).pop() {
        return Err(error.into());
    }
    warn(&file.warnings);
    let read = lap();

    let mut report = Report::default();
    let grid = &file.map.grid;
    describe_grid(grid, &file.frame, &mut report);
    let describe = |segment| describe_segment(segment, grid, &file.frame, &mut report);
    let labels: Vec<_> = file.map.segments.iter().map(describe).collect();
    report.set("labels", labels);
    report.set("points", 0);
    report.set(
        "cells",
        file.map
            .segments
            .iter()
            .map(|segment| segment.mask.count())
            .sum::<u64>(),
    );
    report.set(
        "seconds",
        json!({"read": read, "compute": lap(), "write": 0.0}),
    );
    Ok(report)
}

fn describe_bounds(file: &PointFile, report: &mut Report) {
    let range = |k: usize| {
        let values = file
            .coordinates
            .iter()
            .copied()
            .skip(k)
            .step_by(file.dimension);
        Some([values.clone().reduce(f64::min)?, values.reduce(f64::max)?])
    };
    let ranges: Vec<_> = (0..file.dimension).filter_map(range).collect();
    report.say(
        "bounds",
        ranges
            .iter()
            .map(|[low, high]| format!("{low:?} to {high:?}"))
            .collect::<Vec<_>>()
            .join(", "),
    );
    report.set("bounds", json!(ranges));
}

/// The planes that were `snapped` to, declared or detected, and the fault of those declared.
fn find_planes(
    job: &Input,
    file: &PointFile,
    snapped: Option<PlaneSet>,
) -> Result<(Option<PlaneSet>, Option<String>)> {
    let (declared, fault) =
        match snapped.map_or_else(|| input::declared_planes(file), |planes| Ok(Some(planes))) {
            Ok(planes) => (planes, None),
            Err(error) => (None, Some(job.explain(file, error.into()).to_string())),
        };
    let detect = || {
        PlaneSet::detect(
            &input::in_space(&file.coordinates, file.dimension),
            Effort::Thorough,
        )
    };
    Ok((
        declared.map_or_else(detect, |planes| Ok(Some(planes)))?,
        fault,
    ))
}

/// Returns the fault of the declared flats.
fn describe_flats(job: &Input, file: &PointFile, report: &mut Report) -> Option<String> {
    let flats = job.declared_flats(file);
    let dimensions = flats
        .iter()
        .flatten()
        .next()
        .map_or(&[][..], |flats| flats.dimensions());
    let text = match (
        dimensions.len(),
        dimensions.iter().min().zip(dimensions.iter().max()),
    ) {
        (_, None) => "none known".to_owned(),
        (count, Some((least, most))) if least == most => format!("{count}, of dimension {most}"),
        (count, Some((least, most))) => format!("{count}, of dimension {least} to {most}"),
    };
    report.say("planes", text);
    report.set("planes", dimensions.len());
    report.set("flat_dimensions", dimensions);
    flats.err().map(|error| error.to_string())
}

fn describe_planes(planes: Option<&PlaneSet>, report: &mut Report) {
    let text = match planes {
        None => "none that hold the points exactly".to_owned(),
        Some(planes) if planes.len() < 2 => planes.len().to_string(),
        Some(planes) => {
            format!(
                "{}, {}",
                planes.len(),
                if planes.is_stack() {
                    "parallel"
                } else {
                    "not all parallel"
                }
            )
        }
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
