//! The serialised form.

use cdt_edit::{Crossings, Editable};
use serde_json::Value;
use test_kit::Random;

use crate::judge;

/// Copies `mesh` by way of JSON, and checks that the copy has the same elements and keys.
pub(crate) fn round_trip(mesh: &Editable) -> Editable {
    let copy: Editable = serde_json::from_str(&serde_json::to_string(mesh).unwrap()).unwrap();
    assert!(copy.is_valid());
    assert!(copy.faces().eq(mesh.faces()));
    assert!(copy.vertices().eq(mesh.vertices()));

    for face in mesh.faces() {
        assert_eq!(copy.corners(face), mesh.corners(face));
    }
    for vertex in mesh.vertices() {
        assert_eq!(copy.point(vertex), mesh.point(vertex));
        assert_eq!(copy.is_crossing(vertex), mesh.is_crossing(vertex));
    }
    for key in mesh.constraints() {
        assert!(copy.chain(key).eq(mesh.chain(key)));
    }
    copy
}

fn crossed_square() -> Editable {
    let (mesh, corners) = Editable::from_points([[0, 0], [2, 0], [2, 2], [0, 2], [5, 5]]).unwrap();
    let mut mesh = mesh.crossings(Crossings::Split);
    mesh.add_constraint(corners[0], corners[2]).unwrap();
    mesh.add_constraint(corners[1], corners[3]).unwrap();
    mesh.remove(corners[4]).unwrap();
    mesh
}

#[test]
fn format_1_opens() {
    let mesh: Editable = serde_json::from_str(include_str!("format-1.json")).unwrap();
    assert_eq!(judge::triangles(&mesh), judge::triangles(&crossed_square()));

    let chain_length = |key| mesh.chain(key).count();
    let lengths: Vec<_> = mesh.constraints().map(chain_length).collect();
    assert_eq!(lengths, [3, 3]);
}

#[test]
fn a_damaged_record_is_refused_or_is_valid() {
    fn numbers(value: &mut Value) -> Vec<&mut Value> {
        match value {
            Value::Array(items) => items.iter_mut().flat_map(numbers).collect(),
            Value::Object(fields) => fields.values_mut().flat_map(numbers).collect(),
            Value::Number(_) => vec![value],
            _ => Vec::new(),
        }
    }

    let mut refused = 0;
    for seed in 0..3000 {
        let random = &mut Random::new(seed);
        let mut record = serde_json::to_value(crossed_square()).unwrap();
        let mut numbers = numbers(&mut record);
        let at = random.below(numbers.len());
        *numbers[at] = if seed % 9 == 0 {
            f64::NAN.to_bits().into()
        } else {
            random.below(9).into()
        };

        match serde_json::from_value::<Editable>(record) {
            Ok(mut mesh) => {
                for vertex in Vec::from_iter(mesh.vertices()) {
                    assert!(mesh.is_valid(), "seed {seed}");
                    _ = mesh.remove(vertex);
                }
            }
            Err(_) => refused += 1,
        }
    }
    assert!(refused > 1000);
}
