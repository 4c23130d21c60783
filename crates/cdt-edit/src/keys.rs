//! The handles that users hold: an index into an array, and the version of what is stored there.
//!
//! They are keys of `slotmap`, so that its secondary maps hold the user's data. Vertices and faces
//! are not kept in a `SlotMap`, though. A link between triangles would then need a version too, and
//! a walk would read twice the memory.

use slotmap::{Key, KeyData};

slotmap::new_key_type! {
    /// Names a vertex until it is removed. A move keeps it.
    pub struct VertexKey;

    /// Names a triangle until it is removed, or one of its corners moves.
    pub struct FaceKey;

    /// Names a constraint until it is removed, or one of its ends is.
    pub struct ConstraintKey;
}

/// The key for `index`, which is not 0, with an odd `version`.
#[inline]
pub(crate) fn pack<K: Key>(index: u32, version: u32) -> K {
    KeyData::from_ffi((u64::from(version) << 32) | u64::from(index)).into()
}

/// The index that `key` names.
#[inline]
pub(crate) fn index(key: impl Key) -> u32 {
    key.data().as_ffi() as u32
}

#[test]
fn keys_are_packed_as_slotmap_packs_them() {
    let mut map = slotmap::SlotMap::<FaceKey, ()>::with_key();
    map.insert(());
    let second = map.insert(());
    map.remove(second);
    assert_eq!([second, map.insert(())], [pack(2, 1), pack(2, 3)]);
    assert_eq!(index(second), 2);
}
