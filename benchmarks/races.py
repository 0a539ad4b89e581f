"""flashpy and a peer on the same problem and mesh."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from benchmarks.outcome import Outcome, Target, ratio
from benchmarks.peers.common import Peer
from benchmarks.peers.hydrus import Hydrus
from benchmarks.peers.opengeosys import OpenGeoSys
from benchmarks.peers.vs2dt import Vs2dt
from benchmarks.runs import Bench, Deck, Judge, Run, Values, quoted, run_flashpy, shipped, warm_up
from flashpy import Result
from flashpy.model.build import mesh_of
from flashpy.spec.run import Stepping
from flashpy.verification.measures import DAY, field_at, largest, sample, total
from flashpy.verification.references import published, table

DE_BILT = "weather/de_bilt_2010_2019.csv"
TOLERANCES = (min(4 * Stepping().tolerance, 0.1), Stepping().tolerance / 10)


@dataclass(frozen=True)
class Race:
    """The first of `peers` is the one to beat; the others and `tolerances` trace error against time.

    An error under `resolution` is within the reference's own uncertainty, and so is as good as any.
    """

    title: str
    deck: Deck
    values: Callable[[Result], Values]
    judge: Judge | None
    error_name: str
    resolution: float
    peers: Sequence[Peer]
    solve_target: float
    whole_target: float | None = None
    tolerances: Sequence[float] = TOLERANCES

    def run(self, bench: Bench) -> Outcome:
        judge, spec = self.judge, self.deck.spec()
        error = (lambda result: judge(self.values(result))) if judge else None
        decks = {"defaults": self.deck} | {
            f"TOLERANCE {tolerance:g}": self.deck.with_tolerance(tolerance) for tolerance in self.tolerances
        }
        ours = [partial(run_flashpy, deck, settings, error) for settings, deck in decks.items()]
        theirs = [partial(bench.run_peer, peer, spec, judge) for peer in self.peers if bench.has(peer)]
        warm_up(shipped("celia" if spec.physics == ("water",) else "neumann_unequal"))
        first, *rival = bench.in_turn(*ours[:1], *theirs[:1])
        runs = [first, *(run() for run in ours[1:]), *rival, *(run() for run in theirs[1:])]

        outcome = Outcome(self.title, runs, error_name=self.error_name)
        self._compare(outcome, first, rival[0] if rival else None)
        if not rival:
            outcome.lacks.append(self.peers[0].name)
        return outcome

    def _compare(self, outcome: Outcome, ours: Run, theirs: Run | None) -> None:
        shortcoming = ""
        if theirs and theirs.failure:
            outcome.lacks.append(f"a finished run of {theirs.code}")
            theirs = None
        if theirs:
            outcome.losses = losses(ours, theirs, self.resolution)
            shortcoming = "larger error" if less_accurate(ours, theirs, self.resolution) else ""
        for measure, time, limit in (
            ("solve", "solve", self.solve_target),
            ("whole command", "whole", self.whole_target),
        ):
            if limit is not None:
                speed = ratio(getattr(theirs, time), getattr(ours, time)) if theirs else None
                name = f"{measure}, speed over {self.peers[0].name}'s"
                outcome.targets.append(Target(name, speed, limit, True, shortcoming=shortcoming))


def less_accurate(ours: Run, theirs: Run, resolution: float) -> bool:
    if ours.error is None or theirs.error is None:
        return False
    return not ours.error <= max(theirs.error, resolution)


def losses(ours: Run, theirs: Run, resolution: float = 0.0) -> list[str]:
    """Every respect in which the peer does better."""
    if ours.failure:
        return [f"flashpy fails where {theirs.code} finishes"]
    found = [
        f"{phrase} {share:#.3g} times {theirs.code}'s"
        for phrase, share in (
            ("the solve time is", ratio(ours.solve, theirs.solve)),
            ("the whole command's time is", ratio(ours.whole, theirs.whole)),
            ("the peak memory is at least", ratio(ours.memory, theirs.memory)),
        )
        if share > 1
    ]
    if less_accurate(ours, theirs, resolution):
        found.append(f"the error is {ours.error:.2g} against {theirs.error:.2g}")
    return found


def ten_years(bench: Bench) -> Outcome:
    def totals(result: Result) -> Values:
        return {"evaporation": -total(result, "surface evaporation"), "drainage": -total(result, "drainage")}

    def judge(values: Values) -> float:
        return 100 * largest([value / published(f"bare {name}") - 1 for name, value in values.items()])

    weather = quoted(bench.weather(DE_BILT, "synthetic_temperate.csv"))
    outcome = Race(
        "30 days of weather, 201 nodes" if bench.quick else "Ten years of weather, 201 nodes",
        shipped("ten_years_bare", weather=weather, **({"duration": 30} if bench.quick else {})),
        totals,
        judge if bench.data and not bench.quick else None,
        "error of evaporation or drainage [%]",
        resolution=0.1,
        peers=(Hydrus(), Hydrus(content_tolerance=0.001), Hydrus(content_tolerance=0.0003, longest_step=0.1)),
        solve_target=4,
        whole_target=1,
    ).run(bench)
    if not bench.data:
        outcome.lacks.append("--data, so the weather is synthetic and there is no reference")
    return outcome


def trench(bench: Bench, columns: int, peers: Sequence[Peer], tolerances: Sequence[float]) -> Outcome:
    known = table("trench_water_content")

    def contents(result: Result) -> Values:
        values = np.empty(len(known["day"]))
        for day in np.unique(known["day"]):
            rows, field = known["day"] == day, field_at(result, "water content", day * DAY)
            values[rows] = sample(result, field, known["x"][rows], known["depth"][rows])
        return {"water content": values}

    columns //= 4 if bench.quick else 1
    rows = columns * 6 // 5
    return Race(
        f"Trench, {columns} × {rows}",
        shipped("val3_trench", columns=columns, rows=rows),
        contents,
        lambda values: largest(values["water content"] - known["water_content"]),
        "largest error of water content",
        resolution=0.0004,
        peers=peers,
        solve_target=6,
        tolerances=tolerances,
    ).run(bench)


def coarse_trench(bench: Bench) -> Outcome:
    return trench(bench, 100, (Vs2dt(), Vs2dt(4, closure=100), Vs2dt(1)), TOLERANCES)


def fine_trench(bench: Bench) -> Outcome:
    return trench(bench, 200, (Vs2dt(),), ())


def chilled_pipe(bench: Bench) -> Outcome:
    size = 0.16 if bench.quick else 0.055
    deck = shipped("chilled_pipe", size=size, wall_size=0.375 * size)
    return Race(
        f"Chilled pipe, {len(mesh_of(deck.spec()).cells):,} elements",
        deck,
        lambda result: {name: result.series["fronts"][name][-1] for name in ("below", "beside")},
        lambda values: (
            100 * largest([value / published(f"pipe {name}") - 1 for name, value in values.items()])
        ),
        "error of the frost's reach [%]",
        resolution=100 * 0.005 / published("pipe beside"),  # it is published to the centimetre
        peers=(OpenGeoSys(), OpenGeoSys(steepness=2), OpenGeoSys(16, longest_step=10)),
        solve_target=10,
    ).run(bench)
