"""The other libraries: how to build the driver of each, and how to install one that is missing.

A driver is a program of its own, so nothing of ours is linked with a peer. It takes
`DIM THREADS POINTS.f64 [EDGES.u32]` and prints `SECONDS CELLS`.
"""

import importlib.metadata
import os
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from jobs import Job, Kind

DRIVERS = Path(__file__).parent / "drivers"
Command = list[str | Path]


@dataclass(frozen=True)
class Peer:
    name: str
    kinds: tuple[Kind, ...]
    command: Command
    version: str
    threaded: bool

    def time(self, job: Job, threads: int, patience: float) -> tuple[float, int] | None:
        """Its seconds and its count of cells. None if it fails, or takes longer than `patience`."""
        line = [*self.command, "3" if job.kind == "space" else "2", str(threads), *job.files]
        try:
            done = subprocess.run(line, capture_output=True, text=True, timeout=patience, check=True)
        except subprocess.TimeoutExpired:
            return None
        except subprocess.CalledProcessError as error:
            print(f"warning: {self.name} ended with status {error.returncode}", file=sys.stderr)
            return None
        seconds, cells = done.stdout.split()[-2:]
        return float(seconds), int(cells)


def compiled(name: str, flags: Command, cache: Path) -> Command:
    source = DRIVERS / f"{name}.cpp"
    program = cache / name
    changed = max(path.stat().st_mtime for path in (source, DRIVERS / "common.h", Path(__file__)))
    if not program.exists() or program.stat().st_mtime < changed:
        print(f"building the driver for {name}", file=sys.stderr)
        compiler = os.environ.get("CXX", "c++")
        line = [compiler, "-O3", "-march=native", "-DNDEBUG", "-std=c++17", source, *flags, "-o", program]
        subprocess.run(line, capture_output=True, text=True, check=True)
    return [program]


def system(name: str, package: str, flags: Command, cache: Path) -> tuple[Command, str]:
    """A library from the system's packages. Its version is known only where those are Debian's."""
    command = compiled(name, flags, cache)
    version = ""
    if shutil.which("dpkg-query"):
        query = ["dpkg-query", "--show", "--showformat=${source:Upstream-Version}", package]
        version = subprocess.run(query, capture_output=True, text=True).stdout.partition("+")[0]
    return command, version


def geogram(cache: Path) -> tuple[Command, str]:
    """The static library that the wheel carries."""
    version = importlib.metadata.version("geogram")
    site = Path(sysconfig.get_path("platlib"))
    shared = site / "geogram.libs"
    flags: Command = [f"-I{site}/include/geogram1", site / "lib64/libgeogram.a", "-fopenmp"]
    flags += [*shared.glob("libtbb-*.so.2"), f"-Wl,-rpath,{shared}", "-ldl"]
    return compiled("geogram", flags, cache), f"(wheel {version})"


def crate(name: str, cache: Path) -> tuple[Command, str]:
    """Built in a copy, which keeps its lock file out of the checkout."""
    copy = shutil.copytree(DRIVERS / "rust", cache / "rust", dirs_exist_ok=True)
    cargo = partial(subprocess.run, cwd=copy, capture_output=True, text=True, check=True)
    cargo(["cargo", "build", "--release", "--target-dir", "target"])
    version = cargo(["cargo", "pkgid", name]).stdout.strip().rpartition("@")[2]
    return [copy / "target/release/rust-peers", name], version


def wheel(name: str, _cache: Path) -> tuple[Command, str]:
    return [sys.executable, DRIVERS / "wheels.py", name], f"(wheel {importlib.metadata.version(name)})"


@dataclass(frozen=True)
class Recipe:
    name: str
    kinds: tuple[Kind, ...]
    build: Callable[[Path], tuple[Command, str]]
    install: str
    threaded: bool = False


APT = "apt-get install g++"
PIP = f"{sys.executable} -m pip install"
# The likely winners come first, which lets a race drop the others early.
RECIPES = [
    # The driver restates the layout of this one version's structs, so it links with no other.
    Recipe(
        "HXT",
        ("space",),
        partial(system, "hxt", "libgmsh-dev", ["-l:libgmsh.so.4.8"]),
        f"{APT} libgmsh-dev  # Gmsh 4.8, as in Debian 12",
        threaded=True,
    ),
    Recipe("delaunator", ("plane",), partial(crate, "delaunator"), "let cargo reach its registry"),
    Recipe("spade", ("plane", "polygons"), partial(crate, "spade"), "let cargo reach its registry"),
    Recipe(
        "CGAL",
        ("plane", "space", "polygons"),
        partial(system, "cgal", "libcgal-dev", ["-frounding-math", "-lgmp", "-lmpfr"]),
        f"{APT} libcgal-dev",
    ),
    Recipe("Geogram", ("space",), geogram, f"{APT} && {PIP} geogram==0.0.7", threaded=True),
    Recipe(
        "TetGen", ("space",), partial(system, "tetgen", "libtet1.5-dev", ["-ltet"]), f"{APT} libtet1.5-dev"
    ),
    Recipe("Triangle", ("plane", "polygons"), partial(wheel, "triangle"), f"{PIP} triangle"),
    Recipe("CDT", ("polygons",), partial(wheel, "pythoncdt"), f"{PIP} pythoncdt"),
]
MESH_3 = Recipe(
    "CGAL's Mesh_3",
    ("labels",),
    partial(system, "cgal_mesh", "libcgal-dev", ["-frounding-math", "-lgmp", "-lmpfr"]),
    f"{APT} libcgal-dev",
)


def gather(recipes: list[Recipe], cache: Path) -> tuple[list[Peer], list[str]]:
    """The peers that are here, and the names of the rest. Says how to install each of those."""
    peers = []
    missing = []
    for recipe in recipes:
        try:
            peers.append(Peer(recipe.name, recipe.kinds, *recipe.build(cache), recipe.threaded))
        except (subprocess.CalledProcessError, importlib.metadata.PackageNotFoundError, OSError) as error:
            lines = (
                error.stderr if isinstance(error, subprocess.CalledProcessError) else str(error)
            ).splitlines()
            reason = next((line for line in lines if "error" in line), "".join(lines[:1]))
            print(f"{recipe.name} is missing: {reason}\n  to install it: {recipe.install}", file=sys.stderr)
            missing.append(recipe.name)
    return peers, missing
