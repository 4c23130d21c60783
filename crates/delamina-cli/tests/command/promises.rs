//! Snapshots of what scripts depend on: the help, and the keys of each JSON summary.

use std::collections::BTreeSet;
use std::fmt::Write;

use serde_json::Value;

use crate::Folder;

/// The help of the program, and then that of each command that it lists.
pub(crate) fn helps(folder: &Folder) -> Vec<String> {
    let help_of = |line: &str| folder.run(line).stdout;
    let top = help_of("--help");
    let listed = top.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands = listed.map_while(|line| line.split_whitespace().next());

    let mut helps = vec![top.clone()];
    for name in commands.filter(|name| *name != "help") {
        helps.push(help_of(&format!("{name} --help")));
    }
    helps
}

/// Adds the path and the type of each leaf of `value`.
fn leaves(path: &str, value: &Value, found: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Object(object) => {
            for (key, value) in object {
                leaves(&format!("{path}.{key}"), value, found);
            }
            return;
        }
        Value::Array(items) if !items.is_empty() => {
            for item in items {
                leaves(&format!("{path}[]"), item, found);
            }
            return;
        }
        Value::Array(_) => "list",
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
    };
    found.insert(format!("  {path}: {kind}\n"));
}

#[test]
fn help() {
    insta::assert_snapshot!(
        helps(&Folder::new())
            .join("\n---\n")
            .replace("delamina.exe", "delamina")
    );
}

#[test]
fn json_keys() {
    let folder = Folder::with_examples();
    let mut listing = String::new();
    folder.write(
        "flats.csv",
        "x1,x2,x3,x4,plane\n0,0,0,0,a\n1,0,0,0,a\n0,1,0,0,a\n0,0,1,1,b\n0,0,2,1,b\n",
    );
    folder.write(
        "cross.csv",
        "x,y,z,contour\n-2,0,0,a\n0,0,3,a\n2,0,0,a\n0,0,-3,a\n\
         0,-2,0,b\n0,0,3,b\n0,2,0,b\n0,0,-3,b\n",
    );

    for line in [
        "delaunay fork.csv --snap 0.001 -o fork.vtu",
        "delaunay fork.csv --xy -o tin.vtu",
        "delaunay fork.csv --slabs --stream",
        "delaunay sites.csv --algorithm flips",
        "delaunay tin.vtu --algorithm flips",
        "delaunay flats.csv",
        "constrained parcels.geojson",
        "constrained fork.csv",
        "constrained parcels.geojson --crs EPSG:25832 --origin auto -o parcels.glb",
        "reconstruct structures.dcm --roi Heart -o heart.stl --solid heart.vtu",
        "voronoi sites.csv",
        "info fork.csv --snap 0.001",
        "info structures.dcm",
        "info flats.csv",
        "check fork.vtu",
        "check heart.vtu --any-shape",
        "check heart.stl",
        "mask structures.dcm --like ct.nii.gz -o labels.nii.gz",
        "mask every-fifth-slice.nii.gz --fill",
        "mask cross.csv --spacing 0.5",
        "info labels.nii.gz",
        "mesh structures.dcm --roi Heart --tolerance 0.2 -o heart.3mf --solid heart.msh",
        "terrain fork.csv --tolerance 1 --dem dem.tif --cell 1 --isolines lines.fgb --interval 1",
    ] {
        let mut found = BTreeSet::new();
        leaves("", &folder.json(line), &mut found);
        writeln!(listing, "{line}\n{}", String::from_iter(found)).unwrap();
    }
    insta::assert_snapshot!(listing);
}

#[test]
fn every_shell_gets_the_commands_and_flags() {
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        let line = format!("completions {shell}");
        let script = Folder::new().exits_with(0, &line).stdout;
        assert!(script.contains("reconstruct"), "{shell}");
        assert!(script.contains("max-gap"), "{shell}");
    }
    Folder::new().is_bad_usage("completions cmd");
}
