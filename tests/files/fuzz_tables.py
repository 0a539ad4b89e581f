"""Damages sound tables at random; the readers must give a sound result or an InputError, and soon.

From the project's root: python -m tests.files.fuzz_tables SECONDS [FIRST_SEED]
"""

import random
import sys
import tempfile
import time
import traceback
import warnings
from datetime import datetime
from itertools import count
from pathlib import Path

import numpy as np

from flashpy.errors import InputError
from flashpy.files.rows import read_rows
from flashpy.files.weather import ColumnMapping, GapRule, WeatherOptions, reading_of

SLOW = 2.0  # seconds of processor time
SAMPLES = [
    "date,precipitation [mm],potential evaporation [mm]\n2010-01-01,0.5,1\n2010-01-02,0,2\n2010-01-03,7,1\n",
    "Site 4\n\nDate;Rain;Tmax;Tmin;RH\n;mm;°C;°C;%\n12.01.2010;0,5;4;-1;80\n13.01.2010;0;5,5;0;90\n",
    "date              rain (in)  temp (F)\n2010-01-01 00:00  0.1  40\n2010-01-01 01:00       41\n"
    "2010-01-01 02:00  0    42\n",
    "KNMI\n# STN,YYYYMMDD,   HH,   RH,    T,    Q\n\n  1,20100101,   23,   -1,   12,    0\n"
    "  1,20100101,   24,    5,   11,    0\n",
    "Daymet\nyear,yday,dayl (s),prcp (mm/day),srad (W/m^2),tmax (deg c),tmin (deg c)\n"
    "2010.0,1.0,34560,0,310,17,2\n2010.0,2.0,34560,4,150,18,6\n",
    "NASA/POWER\nPRECTOT  Rain (mm/day)\nYEAR,MO,DY,PRECTOT\n2010,1,1,0\n2010,1,2,-999\n2010,1,3,2\n",
    '"date"\t"head [m]"\n"1 Jan 2010"\t"1,200.5"\n"Feb 2, 2010 1:00 PM"\t-3\n',
    "# a curve\n0 0.4\n10 0.3 # wet\n1.5D3 0.1\n",
]
PIECES = [
    *",;|\t \n\r\"'#!-+.:/%[]()_eT0\0\xa0−“²٣\ufeff",
    *["nan", "inf", "1e999", "1e308", "-999", "NA", "0000", "9999", "24:00", "+01:00", "Z", "sep=;", "//"],
    *[
        "date",
        "time",
        "hour",
        "minute",
        "year",
        "[mm]",
        "[0.1 C]",
        "Feb 30, 2010",
        "0001-01-01",
        "9999-12-31",
    ],
]
OPTIONS = [
    WeatherOptions(),
    WeatherOptions(heat=True, date_order="day first", gap_rules=(GapRule("interpolation"),)),
    WeatherOptions(
        gap_rules=(GapRule("previous", longest=86400),), missing_values=(0.5, "x"), time_stamps="end"
    ),
    WeatherOptions(columns=(ColumnMapping("rain", "precipitation", "cm"),), gap_rules=(GapRule("zero"),)),
]


def damaged(chance):
    text = chance.choice(SAMPLES)
    for _ in range(chance.choice([1, 1, 2, 3, 8])):
        start = chance.randrange(len(text) + 1)
        end = start + chance.choice([0, 0, 1, 1, 2, 5, 30])
        lines = text.split("\n")
        kind = chance.randrange(8)
        if kind == 0:
            lines.insert(
                chance.randrange(len(lines)), chance.choice(chance.choice([*SAMPLES, text]).split("\n"))
            )
            text = "\n".join(lines)
        elif kind == 1:
            lines.pop(chance.randrange(len(lines)))
            text = "\n".join(lines)
        elif kind == 2:
            text = text.replace(chance.choice(",;\t .-"), chance.choice(PIECES))
        elif kind == 3:
            text = text[:start] + text[start:end] * chance.choice([0, 2, 40, 3000]) + text[end:]
        else:
            text = text[:start] + chance.choice(PIECES) + text[end:]
        text = text[:200_000]
    content = text.encode(chance.choice(["utf-8"] * 6 + ["utf-16", "utf-16-be", "cp1252"]), "replace")
    return content[: chance.randrange(len(content) + 1)] if chance.random() < 0.05 else content


def check_rows(path, chance):
    rows = read_rows(path)
    assert len(rows.arguments) == len(rows.values) == len(rows.lines) > 0
    assert np.isfinite([rows.arguments, rows.values]).all()


def check_weather(path, chance):
    start, duration = chance.choice([(None, None), (None, 86400.0), (datetime(2010, 1, 2), 3600.0)])
    record = reading_of(path, chance.choice(OPTIONS), start, duration).record
    assert np.isfinite(list(record.columns.values())).all()
    assert record.columns["precipitation"].min() >= 0
    assert len(record.columns["precipitation"]) * record.interval >= (duration or 1)


def try_seed(seed, path):
    """How many of the two readers took the file."""
    chance = random.Random(seed)
    path.write_bytes(damaged(chance))
    taken = 0
    for check in (check_rows, check_weather):
        try:
            with warnings.catch_warnings(action="error"):
                check(path, chance)
            taken += 1
        except InputError as error:
            assert error.faults and all(fault.origin for fault in error.faults) and str(error)
    return taken


def main(seconds, first_seed=0):
    end, finds, taken = time.monotonic() + seconds, set(), 0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.csv"
        for seed in count(first_seed):
            began = time.process_time()
            try:
                taken += bool(try_seed(seed, path))
                assert time.process_time() - began < SLOW, "slow"
            except Exception as error:
                place = traceback.extract_tb(error.__traceback__)[-1]
                if (place.filename, place.lineno) not in finds:
                    finds.add((place.filename, place.lineno))
                    print(f"seed {seed}: {path.read_bytes()[:300]!r}\n{traceback.format_exc(-3)}", flush=True)
            if time.monotonic() > end:
                break
    print(f"{seed + 1 - first_seed} files, {taken} read, {len(finds)} kinds of failure")
    return bool(finds)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
