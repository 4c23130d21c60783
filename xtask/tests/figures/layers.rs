//! The crates and their dependencies, as the manifests give them.
//!
//! Each crate goes one row above the highest crate that it uses. A dependency that passes other
//! rows gets a waypoint in each, so that its line goes round their boxes. The rows are then sorted
//! to keep lines short (Sugiyama's method).

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use cargo_metadata::{DependencyKind, MetadataCommand, Package};
use delamina_svg::{Colour, Picture, Style};

/// In pixels.
const ROW_HEIGHT: f64 = 68.0;
const BOX_HEIGHT: f64 = 24.0;
const LETTER_WIDTH: f64 = 7.8;
const SPACING: f64 = 14.0;

const LINE: Colour = Colour([0x8a, 0x9b, 0xb0]);
const CORE_FILL: Colour = Colour([0xff, 0xd9, 0xa0]);
const OTHER_FILL: Colour = Colour([0xe4, 0xee, 0xf8]);

/// The passes over the rows. More change nothing that shows.
const SWEEPS: usize = 30;

/// The crates that only test and measure the others.
const TOOLS: [&str; 3] = ["benches", "test-kit", "xtask"];

/// The direct dependencies of each crate.
type Dependencies = BTreeMap<String, BTreeSet<String>>;

/// A crate, or with an empty name a waypoint.
#[derive(Default)]
struct Node {
    name: String,
    row: usize,
    x: f64,
    /// The nodes in the rows below and above to which it has a line.
    linked: Vec<usize>,
}

impl Node {
    fn width(&self) -> f64 {
        if self.name.is_empty() {
            0.0
        } else {
            LETTER_WIDTH * (self.name.len() + 2) as f64
        }
    }

    fn y(&self) -> f64 {
        self.row as f64 * ROW_HEIGHT
    }
}

pub(super) fn draw() -> Result<Picture> {
    let metadata = MetadataCommand::new().no_deps().exec()?;
    let mut dependencies = Dependencies::new();
    for package in &metadata.packages {
        if !TOOLS.contains(&package.name.as_str()) {
            dependencies.insert(package.name.to_string(), siblings(package));
        }
    }

    let mut nodes = nodes(&dependencies);
    let rows = 1 + nodes.iter().map(|node| node.row).max().unwrap_or(0);
    for _ in 0..SWEEPS {
        for row in (0..rows).chain((0..rows).rev()) {
            arrange(&mut nodes, row);
        }
    }

    let core: Vec<String> = serde_json::from_value(metadata.workspace_metadata["core"].clone())?;
    Ok(picture(&nodes, rows, &core))
}

/// The crates of the workspace that `package` is usually built with.
fn siblings(package: &Package) -> BTreeSet<String> {
    // The Python package has no default, since maturin turns its feature on.
    let has_usual_features = package.features.contains_key("default") || package.publish.is_some();
    let mut siblings = BTreeSet::new();
    for used in &package.dependencies {
        let is_on = has_usual_features || !used.optional;
        if used.path.is_some() && used.kind == DependencyKind::Normal && is_on {
            siblings.insert(used.name.clone());
        }
    }
    siblings
}

fn nodes(dependencies: &Dependencies) -> Vec<Node> {
    let mut nodes = Vec::new();
    let mut numbers = BTreeMap::new();
    for name in dependencies.keys() {
        numbers.insert(name, nodes.len());
        nodes.push(Node {
            name: name.clone(),
            row: row(dependencies, name),
            ..Node::default()
        });
    }
    for (name, used) in dependencies {
        for lower in used {
            // A line that a longer path implies would only add clutter.
            if !used.iter().any(|other| depends(dependencies, other, lower)) {
                link(&mut nodes, numbers[lower], numbers[name]);
            }
        }
    }
    nodes
}

fn row(dependencies: &Dependencies, name: &str) -> usize {
    let rows_below = dependencies[name]
        .iter()
        .map(|used| row(dependencies, used));
    rows_below.max().map_or(0, |highest| highest + 1)
}

/// Whether `upper` depends on `lower`, directly or not.
fn depends(dependencies: &Dependencies, upper: &str, lower: &str) -> bool {
    let mut used = dependencies[upper].iter();
    used.any(|used| used == lower || depends(dependencies, used, lower))
}

/// Draws a line from `lower` up to `upper`, through a waypoint in each row between them.
fn link(nodes: &mut Vec<Node>, mut lower: usize, upper: usize) {
    while lower != upper {
        let row = nodes[lower].row + 1;
        let mut next = upper;
        if row < nodes[upper].row {
            next = nodes.len();
            nodes.push(Node {
                row,
                ..Node::default()
            });
        }
        nodes[lower].linked.push(next);
        nodes[next].linked.push(lower);
        lower = next;
    }
}

/// Moves each node of `row` toward the mean of its neighbours, as far as the others leave room.
fn arrange(nodes: &mut [Node], row: usize) {
    let mut members: Vec<usize> = (0..nodes.len())
        .filter(|&node| nodes[node].row == row)
        .collect();
    let mean_of_linked = |node: &Node| {
        let sum: f64 = node.linked.iter().map(|&other| nodes[other].x).sum();
        sum / node.linked.len() as f64
    };
    let wanted: Vec<f64> = nodes.iter().map(mean_of_linked).collect();
    members.sort_by(|&a, &b| wanted[a].total_cmp(&wanted[b]));

    // Packing from the left pushes nodes too far right, and packing from the right too far left.
    // Neither has overlaps, and so their mean has none.
    let mut edge = f64::NEG_INFINITY;
    for &node in &members {
        let room = (nodes[node].width() + SPACING) / 2.0;
        nodes[node].x = wanted[node].max(edge + room);
        edge = nodes[node].x + room;
    }
    let mut edge = f64::INFINITY;
    for &node in members.iter().rev() {
        let room = (nodes[node].width() + SPACING) / 2.0;
        let from_right = wanted[node].min(edge - room);
        nodes[node].x = nodes[node].x.midpoint(from_right);
        edge = from_right - room;
    }
}

fn picture(nodes: &[Node], rows: usize, core: &[String]) -> Picture {
    let half = BOX_HEIGHT / 2.0;
    let top = (rows - 1) as f64 * ROW_HEIGHT + half;
    let mut left = f64::INFINITY;
    let mut right = f64::NEG_INFINITY;
    for node in nodes {
        left = left.min(node.x - node.width() / 2.0);
        right = right.max(node.x + node.width() / 2.0);
    }

    let longer_side = (top + half).max(right - left);
    let mut picture = Picture::new([[left, -half], [right, top]], longer_side);
    for node in nodes {
        add_lines_up(&mut picture, node, nodes);
        if !node.name.is_empty() {
            let fill = if core.contains(&node.name) {
                CORE_FILL
            } else {
                OTHER_FILL
            };
            add_box(&mut picture, node, fill);
        }
    }
    picture
}

/// Draws the lines from `node` to the row above.
fn add_lines_up(picture: &mut Picture, node: &Node, nodes: &[Node]) {
    let half = BOX_HEIGHT / 2.0;
    let bottom = [node.x, node.y() - half];
    let top = [node.x, node.y() + half];
    for upper in node.linked.iter().map(|&other| &nodes[other]) {
        if upper.row > node.row {
            let end = [upper.x, upper.y() - half];
            picture.line([bottom, top, end], Style::stroke(LINE, 1.0));
        }
    }
}

fn add_box(picture: &mut Picture, node: &Node, fill: Colour) {
    let left = node.x - node.width() / 2.0;
    let right = node.x + node.width() / 2.0;
    let bottom = node.y() - BOX_HEIGHT / 2.0;
    let top = node.y() + BOX_HEIGHT / 2.0;
    let corners = [[left, bottom], [right, bottom], [right, top], [left, top]];
    picture.polygon(corners, Style::stroke(Colour::INK, 0.8).filled(fill));
    picture.label([node.x, node.y() - 1.5], &node.name);
}
