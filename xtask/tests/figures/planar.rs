//! One lake: refined, shared among sites, and reduced to its axis. And the outlines of some points.

use std::ops::Range;

use anyhow::Result;
use delamina::alpha::Alpha;
use delamina::axis::MedialAxis;
use delamina::constrained::{Constrained, Layer, LayerMesh};
use delamina::quality::Refinement;
use delamina::voronoi::Partition;
use delamina_svg::{Colour, Picture, Style};
use test_kit::{Random, samples};

use super::{Point, row};

const WIDTH: f64 = 240.0;
const HEIGHT: f64 = 180.0;
const WATER: Colour = Colour([0xdc, 0xea, 0xf7]);
const WHITE: Colour = Colour([0xff; 3]);

/// The shore, and then an island of four corners.
#[rustfmt::skip]
const LAKE: [Point; 22] = [
    [0.0, 1.0], [2.0, 0.2], [5.0, 0.0], [5.6, 2.6], [5.75, 2.6], [6.4, 0.3],
    [9.0, 0.4], [12.0, 2.0], [11.5, 5.0], [9.6, 5.4], [10.4, 8.6], [9.4, 9.0],
    [8.0, 6.0], [5.0, 7.2], [4.9, 7.1], [3.0, 7.6], [0.6, 6.0], [1.0, 3.4],

    [3.0, 3.2], [4.4, 3.8], [4.0, 5.0], [2.8, 4.6],
];
const SHORE: Range<usize> = 0..18;
const ISLAND: Range<usize> = 18..22;

fn lake() -> Result<LayerMesh> {
    Ok(Constrained::new().layer(&Layer::new(&LAKE).polygon([SHORE, ISLAND]))?)
}

fn blank() -> Picture {
    Picture::new([[0.0; 2], [12.0, 9.0]], WIDTH)
}

fn add_shore(picture: &mut Picture, style: Style) {
    picture.polygon(LAKE[SHORE].iter().copied(), style);
    picture.polygon(LAKE[ISLAND].iter().copied(), style.filled(WHITE));
}

fn triangles(mesh: &LayerMesh) -> Picture {
    let mut picture = blank();
    for corners in mesh.view(&LAKE, &mut Vec::new()).corners() {
        picture.polygon(corners, Style::stroke(Colour::INK, 0.5).filled(WATER));
    }
    add_shore(&mut picture, Style::stroke(Colour::ACCENT, 1.2));
    picture
}

pub(super) fn constrained() -> Result<Picture> {
    let mut outline = blank();
    let style = Style::stroke(Colour::ACCENT, 1.2).filled(WATER);
    add_shore(&mut outline, style);
    let panels = [
        (outline, WIDTH, "A polygon with a hole"),
        (triangles(&lake()?), WIDTH, "Its triangles"),
    ];
    Ok(row(HEIGHT, &panels))
}

pub(super) fn quality() -> Result<Picture> {
    let panel = |bounds: Refinement| anyhow::Ok(triangles(&bounds.refine(&LAKE, &lake()?)?.mesh));
    let good = || Refinement::new().min_angle(30.0);
    let size = |[x, y]: Point| 0.2 + 0.3 * ((x - 8.0).powi(2) + (y - 3.0).powi(2)).sqrt();
    let graded = good().size(size).smooth(3);
    let panels = [
        (panel(Refinement::new())?, WIDTH, "As it is given"),
        (panel(good())?, WIDTH, "No angle under 30°"),
        (panel(graded)?, WIDTH, "With a size function"),
    ];
    Ok(row(HEIGHT, &panels))
}

pub(super) fn axis() -> Result<Picture> {
    let panel = |options: MedialAxis| {
        let axis = options.trace(&LAKE, &lake()?)?;
        let mut picture = blank();
        add_shore(&mut picture, Style::stroke(Colour::INK, 1.0).filled(WATER));
        for line in axis.lines {
            let points = line.vertices.iter().map(|&at| axis.points[at as usize]);
            picture.line(points, Style::stroke(Colour::ACCENT, 1.4));
        }
        anyhow::Ok(picture)
    };
    let centre_line = MedialAxis::new().centre_line();
    let panels = [
        (panel(MedialAxis::new())?, WIDTH, "The medial axis"),
        (panel(MedialAxis::new().prune(1.0))?, WIDTH, "Pruned"),
        (panel(centre_line)?, WIDTH, "The centre line"),
    ];
    Ok(row(HEIGHT, &panels))
}

pub(super) fn walls() -> Result<Picture> {
    let sites = [[4.6, 1.2], [1.8, 5.4], [9.6, 2.0], [7.0, 5.4]];
    let panel = |options: Partition| {
        let mut picture = blank();
        let cells = options.cells(&sites, &LAKE, &lake()?)?;
        for (site, parts) in (0..).zip(cells.of_sites) {
            let style = Style::stroke(Colour::INK, 0.6).filled(Colour::of_region(site));
            for rings in parts {
                picture.polygon(rings[0].iter().copied(), style);
            }
        }
        add_shore(&mut picture, Style::stroke(Colour::ACCENT, 1.2));
        for site in sites {
            picture.dot(site, 3.0, Colour::INK);
        }
        anyhow::Ok(picture)
    };
    let with_walls = Partition::new().walls();
    let panels = [
        (panel(Partition::new())?, WIDTH, "The nearest site"),
        (panel(with_walls)?, WIDTH, "The nearest site in sight"),
    ];
    Ok(row(HEIGHT, &panels))
}

/// Whether a point is in the shape that is outlined: a ring, with a bracket on its right.
fn is_in_shape(&[x, y]: &Point) -> bool {
    let radius = ((x - 4.5).powi(2) + (y - 4.5).powi(2)).sqrt();
    let in_ring = (2.0..4.3).contains(&radius);
    let in_arms = x > 8.0 && !(2.2..6.8).contains(&y);
    let in_stem = x > 7.0 && x < 9.0;
    let in_bracket = (in_arms || in_stem) && (y - 4.5).abs() < 4.0;
    in_ring || in_bracket
}

pub(super) fn alpha() -> Result<Picture> {
    let scattered = samples::uniform::<2>(&mut Random::new(2), 700)
        .into_iter()
        .map(|[x, y]| [12.0 * x, 9.0 * y]);
    let points: Vec<_> = scattered.filter(is_in_shape).collect();

    let panel = |options: Alpha| {
        let mut picture = blank();
        for rings in options.outline(&points)?.polygons {
            for (at, ring) in rings.iter().enumerate() {
                let fill = if at == 0 { WATER } else { WHITE };
                let style = Style::stroke(Colour::ACCENT, 1.2).filled(fill);
                picture.polygon(ring.iter().map(|&corner| points[corner as usize]), style);
            }
        }
        for &point in &points {
            picture.dot(point, 1.2, Colour::INK);
        }
        anyhow::Ok(picture)
    };
    let filled = Alpha::new().radius(1.0).fill_holes();
    let panels = [
        (panel(Alpha::new().radius(0.4))?, WIDTH, "A small radius"),
        (panel(Alpha::new().radius(1.0))?, WIDTH, "A greater one"),
        (panel(filled)?, WIDTH, "With its holes filled"),
    ];
    Ok(row(HEIGHT, &panels))
}
