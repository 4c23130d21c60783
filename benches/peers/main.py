"""Times the delamina command beside other libraries.

A full run rewrites the tables and the chart of docs/performance.md. A run with a filter or a scale, or with a
peer missing, leaves them alone and writes its own under target/peers. The mesher has a table of its own,
which the filter "mesh" alone rewrites too.
"""

import argparse
import shlex
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import meshing
import page
from chart import chart
from jobs import Bench, Job
from peers import MESH_3, RECIPES, gather
from race import Race, Row
from workloads import WORKLOADS

DOCS = Path(__file__).parents[2] / "docs"
# No input is scaled below this, so that each keeps its shape.
LEAST_POINTS = 1000


def count(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def counts(text: str) -> list[int]:
    return sorted({count(word) for word in text.split(",")})


def titled_file(text: str) -> tuple[str, Path]:
    title, _, name = text.rpartition("=")
    if not Path(name).is_file():
        raise argparse.ArgumentTypeError(f"{name} is not a file")
    return title or Path(name).name, Path(name)


def parse(arguments: list[str]) -> argparse.Namespace:
    generated = [*(workload.name for workload in WORKLOADS), *meshing.GENERATED]
    names = "inputs: " + ", ".join(generated)
    parser = argparse.ArgumentParser("cargo xtask bench --peers", description=__doc__, epilog=names)
    add = parser.add_argument
    add("filters", nargs="*", metavar="FILTER", help="time only the inputs whose names hold one of these")
    add("--scale", type=float, default=1, metavar="S", help="multiply the size of each generated input")
    add("--threads", type=counts, default=[1, 2], metavar="N,N", help="default: 1,2")
    add("--runs", type=count, default=3, metavar="N", help="take the best of so many; default: 3")
    for flag in "points", "slabs", "polygons", "labels":
        also = f"also time the {flag} of a file"
        add(f"--{flag}", type=titled_file, action="append", default=[], metavar="[TITLE=]FILE", help=also)
    options = parser.parse_intermixed_args(arguments)
    files = [path.name for _, path in options.points + options.slabs + options.polygons + options.labels]
    for word in options.filters:
        if not any(word in name for name in [*generated, *files]):
            parser.error(f"no name holds {word!r}; {names}")
    return options


def is_wanted(name: str, options: argparse.Namespace) -> bool:
    return not options.filters or any(word in name for word in options.filters)


def jobs(options: argparse.Namespace, bench: Bench) -> Iterator[tuple[str, Job, tuple[str, ...]]]:
    """The files come first, so that one that cannot be read ends the run early."""
    readers = bench.point_file, bench.slab_file, bench.polygon_file
    for files, read in zip((options.points, options.slabs, options.polygons), readers, strict=True):
        yield from ((title, read(path), ("auto",)) for title, path in files if is_wanted(path.name, options))
    for workload in WORKLOADS:
        if is_wanted(workload.name, options):
            made = workload.make(max(LEAST_POINTS, round(workload.size * options.scale)))
            job = bench.polygons(made) if isinstance(made, list) else bench.points(made)
            yield workload.title, job, workload.algorithms


def retyped(options: argparse.Namespace) -> str:
    """The command of this run, without the folders of its files."""
    words = [*options.filters, "--threads", ",".join(map(str, options.threads)), "--runs", str(options.runs)]
    words += ["--scale", f"{options.scale:g}"] if options.scale != 1 else []
    for flag, files in (
        ("--points", options.points),
        ("--slabs", options.slabs),
        ("--polygons", options.polygons),
        ("--labels", options.labels),
    ):
        words += [word for title, path in files for word in (flag, f"{title}={path.name}")]
    return f"cargo xtask bench --peers {shlex.join(words)}"


def triangulations(options: argparse.Namespace, bench: Bench, cache: Path) -> None:
    files = [path.name for _, path in options.points + options.slabs + options.polygons]
    if not any(is_wanted(name, options) for name in [*files, *(workload.name for workload in WORKLOADS)]):
        return
    peers, missing = gather(RECIPES, cache)
    race = Race(bench, peers, options.threads, options.runs)
    rows: list[Row] = []
    for job in jobs(options, bench):
        for row in race.rows(*job):
            rows.append(row)
            for threads in race.threads:
                print(threads, page.line(row, threads), flush=True)
    folder = cache if options.filters or options.scale != 1 or missing else DOCS
    (folder / page.CHART).parent.mkdir(exist_ok=True)
    (folder / page.CHART).write_text(chart(rows, race.threads), "utf-8")
    write(folder, page.section(rows, race, retyped(options), missing), "--peers")


def meshes(options: argparse.Namespace, bench: Bench, cache: Path) -> None:
    files = [(title, path) for title, path in options.labels if is_wanted(f"mesh-{path.name}", options)]
    cases = [meshing.from_file(title, path, bench) for title, path in files]
    cases += [make(options.scale) for name, make in meshing.GENERATED.items() if is_wanted(name, options)]
    peers, _ = gather([MESH_3] if cases else [], cache)
    for peer in peers:
        lines = []
        for case in cases:
            lines.append(meshing.line(case, peer, bench, options.threads, options.runs))
            print(lines[-1], flush=True)
        folder = DOCS if options.filters in ([], ["mesh"]) and options.scale == 1 else cache
        section = meshing.section(lines, peer, options.threads, options.runs, retyped(options))
        write(folder, section, "--peers mesh")


def write(folder: Path, section: str, mark: str) -> None:
    """Puts `section` into the page in `folder`, which starts as the manual's."""
    path = folder / "performance.md"
    text = (path if path.exists() else DOCS / path.name).read_text("utf-8")
    path.write_text(page.replaced(text, section, mark), "utf-8")
    print(f"wrote {path}")


def main(delamina: Path, cache: Path, arguments: list[str]) -> None:
    options = parse(arguments)
    cache.mkdir(parents=True, exist_ok=True)
    (cache / "performance.md").unlink(missing_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(delamina, Path(scratch))
        triangulations(options, bench, cache)
        meshes(options, bench, cache)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:])
