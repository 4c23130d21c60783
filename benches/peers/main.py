"""Times the delamina command beside other libraries.

A full run rewrites the tables and the chart of docs/performance.md. A run with a filter or a scale, or with a
peer missing, leaves them alone and writes its own under target/peers.
"""

import argparse
import shlex
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import page
from chart import chart
from jobs import Bench, Job
from peers import gather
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
    names = "inputs: " + ", ".join(workload.name for workload in WORKLOADS)
    parser = argparse.ArgumentParser("cargo xtask bench --peers", description=__doc__, epilog=names)
    add = parser.add_argument
    add("filters", nargs="*", metavar="FILTER", help="time only the inputs whose names hold one of these")
    add("--scale", type=float, default=1, metavar="S", help="multiply the size of each generated input")
    add("--threads", type=counts, default=[1, 2], metavar="N,N", help="default: 1,2")
    add("--runs", type=count, default=3, metavar="N", help="take the best of so many; default: 3")
    for flag in "points", "slabs", "polygons":
        also = f"also time the {flag} of a file"
        add(f"--{flag}", type=titled_file, action="append", default=[], metavar="[TITLE=]FILE", help=also)
    options = parser.parse_intermixed_args(arguments)
    files = [path.name for _, path in options.points + options.slabs + options.polygons]
    for word in options.filters:
        if not any(word in name for name in [*(workload.name for workload in WORKLOADS), *files]):
            parser.error(f"no name holds {word!r}; {names}")
    return options


def jobs(options: argparse.Namespace, bench: Bench) -> Iterator[tuple[str, Job, tuple[str, ...]]]:
    """The files come first, so that one that cannot be read ends the run early."""

    def wanted(name: str) -> bool:
        return not options.filters or any(word in name for word in options.filters)

    readers = bench.point_file, bench.slab_file, bench.polygon_file
    for files, read in zip((options.points, options.slabs, options.polygons), readers, strict=True):
        yield from ((title, read(path), ("auto",)) for title, path in files if wanted(path.name))
    for workload in WORKLOADS:
        if wanted(workload.name):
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
    ):
        words += [word for title, path in files for word in (flag, f"{title}={path.name}")]
    return f"cargo xtask bench --peers {shlex.join(words)}"


def main(delamina: Path, cache: Path, arguments: list[str]) -> None:
    options = parse(arguments)
    cache.mkdir(parents=True, exist_ok=True)
    peers, missing = gather(cache)
    rows: list[Row] = []
    with tempfile.TemporaryDirectory() as scratch:
        race = Race(Bench(delamina, Path(scratch)), peers, options.threads, options.runs)
        for job in jobs(options, race.bench):
            for row in race.rows(*job):
                rows.append(row)
                for threads in race.threads:
                    print(threads, page.line(row, threads), flush=True)
    folder = cache if options.filters or options.scale != 1 or missing else DOCS
    section = page.section(rows, race, retyped(options), missing)
    (folder / page.CHART).parent.mkdir(exist_ok=True)
    (folder / page.CHART).write_text(chart(rows, race.threads), "utf-8")
    text = page.replaced((DOCS / "performance.md").read_text("utf-8"), section)
    (folder / "performance.md").write_text(text, "utf-8")
    print(f"wrote {folder / 'performance.md'} and {folder / page.CHART}")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:])
