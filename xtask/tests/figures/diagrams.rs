//! Voronoi diagrams: plain, in both hyperbolic models, and overlaid.

use anyhow::{Context, Result};
use delamina_svg::{Colour, Picture, Style};
use dt2d::voronoi::Voronoi;
use hyperbolic_voronoi::{Arc, Hyperbolic, Model, Rect};
use test_kit::Random;

use super::Point;

const HEIGHT: f64 = 300.0;
const WIDTH: f64 = 400.0;
const VIEW: [Point; 2] = [[-2.0, 0.0], [2.0, 3.0]];

/// A plain diagram, clipped to a box.
pub(super) fn euclidean() -> Result<Picture> {
    let sites = sites(&mut Random::new(2), 4);
    let [low, high] = VIEW;
    let polygons = Voronoi::new(&sites)?.polygons(Rect::new(low, high).context("no box")?);
    let mut picture = Picture::new(VIEW, WIDTH);
    for (site, corners) in (0..).zip(polygons.iter()) {
        let style = Style::stroke(Colour::INK, 1.0).filled(Colour::of_region(site));
        picture.polygon(corners.iter().copied(), style);
    }
    for site in sites {
        picture.dot(site, 3.0, Colour::INK);
    }
    Ok(picture)
}

/// The same sites in the half-plane and in the disk, with the Delaunay graph.
pub(super) fn models() -> Result<Picture> {
    let upper = sites(&mut Random::new(4), 4);
    let inner: Vec<_> = upper
        .iter()
        .filter_map(|&p| Model::HalfPlane.convert(p, Model::Disk))
        .collect();

    let half_plane = cells(Model::HalfPlane, &upper, Picture::new(VIEW, WIDTH))?;
    let square = Picture::new([[-1.0; 2], [1.0; 2]], HEIGHT);
    let disk = cells(Model::Disk, &inner, square)?;
    let panels = [
        (half_plane, WIDTH, "The half-plane"),
        (disk, HEIGHT, "The disk"),
    ];
    Ok(super::row(HEIGHT, &panels))
}

/// The diagrams of two planes, as parallel planes and as one wedge of two that cross.
pub(super) fn overlays() -> Result<Picture> {
    let mut parallel = Picture::new(VIEW, WIDTH);
    let mut wedge = Picture::new(VIEW, WIDTH);
    let random = &mut Random::new(6);
    let beyond = Rect::new([-9.0; 2], [9.0; 2]).context("no box")?;
    for colour in [Colour::INK, Colour::ACCENT] {
        let sites = sites(random, 3);
        let style = Style::stroke(colour, 1.2);
        for corners in Voronoi::new(&sites)?.polygons(beyond).iter() {
            parallel.polygon(corners.iter().copied(), style);
        }
        let diagram = Hyperbolic::new(Model::HalfPlane, &sites)?;
        for (site, p) in (0..).zip(sites) {
            curve(&mut wedge, &diagram.outline(site, beyond), style);
            for picture in [&mut parallel, &mut wedge] {
                picture.dot(p, 3.0, colour);
            }
        }
    }
    let common_line = [[-9.0, 0.0], [9.0, 0.0]];
    wedge.line(common_line, Style::stroke(Colour([0x22; 3]), 2.0));

    let panels = [
        (parallel, WIDTH, "Parallel planes: Euclidean"),
        (wedge, WIDTH, "A wedge on the common line: hyperbolic"),
    ];
    Ok(super::row(HEIGHT, &panels))
}

/// Three rows of sites in the view, closer together towards the axis.
fn sites(random: &mut Random, columns: u32) -> Vec<Point> {
    let mut site = |i: u32| {
        let [x, y] = [i % columns, i / columns].map(|at| f64::from(at) + 0.8 * random.unit());
        [
            3.6 * x / f64::from(columns) - 1.7,
            0.25 + 0.3 * y + 0.2 * y * y,
        ]
    };
    (0..3 * columns).map(&mut site).collect()
}

fn cells(model: Model, sites: &[Point], mut picture: Picture) -> Result<Picture> {
    let diagram = Hyperbolic::new(model, sites)?;
    let beyond = Rect::around(VIEW);
    for site in 0..sites.len() as u32 {
        let style = Style::stroke(Colour::INK, 1.2).filled(Colour::of_region(site));
        curve(&mut picture, &diagram.outline(site, beyond), style);
    }
    for edge in diagram.edges() {
        let [p, q] = edge.sites.map(|site| sites[site as usize]);
        let line = model.geodesic(p, q).context("no geodesic")?;
        let arc = Arc::new([p, q], line.curvature);
        curve(&mut picture, &[arc], Style::stroke(Colour::ACCENT, 0.6));
    }
    for &p in sites.iter() {
        picture.dot(p, 2.5, Colour::ACCENT);
    }
    Ok(picture)
}

fn curve(picture: &mut Picture, arcs: &[Arc], style: Style) {
    picture.curve(arcs.iter().map(|arc| (arc.ends, arc.turn)), style);
}
