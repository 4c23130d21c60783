//! Pictures of Voronoi diagrams.

use delamina::voronoi::{Diagram, Rect};

use crate::style::width_for;
use crate::{Colour, Picture, Style};

/// The part of `diagram` in `view`, 800 pixels along its longer side: a colour for each cell, and a
/// dot for each site.
pub fn voronoi(diagram: &Diagram, view: Rect) -> Picture {
    let mut picture = Picture::new([view.low(), view.high()], 800.0);
    let sites = diagram.sites();

    // The lines are thinner where the visible sites are closer together.
    let position = |site: u32| sites[sites.partition_point(|&(other, _)| other < site)].1;
    let pairs = diagram.edges().map(|edge| edge.sites.map(position));
    let visible = pairs.filter(|&[first, _]| picture.shows(first));
    let width = width_for(visible.map(|[p, q]| picture.distance(p, q)));
    let style = |site: u32| Style::stroke(Colour::INK, width).filled(Colour::of_region(site));
    if let Diagram::Hyperbolic(diagram) = diagram {
        for &(site, _) in &sites {
            let outline = diagram.outline(site, view);
            picture.curve(outline.iter().map(|arc| (arc.ends, arc.turn)), style(site));
        }
    } else {
        for (site, corners) in (0..).zip(diagram.polygons(view).iter()) {
            picture.polygon(corners.iter().copied(), style(site));
        }
    }
    for (_, site) in sites {
        if picture.shows(site) {
            picture.dot(site, 2.0 * width, Colour::INK);
        }
    }
    picture
}
