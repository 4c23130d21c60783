//! Fields from sweeps and from label maps, each up to its voxels.

use criterion::Criterion;
use delamina::field::{Grid, Interpolation, LabelMap, Mask, Segment};
use test_kit::{Random, phantoms, sweeps};

use crate::{time, wanted};

/// Freehand sweeps of 500 frames, through an organ and along a vessel that forks.
pub(crate) fn sweeps(criterion: &mut Criterion) {
    let random = &mut Random::new(4);
    let planes = sweeps::freehand(random, 500, 0.8, 0.04);
    let scans = [
        (
            "organ",
            sweeps::sections(
                random,
                phantoms::ellipsoid([0.7, 0.55, 0.85]),
                &planes,
                0.01,
            ),
        ),
        (
            "vessel",
            sweeps::sections(random, phantoms::fork(0.1), &planes, 0.004),
        ),
    ];
    let grid = Grid::new(
        [200; 3],
        [-1.0; 3],
        [[0.01, 0.0, 0.0], [0.0, 0.01, 0.0], [0.0, 0.0, 0.01]],
    )
    .unwrap();
    for (name, rings) in scans {
        time(criterion, "field", &format!("sweep of {name}"), || {
            Interpolation::new()
                .field(&rings)
                .unwrap()
                .mask(&grid)
                .count()
        });
    }
}

/// A map of 512 × 512 × 300 voxels and 50 labels: filled from every fifth slice, and smoothed.
pub(crate) fn label_maps(criterion: &mut Criterion) {
    if !["fill", "smooth"].iter().any(|name| wanted("field", name)) {
        return;
    }
    let sparse = body(5);
    time(criterion, "field", "fill", || {
        let filled = Interpolation::new().fill(&sparse, None).unwrap();
        filled
            .map
            .segments
            .iter()
            .map(|segment| segment.mask.count())
            .sum()
    });
    let whole = body(1);
    time(criterion, "field", "smooth", || {
        let materials = Interpolation::new()
            .smoothing(1.2)
            .materials(&whole)
            .unwrap();
        (0..whole.segments.len())
            .map(|at| materials.mask(at, &whole.grid).count())
            .sum()
    });
    report_memory();
}

/// 49 organs that lean and touch, within a trunk that is the 50th label. Only every `stride`-th
/// slice is drawn.
fn body(stride: usize) -> LabelMap {
    let grid = Grid::spaced([512, 512, 300], [0.8, 0.8, 1.0]).unwrap();
    let random = &mut Random::new(5);
    let mut segments = Vec::new();
    for label in 1..50 {
        let centre = [
            110.0 + 290.0 * random.unit(),
            150.0 + 210.0 * random.unit(),
            30.0 + 240.0 * random.unit(),
        ];
        let axes = [(); 3].map(|()| 12.0 + 48.0 * random.unit());
        segments.push(Segment::new(
            label,
            ellipsoid(centre, axes, random.unit() - 0.5, stride),
        ));
    }
    segments.push(Segment::new(
        50,
        ellipsoid([256.0, 256.0, 150.0], [230.0, 180.0, 400.0], 0.0, stride),
    ));
    let mut map = LabelMap::new(grid, segments);
    map.resolve_overlaps();
    map
}

/// The voxels of an ellipsoid that moves by `lean` along the rows from slice to slice.
fn ellipsoid([x, y, z]: [f64; 3], [a, b, c]: [f64; 3], lean: f64, stride: usize) -> Mask {
    let mut runs = Vec::new();
    for k in (0..300).step_by(stride) {
        for j in 0..512 {
            let rise = k as f64 - z;
            let half = a
                * (1.0 - ((j as f64 - y) / b).powi(2) - (rise / c).powi(2))
                    .max(0.0)
                    .sqrt();
            let middle = x + lean * rise;
            runs.push(label_map::Run::new(
                k,
                j,
                (middle - half) as usize..(middle + half) as usize,
            ));
        }
    }
    Mask::from_runs(runs)
}

/// The peak is that of the process, so it is of these benchmarks only if a filter chose them.
#[expect(clippy::print_stdout, reason = "criterion measures no memory")]
fn report_memory() {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    if let Some(peak) = status.lines().find_map(|line| line.strip_prefix("VmHWM:")) {
        println!("peak memory: {}", peak.trim());
    }
}
