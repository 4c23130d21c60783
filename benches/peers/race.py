"""Times one job, for us and for the peers, on each number of threads."""

from collections.abc import Iterator
from dataclasses import dataclass

from jobs import Bench, Job
from peers import Peer

# The seconds that a peer gets when none has finished.
PATIENCE = 60.0


@dataclass(frozen=True)
class Fastest:
    """The peer that took the least time."""

    name: str
    seconds: float


@dataclass(frozen=True)
class Timing:
    """Our best run on some number of threads, and the fastest peer's if any finished."""

    algorithm: str
    seconds: float
    fastest: Fastest | None

    @property
    def ratio(self) -> float | None:
        return self.fastest.seconds / self.seconds if self.fastest else None


@dataclass(frozen=True)
class Row:
    title: str
    points: int
    cells: int
    timings: dict[int, Timing]


@dataclass(frozen=True)
class Race:
    bench: Bench
    peers: list[Peer]
    threads: list[int]
    runs: int

    def rows(self, title: str, job: Job, algorithms: tuple[str, ...]) -> Iterator[Row]:
        """A row for each algorithm. Ends the program if our count of cells is wrong."""
        fastest, expected = self._fastest(job)
        for algorithm in algorithms:
            timings = {}
            for threads in self.threads:
                line = [*job.ours, "--neighbours", f"--threads={threads}", f"--algorithm={algorithm}"]
                runs = [self.bench.run(*line) for _ in range(self.runs)]
                best = min(runs, key=lambda summary: summary["seconds"]["compute"])
                if expected not in (None, best["cells"]):
                    raise SystemExit(f"error: {title}: {best['cells']} cells, but there must be {expected}")
                timings[threads] = Timing(best["algorithm"], best["seconds"]["compute"], fastest[threads])
            name = title if algorithm == "auto" else f"{title}, by {algorithm}"
            yield Row(name, best["points"], best["cells"], timings)

    def _fastest(self, job: Job) -> tuple[dict[int, Fastest | None], int | None]:
        """The fastest peer on each number of threads, and how many cells there must be."""
        entrants = {peer.name: peer for peer in self.peers if job.kind in peer.kinds}
        fastest = {}
        cells = job.cells
        seconds: dict[str, float] = {}
        for threads in self.threads:
            # A peer without threads keeps its first time.
            due = [peer for peer in entrants.values() if peer.threaded or threads == self.threads[0]]
            seconds = {name: time for name, time in seconds.items() if not entrants[name].threaded}
            for peer in due:
                patience = min([PATIENCE, *(2 * time + 2 for time in seconds.values())])
                if result := peer.time(job, threads, patience):
                    seconds[peer.name] = result[0]
                    # CGAL breaks ties as we do.
                    if peer.name == "CGAL" and job.kind != "polygons":
                        cells = result[1]
            leader = min(seconds, key=seconds.__getitem__, default=None)
            if leader and entrants[leader] in due:
                again = [entrants[leader].time(job, threads, PATIENCE) for _ in range(self.runs - 1)]
                seconds[leader] = min([seconds[leader], *(result[0] for result in again if result)])
            fastest[threads] = Fastest(leader, seconds[leader]) if leader else None
        return fastest, cells
