//! Pictures, read back as XML.

use delamina::voronoi::{Diagram, Metric};
use delamina_svg::{Picture, Triangles};
use test_kit::Random;
use test_kit::samples::{self, EXPONENTS, scaled};

/// The values of `attribute` in the elements that are called `name`.
fn read(picture: &Picture, name: &str, attribute: &str) -> Vec<String> {
    let text = picture.to_string();
    let document = roxmltree::Document::parse(&text).unwrap();
    document
        .descendants()
        .filter(|node| node.has_tag_name(name))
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
    let mut squares = EXPONENTS.map(|exponent| scaled(&square, exponent)).to_vec();
    squares.push(scaled(&square, 1023));
    squares.push(far);

    let expected = [
        "M10 810L810 810L810 10Z",
        "M10 810L810 10L10 10Z",
        "M10 810L810 10",
    ];
    for points in squares {
        let picture = Triangles::new(&points, &[[0, 1, 2], [0, 2, 3]])
            .regions(&[0, 1])
            .edges(&[[0, 2]])
            .draw();
        assert_eq!(read(&picture, "path", "d"), expected);
    }

    let picture = Triangles::new(&square, &[[0, 1, 2]; 3])
        .regions(&[4, 5, 4])
        .draw();
    let fills = read(&picture, "path", "fill");
    assert_ne!(fills[0], fills[1]);
    assert_eq!(fills[0], fills[2]);
}

#[test]
fn strokes_get_finer_with_the_cells() {
    let widths = |n| {
        let points = samples::uniform::<2>(&mut Random::new(1), n);
        let mesh = delamina::triangulate(&points).unwrap();
        let pictures = [
            Triangles::new(&points, &mesh.cells).draw(),
            voronoi(Metric::Euclidean, &points),
        ];
        pictures.map(|picture| {
            let strokes = read(&picture, "path", "stroke-width");
            strokes[0].parse::<f64>().unwrap()
        })
    };

    for (coarse, fine) in widths(50).into_iter().zip(widths(10_000)) {
        assert!(coarse > 2.0 * fine, "{coarse} {fine}");
        assert!(fine > 0.1, "{fine}");
    }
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
        let exponent = EXPONENTS[seed as usize % EXPONENTS.len()];
        let points = scaled(&samples::degenerate::<2>(seed, 5), exponent);
        let upper: Vec<_> = points.iter().copied().filter(|p| p[1] > 0.0).collect();
        let inner: Vec<_> = points
            .iter()
            .copied()
            .filter(|p| p[0].hypot(p[1]) < 0.99)
            .collect();

        // Each metric gets the points that lie in its domain.
        for (metric, points) in Metric::ALL.iter().zip([&points, &upper, &inner]) {
            let diagram = voronoi(*metric, points);
            let no_triangles = Triangles::new(points, &[]).draw();
            let text = format!("{diagram}{no_triangles}");
            assert!(!text.contains("NaN"), "{metric}: {points:?}");
            assert!(!text.contains("inf"), "{metric}: {points:?}");
            let has_paths = text.contains("<path");
            assert_eq!(has_paths, !points.is_empty(), "{metric}: {points:?}");
        }
    }
}
