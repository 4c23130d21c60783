//! What an edit reports, compared with the triangulations before and after it.

use std::collections::BTreeSet;

use cdt_edit::{Editable, FaceKey};

use crate::judge;

pub(crate) fn check(before: &Editable, after: &Editable) {
    check_report_is_the_difference(before, after);
    check_triangles_keep_their_keys(before, after);
}

fn check_report_is_the_difference(before: &Editable, after: &Editable) {
    let changes = after.changes();

    let made = difference(after.faces(), before.faces());
    assert_eq!(sorted(changes.made_faces()), made);
    let removed = difference(before.faces(), after.faces());
    assert_eq!(sorted(changes.removed_faces()), removed);

    let added = difference(after.vertices(), before.vertices());
    assert_eq!(sorted(changes.added_vertices().to_vec()), added);
    let removed = difference(before.vertices(), after.vertices());
    assert_eq!(sorted(changes.removed_vertices().to_vec()), removed);

    let removed = difference(before.constraints(), after.constraints());
    assert_eq!(sorted(changes.removed_constraints().to_vec()), removed);
}

/// A face that stays is unchanged, and no face is removed only to be made again under a new key.
fn check_triangles_keep_their_keys(before: &Editable, after: &Editable) {
    let changes = after.changes();
    let keys_and_places = |mesh: &Editable, face: FaceKey| {
        let keys = sorted(mesh.corners(face)?);
        let places = judge::triangle(mesh.triangle(face)?);
        Some((keys, places))
    };
    let made: Vec<_> = changes
        .made_faces()
        .map(|face| keys_and_places(after, face))
        .collect();

    for face in before.faces() {
        if changes.removed_faces().any(|removed| removed == face) {
            assert_eq!(after.corners(face), None);
            let is_made_again = made.contains(&keys_and_places(before, face));
            assert!(!is_made_again, "a triangle stayed and lost its key");
        } else {
            assert_eq!(after.corners(face), before.corners(face));
            assert_eq!(after.triangle(face), before.triangle(face));
        }
    }
}

/// The keys of `a` that are not in `b`, sorted.
fn difference<K: Ord>(a: impl Iterator<Item = K>, b: impl Iterator<Item = K>) -> Vec<K> {
    let b = BTreeSet::from_iter(b);
    sorted(a.filter(|key| !b.contains(key)))
}

fn sorted<K: Ord>(keys: impl IntoIterator<Item = K>) -> Vec<K> {
    let mut keys = Vec::from_iter(keys);
    keys.sort();
    keys
}
