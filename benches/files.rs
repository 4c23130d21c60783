//! Reading a table of a million points and writing their mesh, beside the triangulation between the
//! two.

use std::fs;

use criterion::{Criterion, SamplingMode};
use delamina_io::{MeshParts, Output, Selection, read_points};
use test_kit::{Random, samples};

pub(crate) fn table_to_grid(criterion: &mut Criterion, random: &mut Random) {
    if !["read csv", "triangulate", "write vtu"]
        .iter()
        .any(|name| crate::wanted("files", name))
    {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let table = folder.path().join("cloud.csv");
    let grid = folder.path().join("cloud.vtu");
    let points = samples::uniform::<3>(random, 1_000_000);
    let rows: String = points
        .iter()
        .map(|[x, y, z]| format!("{x},{y},{z}\n"))
        .collect();
    fs::write(&table, format!("x,y,z\n{rows}")).unwrap();
    let mesh = delamina::triangulate(&points).unwrap();
    let output = Output::new(&grid).unwrap();
    let parts = MeshParts::from(mesh.view(&points));

    let mut group = criterion.benchmark_group("files");
    group.sampling_mode(SamplingMode::Flat);
    group.bench_function("read csv", |bencher| {
        bencher.iter(|| read_points(&table, &Selection::default()).unwrap())
    });
    group.bench_function("triangulate", |bencher| {
        bencher.iter(|| delamina::triangulate(&points).unwrap())
    });
    // Each write replaces the one before, and so waits for the disk.
    group.bench_function("write vtu", |bencher| {
        bencher.iter(|| output.write(&parts).unwrap())
    });
}
