"""Columns under weather: many short ones, and one very long one."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

import flashpy
from benchmarks.outcome import Outcome, Target, ratio
from benchmarks.peers.common import Answer
from benchmarks.peers.hydrus import Hydrus, daily_weather
from benchmarks.process import RunFailed, measure
from benchmarks.races import DE_BILT, losses
from benchmarks.runs import FLASHPY, Bench, Run, quoted, run_flashpy, scratch, shipped, warm_up
from flashpy.results.summary import read_summary

YEAR = 365
CONDUCTIVITIES = np.geomspace(12.5, 50, 20)  # cm/day: from half to twice that of loam
FLAT = 1.1  # memory that grows by no more than this counts as flat


def ten_years_of_weather(bench: Bench) -> np.ndarray:
    deck = shipped("ten_years_bare", weather=quoted(bench.weather(DE_BILT, "synthetic_temperate.csv")))
    return daily_weather(deck.spec(), 10 * YEAR)


def write_weather(path: Path, days: np.ndarray) -> Path:
    dates = np.datetime64("2010-01-01") + np.arange(len(days))
    rows = [
        f"{date},{rain:.6g},{demand:.6g}" for date, (rain, demand) in zip(dates, 1000 * days, strict=True)
    ]
    path.write_text("\n".join(["date,precipitation [mm],potential evaporation [mm]", *rows, ""]))
    return path


def write_decks(folder: Path, weather: np.ndarray, conductivities: np.ndarray) -> list[Path]:
    """A deck for each year and conductivity."""
    template, decks = shipped("ten_years_bare").path.read_text(encoding="utf-8"), []
    for year, days in enumerate(weather.reshape(-1, YEAR, 2)):
        record = write_weather(folder / f"year_{year}.csv", days)
        for index, conductivity in enumerate(conductivities):
            text = template
            for line, changed in (
                ("SET weather TO .*", f'SET weather TO "{record.name}"'),
                ("SET duration TO .*", f"SET duration TO {YEAR} days"),
                ("TEXTURE loam", f"TEXTURE loam\n  SATURATED CONDUCTIVITY {conductivity:.4g} cm/day"),
            ):
                text, count = re.subn(line, changed, text)
                assert count == 1, f"the deck no longer has one line like {line!r}"
            decks.append(folder / f"column_{year}_{index:02}.inp")
            decks[-1].write_text(text, encoding="utf-8")
    return decks


def _flashpy_batch(decks: list[Path], drainage: dict[Path, float]) -> Run:
    run = Run("flashpy", "batch --jobs 1")
    with scratch() as folder:
        try:
            usage = measure([*FLASHPY, "batch", decks[0].parent, "--out", "results", "--jobs", "1"], folder)
        except RunFailed as failure:
            return replace(run, failure=str(failure))
        summaries = {deck: read_summary(folder / "results" / f"{deck.stem}.out") for deck in decks}
    for deck, summary in summaries.items():
        drainage[deck] = -summary["totals"]["water_budget"]["drainage"] * summary["units"]["length"]["scale"]
    steps, iterations = (sum(each[key] for each in summaries.values()) for key in ("steps", "iterations"))
    return replace(run, whole=usage.cpu, memory=usage.memory, steps=steps, iterations=iterations)


def _hydrus_batch(bench: Bench, decks: list[Path], drainage: dict[Path, float]) -> Run:
    """A column that it cannot finish costs it nothing: its time is scaled up from the others."""
    peer, usages = Hydrus(), []
    answers: list[Answer] = []
    for deck in decks:
        spec = flashpy.load(deck)
        with scratch() as folder:
            try:
                usage = bench.start(peer, spec, spec.duration or 0, folder)
                answers.append(peer.read(spec, folder, usage))
            except RunFailed:
                continue
        usages.append(usage)
        drainage[deck] = answers[-1].values["drainage"]
    if not usages:
        return Run(peer.name, str(peer), failure="it finished no column")
    return Run(
        peer.name,
        str(peer),
        whole=len(decks) * float(np.mean([usage.cpu for usage in usages])),
        memory=max(usage.memory for usage in usages),
        steps=sum(answer.steps for answer in answers),
        iterations=sum(answer.iterations for answer in answers),
    )


def batch(bench: Bench) -> Outcome:
    weather, conductivities = ten_years_of_weather(bench), CONDUCTIVITIES
    if bench.quick:
        weather, conductivities = weather[: 2 * YEAR], conductivities[[0, -1]]
    our_drainage: dict[Path, float] = {}
    their_drainage: dict[Path, float] = {}
    warm_up(shipped("celia"))
    with scratch() as folder:
        decks = write_decks(folder, weather, conductivities)
        peer = [partial(_hydrus_batch, bench, decks, their_drainage)] if bench.has(Hydrus()) else []
        ours, *theirs = bench.in_turn(partial(_flashpy_batch, decks, our_drainage), *peer)

    outcome, speed = Outcome(f"{len(decks)} one-year columns", [ours, *theirs]), None
    if their_drainage:
        speed, outcome.losses = ratio(theirs[0].whole, ours.whole), losses(ours, theirs[0])
        outcome.notes.append(f"{Hydrus.name} finished {len(their_drainage)} of the {len(decks)} columns.")
    else:
        outcome.lacks.append(Hydrus.name)
    if their_drainage and our_drainage:
        apart = max(abs(our_drainage[deck] / value - 1) for deck, value in their_drainage.items())
        outcome.notes.append(
            f"There is no reference; the two codes' drainage differs by at most {apart:.2%}."
        )
    outcome.targets.append(Target(f"throughput over {Hydrus.name}'s, start-up included", speed, 2, True))
    if not bench.data:
        outcome.lacks.append("--data, so the weather is synthetic")
    return outcome


def years(bench: Bench) -> Outcome:
    weather = ten_years_of_weather(bench)[: 30 if bench.quick else None]
    warm_up(shipped("celia"))
    with scratch() as folder:
        contenders = []
        for times in (1, 10):
            days = np.tile(weather, (times, 1))
            record = write_weather(folder / f"weather_{times}.csv", days)
            deck = shipped("ten_years_bare", weather=quoted(record), duration=len(days))
            contenders.append(partial(run_flashpy, deck, f"{len(days):,} days"))
        short, long = bench.in_turn(*contenders)
    targets = [
        Target("growth of the solve time", ratio(long.solve, short.solve), 11, False),
        Target("growth of the peak memory", ratio(long.memory, short.memory), FLAT, False),
    ]
    lacks = [] if bench.data else ["--data, so the weather is synthetic"]
    return Outcome("Ten times the years", [short, long], targets, lacks=lacks)
