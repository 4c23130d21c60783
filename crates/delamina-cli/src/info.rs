//! `delamina info`.

use std::time::Instant;

use anyhow::Result;
use delamina::{Effort, PlaneSet};
use delamina_io::{PointFile, Structure};
use serde_json::json;

use crate::args::Input;
use crate::input;
use crate::report::Report;

pub(crate) fn run(job: &Input) -> Result<Report> {
    let clock = Instant::now();
    let mut file = job.read()?;
    let read = clock.elapsed().as_secs_f64();
    let (snapped, greatest_move) = job.snap(&mut file)?.unzip();
    let mut report = input::describe(&file, greatest_move);
    let points = input::in_space(&file.coordinates, file.dimension);
    report.add("coordinates", file.dimension);
    report.add("duplicates", delamina::duplicates(&points)?.len());
    describe_bounds(&file, &mut report);
    let (declared, fault) =
        match snapped.map_or_else(|| input::declared_planes(&file), |planes| Ok(Some(planes))) {
            Ok(planes) => (planes, None),
            Err(error) => (None, Some(job.explain(&file, error.into()).to_string())),
        };
    let planes =
        declared.map_or_else(|| PlaneSet::detect(&points, Effort::Thorough), |planes| Ok(Some(planes)))?;
    describe_planes(planes.as_ref(), &mut report);
    describe_structures(&file.structures, &mut report);
    report.say("faults", fault.as_deref().unwrap_or("none"));
    report.set("faults", Vec::from_iter(fault));
    report.set("cells", 0);
    report.set("algorithm", json!(null));
    report
        .set("seconds", json!({"read": read, "compute": clock.elapsed().as_secs_f64() - read, "write": 0.0}));
    Ok(report)
}

fn describe_bounds(file: &PointFile, report: &mut Report) {
    let range = |k: usize| {
        let values = file.coordinates.iter().copied().skip(k).step_by(file.dimension);
        Some([values.clone().reduce(f64::min)?, values.reduce(f64::max)?])
    };
    let ranges: Vec<_> = (0..file.dimension).filter_map(range).collect();
    report.say(
        "bounds",
        ranges.iter().map(|[low, high]| format!("{low:?} to {high:?}")).collect::<Vec<_>>().join(", "),
    );
    report.set("bounds", json!(ranges));
}

fn describe_planes(planes: Option<&PlaneSet>, report: &mut Report) {
    let text = match planes {
        None => "none that hold the points exactly".to_owned(),
        Some(planes) if planes.len() < 2 => planes.len().to_string(),
        Some(planes) => {
            format!("{}, {}", planes.len(), if planes.is_stack() { "parallel" } else { "not all parallel" })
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
        report.say("structure", format!("{name:?}: contours {}, points {points}", contours.len()));
        entries.push(json!({"name": name, "contours": contours.len(), "points": points}));
    }
    report.set("structures", entries);
}
