import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

from flashpy.constants import DAY
from flashpy.deck import load_deck
from flashpy.errors import InputError
from flashpy.files.weather import WeatherOptions, reading_of
from flashpy.surface.forcing import surface_forcing

DECK = """UNITS mm, days
{top}
GRID depth FROM 0 TO 1000 WITH 10 ELEMENTS
MATERIAL soil
  TEXTURE loam
END
INITIAL PRESSURE HEAD -1000
{block}
{lines}
END
SOLVE water FOR {days} days
"""


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "w.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def weather(saved):
    def read(content, start=None, days=None, **options):
        return reading_of(saved(content), WeatherOptions(**options), start, days and days * DAY).record

    return read


@pytest.fixture
def faults():
    """The line and message of each fault that a call raises."""

    def call(function, *arguments, **keywords):
        with pytest.raises(InputError) as caught:
            function(*arguments, **keywords)
        return [f"{fault.origin.line}: {fault.message}" for fault in caught.value.faults]

    return call


@pytest.fixture(scope="session")
def samples():
    return SimpleNamespace(**runpy.run_path(str(Path(__file__).with_name("samples.py"))))


@pytest.fixture
def deck(tmp_path):
    """The spec of a column with these lines in one block."""

    def load(*lines, days=60, top="", block="BOUNDARY surface ON top"):
        path = tmp_path / "site.inp"
        path.write_text(DECK.format(top=top, block=block, lines="\n".join(lines), days=days), "utf-8")
        return load_deck(path)

    return load


@pytest.fixture
def site(deck, saved):
    """What a deck makes of a weather file: its totals in mm, its record and its warnings."""

    def load(content, *lines, source='"w.csv"', **settings):
        if content is not None:
            saved(content)
        spec = deck(f"WEATHER FROM {source}", *lines, **settings)
        forcing = surface_forcing(spec.boundaries[0], spec.period, spec.physics)
        assert all(each.origin.text for each in spec.warnings)
        return SimpleNamespace(
            rain=1000 * forcing.precipitation.integral(spec.duration),
            demand=1000 * forcing.potential_evaporation.integral(spec.duration),
            record=spec.boundaries[0].weather.record,
            warnings=[each.message for each in spec.warnings],
        )

    return load
