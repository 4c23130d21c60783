//! What is left on the disk after a write, and after one that fails.

use std::fs;

use crate::*;

#[test]
fn old_neighbours_do_not_stay_beside_new_cells() {
    let folder = Folder::new();
    let mut parts = one_triangle();
    parts.neighbours = Some(&[u32::MAX; 3]);
    folder.write("a.ele", &parts);
    assert!(folder.path("a.neigh").exists());

    folder.write("a.ele", &one_triangle());
    assert!(folder.path("a.node").exists());
    assert!(!folder.path("a.neigh").exists());
}

#[test]
fn a_place_that_cannot_be_written_is_refused_before_the_work() {
    let folder = Folder::new();
    fs::create_dir(folder.path("a.node")).unwrap();
    assert_refused(
        Output::new(&folder.path("a.ele")),
        "a.node: this is not an ordinary file",
    );
    assert_refused(
        Output::new(&folder.path("none/a.vtu")),
        "there is no folder",
    );

    let path = folder.put("b.vtu", "old");
    let mut permissions = fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    assert_refused(Output::new(&path), "read-only");

    assert_refused(Output::with_format("-".as_ref(), None), "--to");
    assert_refused(
        Output::with_format("-".as_ref(), Some("ele")),
        "several files",
    );
}

#[cfg(unix)]
#[test]
fn a_link_is_followed_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::new();
    let real = folder.put("real.json", "old");
    let link = folder.path("link.json");
    fs::set_permissions(&real, PermissionsExt::from_mode(0o600)).unwrap();
    symlink(&real, &link).unwrap();

    let output = Output::new(&link).unwrap();
    assert_refused(output.spares(&folder.path("./real.json")), "also the input");

    folder.write("link.json", &one_triangle());
    assert!(link.is_symlink());
    assert!(folder.text("real.json").contains("Polygon"));
    let mode = fs::metadata(real).unwrap().permissions().mode();
    assert_eq!(mode & 0o777, 0o600);
}
