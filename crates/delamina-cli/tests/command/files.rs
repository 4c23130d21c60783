//! Pipes, full disks, signals and too little memory, as a shell brings them about.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Output};

use test_kit::{Random, samples};

use crate::Folder;

impl Folder {
    /// Runs `script`, in which `$0` is the command.
    fn shell(&self, script: &str) -> Output {
        let command = env!("CARGO_BIN_EXE_delamina");
        Command::new("bash")
            .current_dir(&self.0)
            .args(["-o", "pipefail", "-c", script, command])
            .env("RUST_BACKTRACE", "0")
            .output()
            .unwrap()
    }

    /// Standard output, which comes with exit code 0.
    #[track_caller]
    fn prints(&self, script: &str) -> String {
        let done = self.shell(script);
        assert!(done.status.success(), "{script}: {done:?}");
        String::from_utf8(done.stdout).unwrap()
    }

    /// Checks that `script` fails, and that its last line is an error that contains `words`.
    #[track_caller]
    fn ends_with_error(&self, script: &str, words: &str) {
        let done = self.shell(script);
        let stderr = String::from_utf8_lossy(&done.stderr);
        let last = stderr.lines().last().unwrap_or_default();
        assert_eq!(done.status.code(), Some(1), "{script}: {done:?}");
        assert!(last.starts_with("error: "), "{script}: {done:?}");
        assert!(last.contains(words), "{script}: {done:?}");
    }

    #[track_caller]
    fn has_only_the_old_output(&self) {
        assert_eq!(
            self.prints("ls -A; cat old.vtu"),
            "fork.csv\nold.vtu\nprecious"
        );
    }
}

#[test]
fn standard_input_and_output() {
    let folder = Folder::new();
    for format in ["vtu", "npz"] {
        let script = format!(
            "$0 delaunay - -o - --to {format} <fork.csv | $0 check - --from {format} --json"
        );
        assert!(folder.prints(&script).contains(r#""points":576"#));
    }

    let map =
        folder.prints("echo 'POLYGON ((0 0, 1 0, 0 1))' | $0 constrained - -o - --to geojson");
    let map: serde_json::Value = serde_json::from_str(&map).unwrap();
    assert_eq!(map["type"], "FeatureCollection");
    let surface = folder.prints("$0 reconstruct - -o - --to obj <fork.csv");
    assert!(surface.starts_with("o input\nv "));
    let info = folder.prints("printf '1\\n1 5 6' | $0 info - --from node");
    assert!(info.contains("5.0 to 5.0, 6.0 to 6.0"));

    folder.ends_with_error("$0 delaunay fork.csv -o -", "--to");
    folder.ends_with_error(
        "$0 delaunay - </dev/null",
        "standard input: the file is empty",
    );
    folder.ends_with_error(
        "$0 delaunay - -o fork.csv --to vtu <fork.csv",
        "also the input",
    );
}

#[test]
fn a_closed_pipe_is_no_error_and_a_full_device_is() {
    let folder = Folder::new();
    let points = samples::uniform(&mut Random::new(1), 3000);
    folder.table("cloud.csv", &points, |_| 0);

    assert_eq!(
        folder.prints("$0 delaunay cloud.csv -o - --to msh | head -n 1"),
        "$MeshFormat\n"
    );
    folder.prints("$0 info cloud.csv | true");
    folder.ends_with_error(
        "$0 delaunay cloud.csv -o - --to msh >/dev/full",
        "standard output: No space",
    );
}

#[test]
fn a_table_says_which_columns_were_used() {
    let folder = Folder::new();
    folder.write("t.csv", "id;E;N;Height\n1;0;0;1,250\n2;1;0;2\n3;0;1;3\n");
    folder.fails("delaunay t.csv --xy", "--decimal");

    let summary = folder.prints("$0 constrained t.csv --decimal comma");
    assert!(summary.contains("columns     E, N, Height\n"));
    let mesh = folder.prints("$0 delaunay t.csv --xy --decimal comma -o - --to obj");
    assert!(mesh.starts_with("v 0.0 0.0 1.25\n"));
}

#[test]
fn a_write_that_fails_or_is_killed_halfway_leaves_only_the_old_file() {
    let folder = Folder::new();
    folder.write("old.vtu", "precious");
    for flags in ["", "--stream"] {
        // Past this size a write kills the process or, if the signal is ignored, fails as on a full
        // disk.
        let script = format!("ulimit -f 8 -c 0; exec $0 delaunay fork.csv {flags} -o old.vtu");
        assert_eq!(folder.shell(&script).status.signal(), Some(libc::SIGXFSZ));
        folder.ends_with_error(
            &format!("trap '' XFSZ; {script}"),
            "old.vtu: File too large",
        );
        folder.has_only_the_old_output();
    }
}

#[test]
fn an_interrupt_or_a_kill_leaves_only_the_old_file() {
    let folder = Folder::new();
    folder.write("old.vtu", "precious");
    let points = samples::skew_lines(&mut Random::new(1), 8000);
    folder.table("fork.csv", &points, |_| 0);

    for signal in [libc::SIGINT, libc::SIGKILL] {
        // The draft has no name, so Linux lists it among the open files as deleted.
        let when_writing =
            "until ls -l /proc/$$/fd | grep -q deleted; do kill -0 $$ || exit; sleep 0.01; done";
        let script = format!(
            "({when_writing}; kill -{signal} $$) & exec env --default-signal $0 \
             delaunay fork.csv --stream -o old.vtu"
        );
        assert_eq!(folder.shell(&script).status.signal(), Some(signal));
        folder.has_only_the_old_output();
    }
}

#[test]
fn tiles_leave_no_litter_when_the_disk_is_full_or_they_are_killed() {
    let folder = Folder::new();
    folder.write("old.vtu", "precious");
    let points = samples::uniform(&mut Random::new(1), 60_000);
    folder.table("fork.csv", &points, |_| 0);

    let job = "$0 delaunay fork.csv --memory 40M -o old.vtu";

    // The points, the tiles, the cells and the output each exceed one of these limits, in turn.
    for (kibibytes, words) in [
        (1000, "scratch"),
        (2000, "scratch"),
        (4000, "scratch"),
        (8000, "old.vtu: File too large"),
    ] {
        folder.ends_with_error(
            &format!("ulimit -f {kibibytes}; trap '' XFSZ; {job}"),
            words,
        );
        folder.has_only_the_old_output();
    }

    let raster = "$0 terrain fork.csv --memory 40M --dem new.tif --cell 0.001";
    folder.ends_with_error(
        &format!("ulimit -f 8000; trap '' XFSZ; {raster}"),
        "--scratch names another",
    );

    let when_sorting =
        "until (( $(ls -l /proc/$$/fd | grep -c deleted) > 2 )); do kill -0 $$ || exit; done";
    let killed = folder.shell(&format!("({when_sorting}; kill -9 $$) & exec {job}"));
    assert_eq!(killed.status.signal(), Some(libc::SIGKILL));
    folder.has_only_the_old_output();
}

#[test]
fn tiles_keep_to_a_limit_that_the_whole_exceeds() {
    let folder = Folder::new();
    let points = samples::uniform(&mut Random::new(1), 600_000);
    folder.table("cloud.csv", &points, |_| 0);

    for job in [
        "delaunay - -o m.npz",
        "delaunay - --xy -o m.vtu",
        "terrain - --dem d.tif --cell 0.0005",
    ] {
        let limited = format!("ulimit -d 62500; cat cloud.csv | $0 {job} --threads 2");
        folder.ends_with_error(&limited, "memory");
        let summary = folder.prints(&format!("{limited} --memory 64M"));
        assert!(summary.contains("in rounds of 600000, "));
    }
}

#[test]
fn a_result_beyond_the_memory_is_an_error_that_names_the_stream() {
    let folder = Folder::new();
    let points = samples::skew_lines(&mut Random::new(1), 8000);
    folder.table("skew.csv", &points, |_| 0);

    for limit in ["-d 40000", "-m 40000"] {
        folder.ends_with_error(
            &format!("ulimit {limit}; $0 delaunay skew.csv --threads 1"),
            "--stream",
        );
    }

    // Here it is an ordinary allocation that fails.
    folder.write("long.txt", "0 1\n".repeat(3_000_000));
    folder.ends_with_error(
        "ulimit -d 30000; $0 constrained long.txt --threads 1",
        "does not fit in memory",
    );
}

#[test]
fn a_file_that_declares_far_more_than_it_holds_takes_no_memory() {
    let folder = Folder::new();
    let huge = 200_000_000u32;
    // A sample, an offset in it, the size to write there, and words of the error.
    let cases: [(_, _, &[u8], _); 8] = [
        ("laspy.las", 107, &huge.to_le_bytes(), "cut short"),
        ("laszip-3.laz", 107, &huge.to_le_bytes(), "LAS"),
        ("laszip-7.laz", 247, &huge.to_le_bytes(), "LAS"),
        ("gdal.shp", 148, &huge.to_le_bytes(), "declares more"),
        ("numpy-long.npy", 60, b"(200000000,3)}", "cut short"),
        (
            "pydicom-implicit.dcm",
            150,
            b"\0\0\xff\xff\xff\x7f",
            "cut short",
        ),
        ("meshio.stl", 80, &huge.to_le_bytes(), "declares"),
        ("trimesh.glb", 12, &[0xf0; 4], "cut short"),
    ];

    let samples = concat!(env!("CARGO_MANIFEST_DIR"), "/../delamina-io/tests/samples");
    for (name, at, size, words) in cases {
        let mut bytes = fs::read(format!("{samples}/{name}")).unwrap();
        bytes[at..at + size.len()].copy_from_slice(size);
        folder.write(name, bytes);

        let command = if name.ends_with("stl") || name.ends_with("glb") {
            "check"
        } else {
            "info"
        };
        folder.ends_with_error(
            &format!("ulimit -d 40000; $0 {command} {name} --threads 1"),
            words,
        );
    }
}

#[test]
fn names_cannot_steer_the_terminal() {
    let folder = Folder::new();
    folder.write("t.csv", "x (\x1b[2J),y (\u{9b}\u{202e})\n0,0\n");
    for flags in ["", "--json", "--columns a,b", "--roi $'\\e'"] {
        let text = folder.prints(&format!("$0 info t.csv {flags} 2>&1 || true"));
        assert!(!text.is_empty(), "{flags}");
        assert!(!text.contains(['\x1b', '\u{9b}', '\u{202e}']), "{text:?}");
    }
    let info = folder.json("info t.csv");
    assert_eq!(info["columns"][1], "y (\u{9b}\u{202e})");
}
