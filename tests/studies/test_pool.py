"""The worker processes, on tasks from the standard library."""

import os
import sys
import time
from contextlib import closing
from itertools import count, islice
from pathlib import Path

import pytest

from flashpy.studies.pool import Pool


@pytest.fixture
def pool():
    with closing(Pool(2)) as pool:
        yield pool


def test_items_are_taken_only_as_workers_come_free(pool):
    numbers = count()
    assert all(answer == float(item) for item, answer in islice(pool.run(float, numbers), 100))
    assert next(numbers) <= 104


def test_a_timeout_or_a_crash_costs_one_task(pool):
    answers = dict(pool.run(time.sleep, [600, 601, 0], timeout=1))
    assert [answers[600].status, answers[601].status, answers[0]] == ["timed out", "timed out", None]
    assert "exit status 7" in dict(pool.run(os._exit, [7]))[7].message
    assert dict(pool.run(abs, [-1])) == {-1: 1}


def test_an_exception_passes_through(pool):
    with pytest.raises(ValueError, match="wet"):
        list(pool.run(float, ["wet"]))


def test_only_workers_have_their_settings(pool, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "8")
    before = dict(os.environ)
    assert dict(pool.run(os.getenv, ["OMP_NUM_THREADS"])) == {"OMP_NUM_THREADS": "1"}
    assert os.environ == before


def test_the_script_starts_workers_beside_a_users_own_modules(write, texts, start):
    write("a.inp", texts["good"])
    write("pickle.py", "raise SystemExit(5)")
    batch = start(Path(sys.executable).with_name("flashpy"), "batch", "a.inp")
    assert "1 completed" in batch.communicate()[0]
