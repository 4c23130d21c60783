//! Polygons and lines that are no mesh, on their way to a file: Voronoi cells, medial axes, alpha
//! shapes and isolines.

use geom_predicates::Point2;
use geom_predicates::vector::distance;
use serde_json::Value;

use crate::{Crs, Feature};

/// The counterclockwise shell, and then the holes. No ring repeats its first corner.
pub(crate) type Polygon = Vec<Vec<Point2>>;

/// Shapes of one kind, each of which becomes a feature.
#[derive(Default)]
pub struct Figure<'a> {
    pub(crate) shapes: Vec<Drawn<'a>>,
    /// Whether the shapes are lines, which come several to a feature of the input.
    pub(crate) is_of_lines: bool,
    /// Whether they are isolines, whose third coordinate is a height and not a radius.
    pub(crate) are_isolines: bool,
    /// The coordinate system.
    pub crs: Option<&'a Crs>,
    /// The points that a picture also shows.
    pub dots: &'a [Point2],
    /// The edges that it also shows.
    pub edges: &'a [[Point2; 2]],
}

/// One shape of a figure: polygons or a line, and its properties.
pub(crate) struct Drawn<'a> {
    /// The number of what it belongs to: a site, a polygon, or else the shape itself.
    pub(crate) owner: u32,
    /// The name and the JSON of each property that all shapes of the figure have.
    pub(crate) own: Vec<(&'static str, String)>,
    /// The feature of the input whose properties it takes.
    pub(crate) source: Option<&'a Feature>,
    pub(crate) polygons: Vec<Polygon>,
    /// The vertices of a line, each with its height or its radius.
    pub(crate) line: Vec<[f64; 3]>,
}

impl<'a> Figure<'a> {
    /// The `cells` of some of `sites`. Each has the `feature` of its site.
    pub fn of_cells(
        sites: &'a [Point2],
        cells: impl Iterator<Item = (u32, Vec<Polygon>)>,
        feature: impl Fn(usize) -> Option<&'a Feature>,
    ) -> Self {
        let cell = |(site, polygons): (u32, Vec<Polygon>)| {
            let [x, y] = sites[site as usize];
            let own = vec![
                ("site", site.to_string()),
                ("x", format!("{x:?}")),
                ("y", format!("{y:?}")),
            ];
            Drawn {
                owner: site,
                own,
                source: feature(site as usize),
                polygons,
                line: Vec::new(),
            }
        };
        Self {
            shapes: cells.map(cell).collect(),
            dots: sites,
            ..Self::default()
        }
    }

    /// The `pieces` of the outline of `points`.
    pub fn of_pieces(points: &'a [Point2], pieces: &[Vec<Vec<u32>>]) -> Self {
        let piece = |(piece, rings): (u32, &Vec<Vec<u32>>)| {
            let rings = rings
                .iter()
                .map(|ring| ring.iter().map(|&corner| points[corner as usize]).collect());
            let own = vec![("piece", piece.to_string())];
            Drawn {
                owner: piece,
                own,
                source: None,
                polygons: vec![rings.collect()],
                line: Vec::new(),
            }
        };
        Self {
            shapes: (0..).zip(pieces).map(piece).collect(),
            dots: points,
            ..Self::default()
        }
    }

    /// The `lines` of a medial axis over `points` with `radii`. Each is the number of its polygon
    /// and its vertices, and has the `feature` of that polygon.
    pub fn of_lines<'b>(
        points: &[Point2],
        radii: &[f64],
        lines: impl Iterator<Item = (u32, &'b [u32])>,
        feature: impl Fn(usize) -> Option<&'a Feature>,
    ) -> Self {
        let line = |(polygon, vertices): (u32, &[u32])| {
            let vertex = |&index: &u32| {
                let [x, y] = points[index as usize];
                [x, y, radii[index as usize]]
            };
            let line: Vec<_> = vertices.iter().map(vertex).collect();

            let length: f64 = vertices
                .array_windows()
                .map(|&[a, b]| distance(points[a as usize], points[b as usize]))
                .sum();
            let radii = line.iter().map(|&[_, _, radius]| radius);
            let least = radii.clone().fold(f64::INFINITY, f64::min);
            let greatest = radii.fold(0.0, f64::max);

            let json = |x: f64| Value::from(x).to_string();
            let own = vec![
                ("region", polygon.to_string()),
                ("length", json(length)),
                ("least_radius", json(least)),
                ("greatest_radius", json(greatest)),
            ];
            Drawn {
                owner: polygon,
                own,
                source: feature(polygon as usize),
                polygons: Vec::new(),
                line,
            }
        };
        Self {
            shapes: lines.map(line).collect(),
            is_of_lines: true,
            ..Self::default()
        }
    }

    /// `lines` of equal height. Each is its height and its points.
    pub fn of_isolines<'b>(lines: impl Iterator<Item = (f64, &'b [Point2])>) -> Self {
        let line = |(owner, (height, points)): (u32, (f64, &[Point2]))| Drawn {
            owner,
            own: vec![("height", Value::from(height).to_string())],
            source: None,
            polygons: Vec::new(),
            line: points.iter().map(|&[x, y]| [x, y, height]).collect(),
        };
        Self {
            shapes: (0..).zip(lines).map(line).collect(),
            is_of_lines: true,
            are_isolines: true,
            ..Self::default()
        }
    }

    /// The corners of all shapes.
    pub(crate) fn corners(&self) -> impl Iterator<Item = Point2> {
        let polygons = self.shapes.iter().flat_map(|shape| &shape.polygons);
        let on_rings = polygons.flatten().flatten().copied();
        let vertices = self.shapes.iter().flat_map(|shape| &shape.line);
        on_rings.chain(vertices.map(|&[x, y, _]| [x, y]))
    }

    /// The text of its picture.
    #[cfg(feature = "svg")]
    pub fn picture(&self) -> String {
        let mut areas = Vec::new();
        let mut lines = Vec::new();
        for shape in &self.shapes {
            areas.extend(shape.polygons.iter().map(|rings| (shape.owner, &rings[..])));
            if self.is_of_lines {
                lines.push(shape.line.iter().map(|&[x, y, _]| [x, y]).collect());
            }
        }

        let shapes = delamina_svg::Shapes {
            areas: &areas,
            lines: &lines,
            edges: self.edges,
            dots: self.dots,
        };
        shapes.draw().to_string()
    }
}
