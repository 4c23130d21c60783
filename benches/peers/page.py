"""The part of the manual's page that a run writes: method, hardware, chart and tables."""

import os
import platform
import re
import subprocess
import textwrap
from pathlib import Path

from race import PATIENCE, Race, Row

CHART = "figures/performance.svg"


def replaced(page: str, section: str, mark: str) -> str:
    """`page` with `section` between the markers of `cargo xtask bench` with the arguments `mark`."""
    begin, end = (f"<!-- cargo xtask bench {mark}: {word} -->" for word in ("begin", "end"))
    return f"{page[: page.index(begin)]}{begin}\n\n{section}\n\n{page[page.index(end) :]}"


def section(rows: list[Row], race: Race, command: str, missing: list[str]) -> str:
    tables = [f"### {thread_count(threads)}\n\n{table(rows, threads)}" for threads in race.threads]
    method = textwrap.fill(f"{hardware()} {rules(race, missing)}", 120, break_on_hyphens=False)
    picture = f"![Our speed over that of the fastest other library, for each input]({CHART})"
    return "\n\n".join([picture, *tables, "### This run", f"The command was `{command}`.", method])


def thread_count(threads: int) -> str:
    return {1: "One thread", 2: "Two threads"}.get(threads, f"{threads} threads")


def table(rows: list[Row], threads: int) -> str:
    heading = "| Input | Points | Cells | Algorithm | Seconds | Fastest other | Its seconds | Ratio |"
    return "\n".join([heading, "|---|--:|--:|---|--:|---|--:|--:|", *(line(row, threads) for row in rows)])


def line(row: Row, threads: int) -> str:
    timing = row.timings[threads]
    ours = f"{row.title} | {row.points:,} | {row.cells:,} | `{timing.algorithm}` | {timing.seconds:.3f}"
    if not timing.fastest:
        return f"| {ours} | none finished | | |"
    return f"| {ours} | {timing.fastest.name} | {timing.fastest.seconds:.3f} | {timing.ratio:.2f} |"


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    text = info.read_text() if info.exists() else ""
    model = re.search(r"model name\s*: (.*)", text)
    processor = model[1] if model else platform.processor() or platform.machine()
    machine = "a virtual machine" if " hypervisor" in text else "a machine"
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    rust = subprocess.check_output(["rustc", "--version"], text=True).split()[1]
    return (
        f"It ran on {machine} with {cores} cores ({processor}), under {platform.system()}, with Rust {rust}."
    )


def rules(race: Race, missing: list[str]) -> str:
    others = ", ".join(f"{peer.name} {peer.version}".strip() for peer in race.peers)
    threaded = " and ".join(peer.name for peer in race.peers if peer.threaded) or "none"
    return (
        f"The others were {others}. Of them, {threaded} used more than one thread. "
        + (f"Not installed: {', '.join(missing)}. " if missing else "")
        + f"Each ran once, and was stopped after {PATIENCE:.0f} s, or 2 s past twice the leader's time. "
        f"The leader's time and ours are each the best of {race.runs}."
    )
