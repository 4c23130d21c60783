//! Pictures, read back as XML.

use delamina::voronoi::{Diagram, Metric};
use delamina_svg::{Picture, Triangles};
use test_kit::Random;
use test_kit::samples::{self, EXPONENTS, scaled};

/// The values of `attribute` in the elements that are called `name`.
fn read(picture: &Picture, name: &str, attribute: &str) -> Vec<String> {
    let text = picture.to_string();
    let document = roxmltree::Document::parse(&text).unwrap();
    let elements = document
        .descendants()
        .filter(|node| node.has_tag_name(name));
    elements
        .map(|node| node.attribute(attribute).unwrap().to_owned())
        .collect()
}

fn voronoi(metric: Metric, points: &[[f64; 2]]) -> Picture {
    let diagram = Diagram::new(metric, points).unwrap();
    delamina_svg::voronoi(&diagram, diagram.view())
}

#[test]
fn triangles_have_y_up_a_colour_for_each_region_and_the_same_pixels_at_any_scale() {
    let square = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
    let far = square.map(|p| p.map(|x| x / 1024.0 + 5e6)).to_vec();
    for points in EXPONENTS
        .into_iter()
        .chain([1023])
        .map(|exponent| scaled(&square, exponent))
        .chain([far])
    {
        let picture = Triangles::new(&points, &[[0, 1, 2], [0, 2, 3]])
            .regions(&[0, 1])
            .edges(&[[0, 2]])
            .draw();
        assert_eq!(
            read(&picture, "path", "d"),
            [
                "M10 810L810 810L810 10Z",
                "M10 810L810 10L10 10Z",
                "M10 810L810 10"
            ]
        );
    }
    let fills = read(
        &Triangles::new(&square, &[[0, 1, 2]; 3])
            .regions(&[4, 5, 4])
            .draw(),
        "path",
        "fill",
    );
    assert!(fills[0] != fills[1] && fills[0] == fills[2]);
}

#[test]
fn strokes_get_finer_with_the_cells() {
    let width = |n| {
        let points = samples::uniform::<2>(&mut Random::new(1), n);
        let pictures = [
            Triangles::new(&points, &delamina::triangulate(&points).unwrap().cells).draw(),
            voronoi(Metric::Euclidean, &points),
        ];
        pictures.map(|picture| {
            read(&picture, "path", "stroke-width")[0]
                .parse::<f64>()
                .unwrap()
        })
    };
    let coarse = width(50);
    let fine = width(10_000);
    assert!(
        (0..2).all(|k| coarse[k] > 2.0 * fine[k] && fine[k] > 0.1),
        "{coarse:?} {fine:?}"
    );
}

#[test]
fn a_geodesic_is_a_true_arc() {
    // The bisector is the upper half of the circle of radius 2 about the origin.
    let diagram = Diagram::new(Metric::HalfPlane, &[[0.0, 1.0], [0.0, 4.0]]).unwrap();
    let view = delamina::voronoi::Rect::new([-4.0, 0.0], [4.0, 5.0]).unwrap();
    let paths = read(&delamina_svg::voronoi(&diagram, view), "path", "d");
    assert_eq!(
        paths[0],
        "M610 510A200 200 0 0 0 410 310A200 200 0 0 0 210 510L410 510L610 510"
    );
}

#[test]
fn few_points_and_extreme_ones_give_finite_pictures() {
    for seed in 0..140 {
        let points = scaled(
            &samples::degenerate::<2>(seed, 5),
            EXPONENTS[seed as usize % 7],
        );
        let upper: Vec<_> = points.iter().copied().filter(|p| p[1] > 0.0).collect();
        let inner: Vec<_> = points
            .iter()
            .copied()
            .filter(|p| p[0].hypot(p[1]) < 0.99)
            .collect();
        for (metric, points) in Metric::ALL.iter().zip([&points, &upper, &inner]) {
            let text = voronoi(*metric, points).to_string()
                + &Triangles::new(points, &[]).draw().to_string();
            assert!(
                !text.contains("NaN") && !text.contains("inf"),
                "{metric}: {points:?}"
            );
            assert_eq!(
                text.contains("<path"),
                !points.is_empty(),
                "{metric}: {points:?}"
            );
        }
    }
}
