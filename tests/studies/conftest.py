import csv
import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from click.testing import CliRunner

from flashpy.cli import main

ROOT = Path(__file__).resolve().parents[2]

COLUMN = """
UNITS cm, days
SET ks TO 25 cm/day
SET rain TO 4 cm/day
SET elements TO 40
SET longest TO 1 day
GRID depth FROM 0 TO 100 WITH $elements ELEMENTS
MATERIAL soil
  TEXTURE loam
  SATURATED CONDUCTIVITY $ks
END
INITIAL PRESSURE HEAD -100
BOUNDARY surface ON top
  INFLOW $rain UNTIL 2 days
END
BOUNDARY base ON bottom
  FREE DRAINAGE
END
STEPPING
  MAXIMUM STEP $longest
END
SOLVE water FOR 6 days
OUTPUT AT 1, 6 days
PROBE middle AT depth 50
TABLES water content, pressure head
"""


@pytest.fixture(scope="session")
def texts():
    """Decks by what they do."""
    return {
        "good": COLUMN,
        "wrong": COLUMN.replace("TEXTURE loam", 'TEXTURE "<loam> & =co"'),
        # More water than a closed column can hold.
        "fails": COLUMN.replace("FREE DRAINAGE", "INFLOW 1000 cm/day"),
        "hangs": COLUMN.replace("longest TO 1 day", "longest TO 0.001 s").replace("TO 40", "TO 5000"),
    }


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def write():
    def write(name, text):
        path = Path(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def cli():
    def invoke(*arguments):
        return CliRunner().invoke(main, [str(each) for each in arguments], catch_exceptions=False)

    return invoke


@pytest.fixture
def rows_of():
    def rows_of(path):
        with Path(path).open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    return rows_of


@pytest.fixture
def bytes_below():
    def bytes_below(folder):
        paths = (path for path in Path(folder).rglob("*") if path.is_file())
        return {path.relative_to(folder): path.read_bytes() for path in paths}

    return bytes_below


@pytest.fixture
def start():
    """Starts Python with some arguments, and ends it after the test."""
    started = []

    def start(*arguments, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True} | options
        environment = os.environ | {"PYTHONPATH": str(ROOT)}
        started.append(subprocess.Popen([sys.executable, *map(str, arguments)], env=environment, **options))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()


@pytest.fixture
def workers_of():
    def workers_of(process):
        """Its children, but for the helper that multiprocessing keeps."""
        found = []
        for child in psutil.Process(process.pid).children():
            with suppress(psutil.NoSuchProcess):
                if "resource_tracker" not in " ".join(child.cmdline()):
                    found.append(child)
        return found

    return workers_of


@pytest.fixture
def until():
    def until(condition):
        deadline = time.monotonic() + 600  # long enough for a first compile
        while not (found := condition()):
            assert time.monotonic() < deadline
            time.sleep(0.02)
        return found

    return until
