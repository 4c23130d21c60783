//! A surveyed hill, and one set of values under each interpolant.

use std::fmt::Write;

use anyhow::Result;
use delamina::Control;
use delamina::constrained::{Constrained, Layer};
use delamina::query::{Locator, Query};
use delamina::terrain::{Terrain, Tin};
use delamina_svg::{Colour, Picture, Style};
use geom_predicates::vector::square_distance;
use test_kit::{Random, samples};

use super::{Point, row};

const LAND: Colour = Colour([0xee, 0xf2, 0xe4]);

fn place([x, y, _]: [f64; 3]) -> Point {
    [x, y]
}

fn add_isolines(picture: &mut Picture, tin: &Tin, interval: f64) -> Result<()> {
    for line in tin.isolines(interval, &Control::new())? {
        picture.line(line.points, Style::stroke(Colour::INK, 0.7));
    }
    Ok(())
}

/// The sample of the tutorial: a survey of two hills in map coordinates, with no points on a lake.
pub(super) fn survey_table() -> Result<String> {
    let mut table = String::from("Easting,Northing,Height\n");
    for [u, v] in samples::uniform(&mut Random::new(7), 4000) {
        let place = [400.0 * u, 300.0 * v];
        // The squared distance from `centre`, in units of `radius`.
        let near = |centre: Point, radius: f64| square_distance(place, centre) / (radius * radius);
        if near([270.0, 85.0], 42.0) < 1.0 {
            continue;
        }

        let hills =
            45.0 / (1.0 + near([110.0, 190.0], 75.0)) + 22.0 / (1.0 + near([310.0, 225.0], 45.0));
        let basin = 14.0 / (1.0 + near([270.0, 85.0], 70.0));
        let east = 512_000.0 + place[0];
        let north = 5_403_000.0 + place[1];
        writeln!(table, "{east:.2},{north:.2},{:.2}", 200.0 + hills - basin)?;
    }
    Ok(table)
}

pub(super) fn terrain() -> Result<Picture> {
    const WIDTH: f64 = 240.0;

    let height = |p: Point| {
        6.0 / (1.0 + square_distance(p, [3.5, 5.5]) / 4.0)
            + 3.0 / (1.0 + square_distance(p, [9.0, 6.5]) / 2.0)
    };
    let places = samples::uniform(&mut Random::new(5), 800)
        .into_iter()
        .map(|[x, y]| [12.0 * x, 9.0 * y]);
    let on_land = places
        .filter(|&p| square_distance(p, [8.0, 2.8]) > 2.5 && square_distance(p, [0.0; 2]) > 9.0);
    let points: Vec<_> = on_land.map(|p @ [x, y]| [x, y, height(p)]).collect();
    let mesh = Constrained::new().layer(&Layer::new(&points))?;

    let trimmed = Terrain::new().max_edge(1.6).build(&points, &mesh)?;
    let thinned = Terrain::new()
        .max_edge(1.6)
        .tolerance(0.25)
        .build(&points, &mesh)?;

    let panel = |tin: &Tin, style: Style| {
        let mut picture = Picture::new([[0.0; 2], [12.0, 9.0]], WIDTH);
        for cell in &tin.cells {
            let corners = cell.map(|corner| place(tin.points[corner as usize]));
            picture.polygon(corners, style.filled(LAND));
        }
        picture
    };
    let mut lines = panel(&thinned, Style::stroke(LAND, 0.6));
    add_isolines(&mut lines, &trimmed, 0.5)?;
    let edges = Style::stroke(Colour::INK, 0.4);
    let panels = [
        (panel(&trimmed, edges), WIDTH, "--max-edge"),
        (panel(&thinned, edges), WIDTH, "--max-edge --tolerance"),
        (lines, WIDTH, "--max-edge --isolines"),
    ];
    Ok(row(180.0, &panels))
}

pub(super) fn interpolants() -> Result<Picture> {
    const WIDTH: f64 = 220.0;
    const STEPS: u32 = 60;

    let points = [
        [0.0, 0.0],
        [1.0, 0.0],
        [1.0, 1.0],
        [0.0, 1.0],
        [0.3, 0.35],
        [0.7, 0.7],
        [0.72, 0.25],
        [0.25, 0.75],
        [0.5, 0.5],
    ];
    let values = [0.4, 2.6, 1.4, 0.3, 6.4, 5.3, 0.7, 2.2, 4.6];
    let mesh = delamina::triangulate(&points)?;
    let locator = Locator::of_hull(&points, &mesh.cells, &mesh.neighbours)?;
    let grid: Vec<Point> = (0..=STEPS)
        .flat_map(|x| (0..=STEPS).map(move |y| [x, y].map(|k| f64::from(k) / f64::from(STEPS))))
        .collect();

    let panel = |places: &[Point], heights: Vec<f64>| {
        let surface: Vec<_> = places
            .iter()
            .zip(heights)
            .map(|(&[x, y], z)| [x, y, z])
            .collect();
        let mesh = Constrained::new().layer(&Layer::new(&surface))?;
        let tin = Terrain::new().build(&surface, &mesh)?;

        let mut picture = Picture::new([[0.0; 2], [1.0; 2]], WIDTH);
        let square = points[..4].iter().copied();
        picture.polygon(square, Style::stroke(LAND, 0.5).filled(LAND));
        add_isolines(&mut picture, &tin, 1.0)?;
        for point in points {
            picture.dot(point, 2.5, Colour::ACCENT);
        }
        anyhow::Ok(picture)
    };

    let query = Query::new();
    let gradients = locator.gradients(&values, 1e-9, 100, &Control::new())?;
    let natural = locator.natural(&values, &grid, &query)?;
    let cubic = locator.clough_tocher(&values, &gradients.vectors, &grid, &query)?;
    let panels = [
        (panel(&points, values.to_vec())?, WIDTH, "linear"),
        (panel(&grid, natural)?, WIDTH, "natural"),
        (panel(&grid, cubic)?, WIDTH, "cubic"),
    ];
    Ok(row(WIDTH, &panels))
}
