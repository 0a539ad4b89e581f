"""Short random problems on level ground, with soils and synthetic weather far past the usual."""

import math
import random
from datetime import date, timedelta
from pathlib import Path


def spread(chance: random.Random, low: float, high: float) -> float:
    """Uniform in the logarithm."""
    return float(f"{math.exp(chance.uniform(math.log(low), math.log(high))):.4g}")


def _material(chance: random.Random, name: str, frost: bool) -> list[str]:
    lines = [
        f"MATERIAL {name}",
        "MODEL van genuchten",
        f"ALPHA {spread(chance, 0.1, 20)}",
        f"N {1 + spread(chance, 0.05, 7)}",
        f"RESIDUAL WATER CONTENT {chance.uniform(0, 0.1):.3f}",
        f"SATURATED WATER CONTENT {chance.uniform(0.25, 0.55):.3f}",
        f"SATURATED CONDUCTIVITY {spread(chance, 1e-10, 1e-2)} m/s",
    ]
    if chance.random() < 0.2:
        lines.append("SPECIFIC STORAGE 1e-4")
    if frost:
        lines += ["THERMAL MODEL johansen", "SOLID CONDUCTIVITY 3 W/m/K", "HEAT CAPACITY MODEL de vries"]
        lines.append("FREEZING clapeyron")
    return [*lines, "END"]


def _weather(chance: random.Random, days: int) -> str:
    """Showers, a few cloudbursts, and in some records a drought."""
    wet_days = chance.choice([0.0, 0.1, 0.4])
    rows = ["date,precipitation [mm],potential evaporation [mm]"]
    for day in range(days):
        rain = spread(chance, 0.2, 150) if chance.random() < wet_days else 0
        rows.append(f"{date(2001, 1, 1) + timedelta(day)},{rain},{chance.uniform(0, 9):.1f}")
    return "\n".join(rows) + "\n"


def _top(chance: random.Random, days: int) -> list[str]:
    pond = f"PONDING LIMIT {chance.choice([0, 0, 0.02])}"
    return chance.choice(
        [
            ['WEATHER FROM "weather.csv"', pond],
            ['WEATHER FROM "weather.csv"', f"STORM DURATION {chance.choice([1, 4])} hours", pond],
            [f"RAIN {spread(chance, 1, 200)} mm/hour UNTIL {spread(chance, 0.01, days / 2)}", pond],
            [f"PRESSURE HEAD {chance.choice([0, 0.01, 0.5])} UNTIL {spread(chance, 0.05, days)}"],
        ]
    )


def _frost(chance: random.Random, days: int) -> list[str]:
    """Cold spells and thaws."""
    times = sorted({round(chance.uniform(0.1, days), 1) for _ in range(5)})
    rows = [
        f"{when} {chance.uniform(-20, -1) if index % 2 == 0 else chance.uniform(1, 15):.1f}"
        for index, when in enumerate(times)
    ]
    return ["TEMPERATURE BY time", "0 2", *rows, "END"]


def write_problem(seed: int, folder: Path) -> tuple[Path, str]:
    """Returns the deck and a word on its kind."""
    chance = random.Random(seed)
    section, frost = chance.random() < 0.25, chance.random() < 0.25
    days, depth = chance.choice([2, 10, 30]), chance.choice([0.5, 1, 2, 5])
    elements = chance.choice([20, 30] if section else [40, 100, 200])
    growth = chance.choice([1, (5 if section else 30) ** (1 / elements)])
    lines = ["UNITS m, days", f"GRID depth FROM 0 TO {depth} WITH {elements} ELEMENTS GROWING {growth:.4f}"]
    strip = ""
    if section:
        lines.append(f"GRID x FROM 0 TO {2 * depth} WITH 12 ELEMENTS")
        strip = chance.choice(["", f" WHERE x FROM 0 TO {depth * 0.7}"])
    tops = sorted(chance.sample(range(1, 9), chance.choice([0, 1, 2, 3])))
    for index, top in enumerate([0, *tops]):
        lens = f" AND x FROM 0 TO {depth}" if section and top and chance.random() < 0.4 else ""
        lines += _material(chance, f"layer{index}", frost)
        lines.append(f"ZONE layer{index} WHERE depth FROM {depth * top / 10} TO {depth}{lens}")

    table = chance.uniform(0.2, 1.5) * depth
    wetness = chance.choice([0, -spread(chance, 0.05, 10), -spread(chance, 10, 1e4), None])
    lines.append(
        f"INITIAL WATER TABLE AT depth {table:.3f}" if wetness is None else f"INITIAL PRESSURE HEAD {wetness}"
    )
    lines += [
        f"BOUNDARY surface ON top{strip}",
        *_top(chance, days),
        *(_frost(chance, days) if frost else []),
        "END",
    ]
    if base := chance.choice(
        ["FREE DRAINAGE", "FREE DRAINAGE", "SEEPAGE FACE", f"TOTAL HEAD {-table:.3f}", ""]
    ):
        lines += ["BOUNDARY base ON bottom", base, "END"]
    if frost:
        lines.append(f"INITIAL TEMPERATURE {chance.uniform(0.5, 8):.1f}")
    lines.append(f"SOLVE water{' AND heat' if frost else ''} FOR {days}")

    (folder / "weather.csv").write_text(_weather(chance, days))
    deck = folder / "problem.inp"
    deck.write_text("\n".join(lines) + "\n")
    return deck, ("section" if section else "column") + (" with frost" if frost else "")
