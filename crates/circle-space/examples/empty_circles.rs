//! Finds the first and the last empty circle through two points.
//!
//! Run it with `cargo run -p circle-space --example empty_circles`.
#![expect(clippy::print_stdout, reason = "an example shows its results")]

use std::error::Error;

use circle_space::{Circle, EmptyCircles, Pencil, Triangulated};

fn main() -> Result<(), Box<dyn Error>> {
    // A circle is empty if none of these sites is inside it. Their Delaunay triangulation is all
    // that is needed to tell.
    let sites = [[0.0, 3.0], [0.0, -2.0], [5.0, 5.0], [-6.0, 1.0]];
    let empty = EmptyCircles::new(dt2d::triangulate(&sites)?);

    // Any two circles span a pencil. These two pass through (-1, 0) and (1, 0), and so do all the
    // others of their pencil.
    let start = Circle::new([0.0, 0.0], 1.0);
    let end = Circle::new([0.0, 0.75], 1.25);
    let pencil = Pencil::new(start, end).ok_or("the circles are the same")?;
    println!("a pencil of the kind {:?}", pencil.kind());

    // The empty circles of a pencil form an interval. At each end, the circle meets a site.
    let interval = empty.interval(&pencil).ok_or("no circle is empty")?;
    for (name, site) in [("first", interval.first), ("last", interval.last)] {
        let Some(site) = site else {
            println!("there is no {name} empty circle: they go on for ever");
            continue;
        };

        // The site is exact. The circle's centre and radius are rounded.
        let [x, y, _] = Triangulated::point(empty.triangulation(), site);
        let circle = pencil
            .circle_through([x, y])
            .ok_or("the site is on the radical axis")?;
        let centre = circle.centre();
        let radius = circle.squared_radius().sqrt();
        println!("the {name} empty circle meets ({x}, {y})");
        println!("  its centre is {centre:.3?}, and its radius {radius:.3}");
    }
    Ok(())
}
