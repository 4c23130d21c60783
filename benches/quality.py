"""Quality meshes beside Triangle's, on one thread: `python benches/quality.py DELAMINA [FILE.poly...]`.

It needs NumPy and the package `triangle`, and prints the table of the manual.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import triangle

RUNS = 5

# Each is a least angle, and the share of the whole area that a triangle may have.
BOUNDS = [(20, None), (30, None), (30, 1 / 640_000)]


def scattered(path: Path) -> Path:
    """Writes a square with 200,000 uniform points in it."""
    corners = [[0, 0], [1, 0], [1, 1], [0, 1]]
    points = np.vstack([corners, np.random.default_rng(1).random((200_000, 2))])
    lines = [f"{len(points)} 2 0 0"]
    lines += [f"{i + 1} {x!r} {y!r}" for i, (x, y) in enumerate(points.tolist())]
    lines += ["4 0", "1 1 2", "2 2 3", "3 3 4", "4 4 1", "0"]
    path.write_text("\n".join(lines) + "\n")
    return path


def row(path: Path, angle: int, share: float | None) -> str:
    graph = triangle.load(str(path.parent), path.stem)
    command = [sys.argv[1], "constrained", str(path), f"--min-angle={angle}", "--threads=1", "--json"]
    switches = f"pQq{angle}"
    bounds = f"{angle}°"
    if share is not None:
        coarse = triangle.triangulate(graph, "pQ")
        corners = coarse["vertices"][coarse["triangles"]]
        area = np.linalg.det(corners[:, 1:] - corners[:, :1]).sum() / 2
        # Triangle reads no exponent.
        most = f"{area * share:.15f}"
        command.append(f"--max-area={most}")
        switches += f"a{most}"
        bounds += f", area / {1 / share:,.0f}"

    ours = []
    theirs = []
    for _ in range(RUNS):
        summary = json.loads(subprocess.check_output(command, stderr=subprocess.DEVNULL))
        ours.append(summary["seconds"]["compute"])
        start = time.perf_counter()
        mesh = triangle.triangulate(graph, switches)
        theirs.append(time.perf_counter() - start)
    count = summary["cells"]
    figures = [f"{count:,}", f"{count / len(mesh['triangles']):.2f}", f"{min(theirs) / min(ours):.1f}"]
    return f"| {' | '.join([path.stem, bounds, *figures])} |"


def main(folder: Path) -> None:
    print("| Input | Bounds | Triangles | Over Triangle's | Speed over Triangle's |\n|---|---|--:|--:|--:|")
    for path in [*map(Path, sys.argv[2:]), scattered(folder / "scattered.poly")]:
        for angle, share in BOUNDS:
            print(row(path, angle, share), flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
