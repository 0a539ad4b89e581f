import json
import signal
from pathlib import Path
from xml.etree import ElementTree

import pytest

from flashpy.errors import InputError
from flashpy.studies import jobs
from flashpy.studies.batch import plan_batch, run_batch
from flashpy.studies.outcomes import Job, Outcome


def planned(*roots, out=None):
    batch = plan_batch([Path(root) for root in roots], out and Path(out), {}, False)
    return {job.name: job.folder.as_posix() for job in batch.jobs}


def perform(deck, resume=True):
    job = Job(0, deck, Path(deck), {}, Path(deck).with_suffix(".out"), resume)
    return jobs.guarded(jobs.perform, job)


def test_bad_decks_do_not_stop_the_rest(cli, write, texts, rows_of, bytes_below):
    for name in ("fails", "hangs", "wrong"):
        write(f"decks/{name}.inp", texts[name])
    write("decks/z/=good, <one>.inp", texts["good"])
    result = cli("batch", "decks", "--out", "out", "-j", 1, "--timeout", 3, "--junit", "reports/junit.xml")

    assert result.exit_code == 3
    rows = rows_of("out/batch.csv")
    assert [row["status"] for row in rows] == ["failed", "timed out", "bad input", "completed"]
    assert "decks/wrong.inp:9:" in rows[2]["message"]
    assert "decks/wrong.inp:9:" in result.stderr
    suite = ElementTree.parse("reports/junit.xml").find("testsuite")
    assert [suite.get(name) for name in ("tests", "failures", "errors")] == ["4", "1", "2"]
    assert [[part.tag for part in case][:1] for case in suite] == [["failure"], ["error"], ["error"], []]
    assert suite[3].get("name") == "decks/z/=good, <one>.inp"
    assert "<loam> & =co" in suite[2][0].text
    assert cli("run", "decks/z/=good, <one>.inp", "--out", "alone").exit_code == 0
    assert bytes_below("out/z/=good, <one>.out") == bytes_below("alone")


def test_results_mirror_the_tree_and_included_files_are_left_out(write, texts):
    write("a/site.inp", 'INCLUDE "parts/soil.inp"')
    write("a/parts/soil.inp", 'INCLUDE "deeper.inp"')
    write("a/parts/deeper.inp", "")
    write("a/sub/v1.2.INP", "not a deck")
    write("b/other.inp", "")
    assert planned("a", "b", "a", out="out") == {
        "a/site.inp": "out/site.out",
        "a/sub/v1.2.INP": "out/sub/v1.2.out",
        "b/other.inp": "out/other.out",
    }
    assert planned("a", "a/sub") == {"a/site.inp": "a/site.out", "a/sub/v1.2.INP": "a/sub/v1.2.out"}


def test_a_cycle_of_includes_is_run_so_that_it_is_reported(write):
    write("d/a.inp", 'INCLUDE "b.inp"')
    write("d/b.inp", 'INCLUDE "a.inp"')
    assert list(planned("d")) == ["d/a.inp", "d/b.inp"]


def test_links_are_followed_but_not_round_in_a_loop(write):
    write("elsewhere/a.inp", "")
    Path("d").mkdir()
    Path("d/link").symlink_to("../elsewhere")
    Path("elsewhere/back").symlink_to("../d")
    assert list(planned("d")) == ["d/link/a.inp"]


def test_a_clash_or_nothing_to_run_is_refused(write):
    write("a/site.inp", "")
    write("b/site.inp", "")
    write("empty/notes.txt", "")
    for roots, words in [("a b", "would both write"), ("empty", "no \\*.inp"), ("a nowhere", "no such")]:
        with pytest.raises(InputError, match=words):
            planned(*roots.split(), out="out")


@pytest.mark.parametrize("name", ["d/batch.csv", "notes.txt"])
def test_a_report_never_replaces_a_strangers_file(cli, write, texts, name):
    write("d/a.inp", texts["good"])
    write(name, "mine")
    assert cli("batch", "d", "--junit", "notes.txt").exit_code == 2
    assert Path(name).read_text() == "mine"
    assert not Path("d/a.out").exists()


@pytest.mark.parametrize(("first", "then"), [("completed", "completed"), ("failed", "not run")])
def test_a_deck_waits_for_the_run_that_it_starts_from(write, first, then):
    write("d/a.inp", 'initial state from "b.out"')
    write("d/b.inp", "")

    def runner(wave):
        assert len(wave) <= 1
        return [(job, Outcome(first)) for job in wave]

    ended = run_batch(plan_batch([Path("d")], None, {}, False), runner)
    assert [(job.name, outcome.status) for job, outcome in ended] == [("d/b.inp", first), ("d/a.inp", then)]


def test_resume_skips_only_whole_results_of_the_same_input_and_version(write, texts):
    deck = texts["good"].replace("INFLOW $rain UNTIL 2 days", 'INFLOW BY time FROM "rain.csv"')
    write("a.inp", deck.replace("SET ks TO 25 cm/day", 'INCLUDE "ks.txt"'))
    write("ks.txt", "SET ks TO 25")
    write("rain.csv", "0,1\n6,2\n")
    first = perform("a.inp")
    assert (first.status, first.reused) == ("completed", False)
    write("ks.txt", "SET ks TO 25 # only a comment")
    again = perform("a.inp")
    assert again.reused and again.totals == first.totals
    assert not perform("a.inp", resume=False).reused

    summary = Path("a.out/summary.json")
    for change in (
        lambda: write("ks.txt", "SET ks TO 26"),
        lambda: write("rain.csv", "0,1\n6,3\n"),
        Path("a.out/water_content_001.dat").unlink,
        lambda: write(summary, json.dumps(json.loads(summary.read_text()) | {"flashpy": "0.0.0"})),
    ):
        change()
        assert [perform("a.inp").reused for _ in range(2)] == [False, True]


def test_a_killed_worker_costs_one_deck(write, texts, start, until, rows_of, workers_of):
    write("d/a.inp", texts["hangs"])
    write("d/b.inp", texts["good"])
    batch = start("-m", "flashpy", "batch", "d", "-j", 1)
    until(Path("d/a.out/history.log").exists)
    (worker,) = workers_of(batch)
    worker.kill()
    output = batch.communicate()[0]

    assert batch.returncode == 3
    assert [row["status"] for row in rows_of("d/batch.csv")] == ["crashed", "completed"]
    assert "signal 9" in output


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_batch_leaves_no_worker_and_resumes(write, texts, start, until, cli, bytes_below, number):
    write("d/a.inp", texts["good"])
    write("d/b.inp", texts["hangs"].replace("0.001 s", "120 s"))
    batch = start("-m", "flashpy", "batch", "d", "--out", "out", "-j", 1)
    until(Path("out/b.out/history.log").exists)
    batch.send_signal(number)
    output = batch.communicate()[0]  # a worker that lived on would hold the pipe open

    assert "Traceback" not in output
    assert batch.returncode == (-9 if number == signal.SIGKILL else 130)
    assert json.loads(Path("out/b.out/summary.json").read_text())["status"] == "interrupted"
    assert "1 unchanged" in cli("batch", "d", "--out", "out", "-j", 1, "--resume").stdout
    assert cli("batch", "d", "--out", "whole", "-j", 2).exit_code == 0
    assert bytes_below("out") == bytes_below("whole")
