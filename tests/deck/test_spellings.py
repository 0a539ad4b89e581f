"""However a deck is typed or saved, it gives the same spec."""

import random
import re
import runpy
import shutil
from pathlib import Path

import pytest

from flashpy.deck.echo import describe
from flashpy.spec.fingerprint import fingerprint

FOREIGN = {
    "MATERIAL soil": 'TITLE "Löss à 20 °C"\nMATERIAL Löss\nSPECIFIC STORAGE 1 1/µm',
    "INFLOW 1": "INFLOW 1 m³/m²/day",
    "+": "ZONE LÖSS",
}
COMMENTS = [
    "# END",
    "! MATERIAL x",
    '# "',
    "#$none",
    "! it's 0,5",
    "# SET a TO 1",
    '#INCLUDE "none"',
    "# °µ…",
]
SAME_SIZE = {
    "cm": [("mm", 10), ("m", 0.01), ("in", 1 / 2.54), ("µm", 1e4)],
    "days": [("hours", 24), ("s", 86400), ("years", 1 / 365.25)],
    "cm/day": [("m/s", 0.01 / 86400), ("mm h-1", 10 / 24)],
    "W/m/K": [("kJ/day/m/°C", 86.4)],
    "kJ/m3/K": [("MJ/(m³·K)", 1e-3)],
    "g/m3": [("mg/L", 1)],
}


@pytest.fixture(params=["section", "shapes", "cover"])
def sample(request, samples, tmp_path):
    shutil.copytree(samples, tmp_path, dirs_exist_ok=True)
    return (samples / f"{request.param}.inp").read_text(encoding="utf-8")


def outside_quotes(text, pattern, change):
    return re.sub(f'("[^"]*")|{pattern}', lambda match: match[1] or change(match), text)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(load, tmp_path, encoding, line_end):
    clean = load(FOREIGN)
    text = (tmp_path / "site.inp").read_text(encoding="utf-8")
    assert load(text.rstrip().replace("\n", line_end).encode(encoding)) == clean
    assert clean.materials[0].name == "Löss" and clean.materials[0].hydraulics.specific_storage == 1e6


@pytest.mark.parametrize(
    ("plain", "pasted"),
    [
        (" ", "\t"),
        (" ", "\xa0"),
        ("-100", "−100"),
        ("-100", "–100"),
        ('"Löss à 20 °C"', "“Löss à 20 °C”"),
        ("Ö", "O\u0308"),
    ],
)
def test_pasted_characters(load, tmp_path, plain, pasted):
    clean = load(FOREIGN)
    assert load((tmp_path / "site.inp").read_text(encoding="utf-8").replace(plain, pasted)) == clean


@pytest.mark.parametrize("seed", range(5))
def test_comments_and_spacing_change_nothing(load, sample, seed):
    chance = random.Random(seed)
    text = outside_quotes(sample, " +", lambda _: chance.choice([" ", "\t", "    ", " \t "]))
    text = re.sub(
        "\n", lambda _: f"{chance.choice(['', *COMMENTS])}\n  {chance.choice(['', *COMMENTS])}\n\t", text
    )
    assert fingerprint(load(text)) == fingerprint(load(sample))


@pytest.mark.parametrize("seed", range(5))
def test_letter_case_changes_only_how_names_are_shown(load, sample, seed):
    chance = random.Random(seed)
    text = outside_quotes(
        sample,
        "mPa|[A-Za-z]",
        lambda match: match[0] if match[0] == "mPa" else chance.choice([str.upper, str.lower])(match[0]),
    )
    assert describe(load(text)).lower() == describe(load(sample)).lower()


@pytest.mark.parametrize("seed", range(5))
def test_equivalent_units_change_nothing(load, sample, seed):
    chance = random.Random(seed)

    def converted(match):
        unit, factor = chance.choice(SAME_SIZE[match[4]])
        return f"{match[2]}{float(match[3]) * factor!r} {unit}"

    # Only numbers that stand alone, since a unit also reaches back over a list or range.
    units = "|".join(map(re.escape, SAME_SIZE))
    text = outside_quotes(sample, rf"(?<=[A-Za-z])(?<! TO)( )(-?[\d.]+) ({units})(?=\s)", converted)
    assert text != sample and describe(load(text)) == describe(load(sample))


@pytest.mark.parametrize("seed", range(5))
def test_top_level_statements_come_in_any_order(load, column, seed):
    statements = re.findall(r"(?ms)^(?:MATERIAL|BOUNDARY).*?^END\n|^.*?\n", column)
    random.Random(seed).shuffle(statements)
    assert load("".join(statements)) == load()


def test_damaged_decks_are_refused_without_a_crash(tmp_path):
    fuzz = runpy.run_path(str(Path(__file__).with_name("fuzz.py")))["fuzz"]
    tried, loaded, finds = fuzz(tmp_path, 1, lambda count: count < 100)
    assert finds == [] and 0 < loaded < tried


def test_the_fuzzer_notices_a_crash(tmp_path, monkeypatch):
    monkeypatch.setattr("flashpy.deck.top_level.read_axes", lambda top: 1 / 0)
    fuzz = runpy.run_path(str(Path(__file__).with_name("fuzz.py")))["fuzz"]
    assert "ZeroDivisionError" in fuzz(tmp_path, 1, lambda count: count < 3)[2][0]
