//! Where the nodes of a scene put its meshes.

use crate::bytes::array::exactly;

use geom_predicates::exact::{cross, dot};
use serde_json::Value;

use super::items;
use crate::base::error::{Result, refuse};

/// An affine map, as the images of the three axes and then of the origin.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Transform([[f64; 3]; 4]);

/// Each use of a mesh, in the order of the meshes. One that no node uses stands once, where it is.
pub(super) fn instances(root: &Value) -> Result<Vec<(usize, Transform)>> {
    let nodes = items(&root["nodes"]);
    let children = |node: usize| {
        items(&nodes[node]["children"])
            .iter()
            .map(|child| index(child, nodes.len()))
    };

    let mut is_child = vec![false; nodes.len()];
    for child in (0..nodes.len()).flat_map(children) {
        let child = child?;
        if is_child[child] {
            refuse!("a node has two parents");
        }
        is_child[child] = true;
    }

    // With one parent for each, no cycle can be reached from a root.
    let roots = (0..nodes.len()).rev().filter(|&node| !is_child[node]);
    let mut stack: Vec<_> = roots.map(|node| (node, Transform::IDENTITY)).collect();
    let mut is_used = vec![false; items(&root["meshes"]).len()];
    let mut instances = Vec::new();
    while let Some((node, outer)) = stack.pop() {
        let Some(own) = Transform::of(&nodes[node]) else {
            refuse!("node {node}: its transform is malformed")
        };

        let transform = own.then(outer);
        if let Some(mesh) = nodes[node].get("mesh") {
            let mesh = index(mesh, is_used.len())?;
            is_used[mesh] = true;
            instances.push((mesh, transform));
        }
        for child in children(node).rev() {
            stack.push((child?, transform));
        }
    }

    let unused = (0..is_used.len()).filter(|&mesh| !is_used[mesh]);
    instances.extend(unused.map(|mesh| (mesh, Transform::IDENTITY)));
    instances.sort_by_key(|&(mesh, _)| mesh);
    Ok(instances)
}

/// Whether any node has a transform, even one that moves nothing.
pub(super) fn has_transforms(root: &Value) -> bool {
    let keys = ["matrix", "translation", "rotation", "scale"];
    items(&root["nodes"])
        .iter()
        .any(|node| keys.iter().any(|&key| node.get(key).is_some()))
}

fn index(value: &Value, count: usize) -> Result<usize> {
    match value.as_u64() {
        Some(index) if index < count as u64 => Ok(index as usize),
        _ => refuse!("a node names the child or mesh {value}, and there are only {count}"),
    }
}

impl Transform {
    pub(super) const IDENTITY: Self =
        Self([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.0; 3]]);

    /// A node has a matrix, column by column. Or it scales, then turns by a unit quaternion, and
    /// then moves.
    fn of(node: &Value) -> Option<Self> {
        if node.get("matrix").is_some() {
            let matrix: [f64; 16] = numbers(node, "matrix", [0.0; 16])?;
            let column = |at: usize| [matrix[at], matrix[at + 1], matrix[at + 2]];
            return Some(Self([0, 4, 8, 12].map(column)));
        }
        let scale = numbers(node, "scale", [1.0; 3])?;
        let [x, y, z, w] = numbers(node, "rotation", [0.0, 0.0, 0.0, 1.0])?;

        // With q = (x, y, z) and t = 2 q × v, the quaternion turns v into v + w t + q × t.
        let turn = |v: [f64; 3]| {
            let twice = cross(&[x, y, z], &v).map(|c| 2.0 * c);
            let again = cross(&[x, y, z], &twice);
            [0, 1, 2].map(|k| v[k] + w * twice[k] + again[k])
        };
        let [a, b, c] =
            [0, 1, 2].map(|axis| turn(Self::IDENTITY.0[axis].map(|unit| unit * scale[axis])));
        Some(Self([a, b, c, numbers(node, "translation", [0.0; 3])?]))
    }

    /// This map, followed by `outer`.
    fn then(self, outer: Self) -> Self {
        let [a, b, c, origin] = self.0;
        Self([
            outer.of_vector(a),
            outer.of_vector(b),
            outer.of_vector(c),
            outer.of_point(origin),
        ])
    }

    fn of_vector(self, v: [f64; 3]) -> [f64; 3] {
        [0, 1, 2].map(|k| v[0] * self.0[0][k] + v[1] * self.0[1][k] + v[2] * self.0[2][k])
    }

    pub(super) fn of_point(self, p: [f64; 3]) -> [f64; 3] {
        let v = self.of_vector(p);
        [0, 1, 2].map(|k| v[k] + self.0[3][k])
    }

    /// Whether it mirrors. The front of a triangle is then the side from which it runs clockwise.
    pub(super) fn mirrors(self) -> bool {
        dot(&cross(&self.0[0], &self.0[1]), &self.0[2]) < 0.0
    }
}

/// The `N` numbers under `key`, or `default` if the node lacks it. `None` if they are malformed.
fn numbers<const N: usize>(node: &Value, key: &str, default: [f64; N]) -> Option<[f64; N]> {
    let Some(list) = node.get(key) else {
        return Some(default);
    };
    exactly(items(list).iter().map(Value::as_f64))
}
