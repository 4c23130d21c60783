//! A navigation mesh: a way is found through the triangles and pulled straight by line of sight,
//! while a door opens and shuts.
//!
//! `cargo run -p cdt-edit --example navigation`
#![expect(clippy::print_stdout, reason = "it shows what happens")]

use std::collections::VecDeque;

use cdt_edit::{EditError, Editable, FaceKey, Location, Point2, SecondaryMap};

/// ```text
///   +---------+---------+
///   |         +         |
///   |        door       |
///   |         +         |
///   |         |         |
///   |  start  |  goal   |
///   +---------+---------+
/// ```
const WALLS: [&[[f32; 2]]; 3] = [
    &[
        [0.0, 0.0],
        [20.0, 0.0],
        [20.0, 12.0],
        [0.0, 12.0],
        [0.0, 0.0],
    ],
    &[[10.0, 0.0], [10.0, 7.0]],
    &[[10.0, 9.0], [10.0, 12.0]],
];
const START: Point2 = [3.0, 1.0];
const GOAL: Point2 = [17.0, 2.0];

/// The middles of the edges that are crossed on a way through the fewest triangles, from the goal
/// back.
fn corridor(mesh: &Editable, start: FaceKey, goal: FaceKey) -> Option<Vec<Point2>> {
    // For each triangle that is reached, the one before it and the middle of the edge between them.
    let mut came_from = SecondaryMap::new();
    let mut queue = VecDeque::from([start]);
    while let Some(face) = queue.pop_front() {
        let corners = mesh.corners(face)?;
        for (opposite, beyond) in mesh.neighbours(face)?.into_iter().enumerate() {
            let edge = [corners[(opposite + 1) % 3], corners[(opposite + 2) % 3]];
            if let Some(beyond) = beyond
                && !came_from.contains_key(beyond)
                && mesh.edge_constraints(edge).is_empty()
            {
                let a = mesh.point(edge[0])?;
                let b = mesh.point(edge[1])?;
                came_from.insert(beyond, (face, [a[0].midpoint(b[0]), a[1].midpoint(b[1])]));
                queue.push_back(beyond);
            }
        }
    }

    let mut middles = Vec::new();
    let mut face = goal;
    while face != start {
        let &(before, middle) = came_from.get(face)?;
        middles.push(middle);
        face = before;
    }
    Some(middles)
}

/// The turns of a way between two points inside triangles, if there is one.
fn route(mesh: &Editable, from: Point2, to: Point2) -> Result<Option<Vec<Point2>>, EditError> {
    let [Location::Face(start), Location::Face(goal)] = [mesh.locate(from)?, mesh.locate(to)?]
    else {
        return Ok(None);
    };
    let Some(mut ahead) = corridor(mesh, start, goal) else {
        return Ok(None);
    };
    ahead.insert(0, to);

    // Each leg goes to the farthest stop that is in sight.
    let mut way = vec![from];
    while let Some(mut stop) = ahead.pop() {
        while let Some(&next) = ahead.last()
            && mesh.sees(way[way.len() - 1], next)?
        {
            stop = next;
            ahead.pop();
        }
        way.push(stop);
    }
    Ok(Some(way))
}

fn main() -> Result<(), EditError> {
    let mut mesh = Editable::new();
    for wall in WALLS {
        for pair in wall.windows(2) {
            let from = mesh.insert(pair[0])?;
            let to = mesh.insert(pair[1])?;
            mesh.add_constraint(from, to)?;
        }
    }
    let open = route(&mesh, START, GOAL)?;
    println!("with the door open: {open:?}");
    assert!(!mesh.sees(START, GOAL)?);
    assert_eq!(open, Some(vec![START, [10.0, 8.0], GOAL]));

    let hinge = mesh.insert([10.0, 7.0])?;
    let latch = mesh.insert([10.0, 9.0])?;
    let door = mesh.add_constraint(hinge, latch)?;
    println!("with the door shut: {:?}", route(&mesh, START, GOAL)?);
    assert_eq!(route(&mesh, START, GOAL)?, None);

    mesh.remove_constraint(door)?;
    assert_eq!(route(&mesh, START, GOAL)?, open);
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
