//! The benchmarks: the crates alone under criterion, or the command beside other libraries.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};

use crate::{cargo, root, run, workspace};

/// Runs the benchmarks that `arguments` ask for.
pub(crate) fn bench(arguments: &[&str]) -> Result<()> {
    match arguments {
        ["--peers", rest @ ..] => peers(rest),
        ["--edits", rest @ ..] => run(cargo("bench --package benches --bench edits --").args(rest)),
        _ => run(cargo("bench --package benches --bench delaunay --").args(arguments)),
    }
}

fn peers(arguments: &[&str]) -> Result<()> {
    let target = workspace()?.target_directory.into_std_path_buf();
    let cache = target.join("peers");
    let python = python(&cache.join("venv"))?;
    run(&mut cargo("build --release --package delamina-cli"))?;
    let script = root().join("benches/peers/main.py");
    run(Command::new(python)
        .arg(script)
        .arg(target.join("release/delamina"))
        .arg(cache)
        .args(arguments))
}

/// An interpreter with NumPy: `$PYTHON`, or that of `venv`, or the system's.
fn python(venv: &Path) -> Result<PathBuf> {
    let own = Some(venv.join("bin/python")).filter(|path| path.exists());
    let python = std::env::var_os("PYTHON")
        .map(PathBuf::from)
        .or(own)
        .unwrap_or("python3".into());
    let import = Command::new(&python)
        .args(["-c", "import numpy"])
        .stderr(Stdio::null())
        .status();
    ensure!(
        import.is_ok_and(|status| status.success()),
        "{} cannot import NumPy. To install it, with the peers that come as wheels:\n  \
         python3 -m venv {1} && {1}/bin/pip install numpy triangle pythoncdt geogram==0.0.7",
        python.display(),
        venv.display(),
    );
    Ok(python)
}
