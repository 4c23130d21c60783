"""Times `delamina mesh` beside CGAL's Mesh_3, on label maps. It has a section of its own in the manual."""

import subprocess
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from jobs import Bench
from page import hardware, thread_count
from peers import Peer
from workloads import seeded

Labels = NDArray[np.uint8]

# In millimetres, for all but the generated input that has its own.
SIZE = 8.0
TOLERANCE = 0.75


@dataclass(frozen=True)
class Case:
    title: str
    labels: Labels
    spacing: tuple[float, ...]
    size: float = SIZE


def places(side: float, step: float) -> NDArray[np.float64]:
    """The centres of the voxels of a cube about the origin, with their coordinates last."""
    line = np.arange(-side / 2, side / 2, step)
    return np.stack(np.meshgrid(line, line, line, indexing="ij"), axis=-1)


def organs(scale: float) -> Case:
    """Wobbling balls that press against each other."""
    rng = seeded()
    side = 240 * scale ** (1 / 3)
    voxels = places(side, 2)
    labels = np.zeros(voxels.shape[:3], np.uint8)
    nearest = np.ones(voxels.shape[:3])
    for label in range(1, 31):
        offsets = (voxels - rng.uniform(-0.3, 0.3, 3) * side) / (rng.uniform(0.06, 0.17, 3) * side)
        depth = np.linalg.norm(offsets, axis=-1) + 0.1 * np.sin(offsets @ rng.normal(0, 2, 3))
        labels[depth < nearest] = label
        nearest = np.minimum(nearest, depth)
    return Case("30 organs that touch", labels, (2, 2, 2))


def ball(scale: float) -> Case:
    """Nearly all its cells are inner ones."""
    side = 200 * scale ** (1 / 3)
    labels = np.linalg.norm(places(side + 4, 2), axis=-1) < side / 2
    return Case("One ball, at a size of 5", labels.astype(np.uint8), (2, 2, 2), 5)


GENERATED: dict[str, Callable[[float], Case]] = {"mesh-organs": organs, "mesh-ball": ball}


def from_file(title: str, path: Path, bench: Bench) -> Case:
    """The labels are numbered anew, since the driver takes bytes."""
    summary = bench.run("mask", path, "-o", array := bench.folder / "labels.npy")
    given = np.load(array)
    values = np.union1d(given, [0])
    if len(values) > 256 or values[0] < 0:
        raise SystemExit(f"error: {path}: the peer takes at most 255 labels, all above zero")
    return Case(title, np.searchsorted(values, given).astype(np.uint8), tuple(summary["spacing"]))


def line(case: Case, peer: Peer, bench: Bench, threads: list[int], runs: int) -> str:
    """A row of the table. The two programs take turns, so that a slow spell of the machine falls on both."""
    # CGAL leaves a label open where it touches the side of the image.
    labels = np.pad(case.labels, 1)
    np.save(array := bench.folder / "labels.npy", labels)
    labels.T.tofile(raw := bench.folder / "labels.u8")
    ours = ["mesh", str(array), "--spacing", ",".join(map(str, case.spacing)), "--size", str(case.size)]
    ours += ["--tolerance", str(TOLERANCE), "--solid", str(bench.folder / "mesh.npz")]
    theirs = [*peer.command, raw, *map(str, [*labels.shape, *case.spacing, case.size, TOLERANCE])]

    seconds: dict[int, list[float]] = {count: [] for count in threads}
    their_runs = []
    for _ in range(runs):
        their_runs.append([float(word) for word in subprocess.check_output(theirs).split()])
        for count in threads:
            summary = bench.run(*ours, f"--threads={count}")
            seconds[count].append(summary["seconds"]["compute"])
    their_seconds, their_cells, their_angle = min(their_runs)
    times = [f"{min(each):.2f} s, {their_seconds / min(each):.1f}×" for each in seconds.values()]  # noqa: RUF001
    cells = [f"{summary['cells']:,}", f"{their_cells:,.0f}"]
    angles = [f"{summary['angles']['least']:.1f}°", f"{their_angle:.1f}°"]
    return f"| {' | '.join([case.title, *cells, *angles, f'{their_seconds:.2f} s', *times])} |"


def section(lines: list[str], peer: Peer, threads: list[int], runs: int, command: str) -> str:
    columns = ["Input", "Tetrahedra", "CGAL's", "Least angle", "CGAL's", "CGAL's time"]
    columns += [thread_count(count) for count in threads]
    table = [f"| {' | '.join(columns)} |", "|---|" + "--:|" * (len(columns) - 1), *lines]
    method = (
        f"{hardware()} The size is {SIZE:g} mm unless it is named, and the tolerance {TOLERANCE:g} mm. "
        f"{peer.name} {peer.version} ran on one thread, with its default removal of slivers, and with half "
        f"the size as its bound on radii. Each time is the best of {runs}. Ours includes the smoothing, "
        "and neither includes files or the measuring of the result."
    )
    return "\n\n".join(["\n".join(table), f"The command was `{command}`.", textwrap.fill(method, 120)])
