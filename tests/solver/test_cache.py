"""Kernel loading: what the cache reuses, what it must not, and what happens when the code cannot run."""

import errno
import os
import subprocess
import sys
from collections import namedtuple

import numpy as np
import pytest
from llvmlite import binding

import flashpy
from flashpy.errors import SimulationError
from flashpy.files.locking import try_lock
from flashpy.files.shipped import DECKS
from flashpy.kernel.building import cache, key, loading, store
from flashpy.kernel.building.arguments import types_of

Pair = namedtuple("Pair", "values counts")

# Machine code as the builder makes it, with the parts that the tests spoil left open.
MODULE = """
@flashpy_marker = external global i8
@flashpy_linked = global ptr @flashpy_marker
declare double @{function}(double)
define i32 @{entry}(ptr %result, ptr %exception, ptr %system, ptr %heat, i64 %attempts) {{
  ret i32 0
}}
define i32 @flashpy_probe(ptr %result, ptr %exception, ptr %table, ptr %nothing, i64 %number) {{
  %place = getelementptr i64, ptr %table, i64 3
  %found = load ptr, ptr %place
  %factor = call double @{function}(double 5.0)
  %real = sitofp i64 %number to double
  %product = fmul double %real, %factor
  store double %product, ptr %found
  %negative = icmp slt i64 %number, 0
  %status = select i1 %negative, i32 {failure}, i32 {success}
  ret i32 %status
}}
"""


def machine_code(**changes):
    parts = {"function": "exp", "entry": loading.ENTRY, "failure": 1, "success": -2} | changes
    return loading.host_machine().emit_object(binding.parse_assembly(MODULE.format(**parts)))


def python(script, **settings):
    environment = os.environ | {"PYTHONPATH": str(key.ROOT)} | settings
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, env=environment)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("FLASHPY_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


def compiles():
    """Gets the code as a run would, and tells whether that compiled it."""
    notices = []
    assert store.stored_code("water", lambda: b"code", lambda: notices.append(1)) == b"code"
    return bool(notices)


def test_only_the_first_run_compiles(folder):
    assert [compiles(), compiles()] == [True, False]


def test_a_damaged_file_is_compiled_again(folder):
    compiles()
    (path,) = folder.glob("*.kernels")
    path.write_bytes(path.read_bytes()[:-1])
    assert [compiles(), compiles()] == [True, False]


def test_a_cache_that_cannot_be_made_costs_only_time(folder):
    folder.write_text("a file in the way")
    assert [compiles(), compiles()] == [True, True]


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP])
def test_a_file_system_without_locks_has_a_cache_too(folder, monkeypatch, code):
    def refuse(*arguments):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", refuse)
    folder.mkdir()
    (folder / "water.lock").write_text("left by a process that was killed")
    assert [compiles(), compiles()] == [True, False]


def test_a_lock_that_is_never_given_up_is_not_waited_for_for_ever(folder, monkeypatch):
    monkeypatch.setattr(store, "LONGEST_WAIT", 0.2)
    folder.mkdir()
    with (folder / "water.lock").open("ab") as held:
        assert try_lock(held)
        assert [compiles(), compiles()] == [True, False]


def test_the_key_covers_every_file_that_a_kernel_imports():
    script = (
        "import sys, flashpy; before = set(sys.modules)\n"
        "import flashpy.kernel.building.builder, flashpy.kernel.building.plain, "
        "flashpy.kernel.solver.stepper\nfor name in set(sys.modules) - before:\n"
        "    if name.startswith('flashpy.'): print(sys.modules[name].__file__)"
    )
    imported = {line for line in python(script).stdout.splitlines() if not line.endswith("__init__.py")}
    assert len(imported) > 20
    assert imported <= set(map(str, key.sources()))


def test_the_key_covers_the_types_of_the_arrays_but_not_their_sizes():
    def key_with(values, kind=Pair):
        return key.key_of(types_of((kind(values, np.zeros(2, int)), None)))

    fields = [("flag", "u1"), ("head", "f8")]
    different = [
        key_with(np.zeros(3)),
        key_with(np.zeros(3), namedtuple("Pair", "counts values")),
        key_with(np.zeros(3, np.float32)),
        key_with(np.zeros((3, 1))),
        key_with(np.zeros(3, fields)),
        key_with(np.zeros(3, fields[::-1])),
        key_with(np.zeros(3, np.dtype(fields, align=True))),
        key_with(np.zeros(3, [("flag", "u1"), ("head", "f8", 2)])),
    ]
    assert len(set(different)) == len(different)
    assert key_with(np.ones(50)) == different[0]


def test_the_key_covers_numbas_settings_and_version(monkeypatch):
    import numba

    assert numba.__version__.encode() in key._numba_version()
    before = key.key_of("")
    monkeypatch.setenv("NUMBA_NUM_THREADS", "7")
    assert key.key_of("") == before
    monkeypatch.setattr(key, "_installation", key._installation.__wrapped__)
    monkeypatch.setattr(key, "_numba_version", lambda: b"0.1")
    other_version = key.key_of("")
    monkeypatch.setenv("NUMBA_BOUNDSCHECK", "7")
    assert len({before, other_version, key.key_of("")}) == 3


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({}, None),
        ({"function": "not_in_any_library"}, "needs a symbol"),
        ({"entry": "renamed"}, "flashpy_advance is missing"),
        ({"success": 7}, "calling convention"),
        ({"failure": 0}, "calling convention"),
        ({"function": "log"}, "calling convention"),
    ],
)
def test_code_that_fails_its_test_gives_way_to_plain_numba(folder, monkeypatch, capsys, changes, reason):
    monkeypatch.setattr(cache, "_build", lambda arguments: machine_code(**changes))
    monkeypatch.setattr("flashpy.kernel.building.plain.plain_kernel", lambda *arguments: "plain")
    kernel = cache._kernel("water", (), lambda: None)
    notes = capsys.readouterr().err.splitlines()
    assert (kernel == "plain", len(notes)) == (bool(reason), bool(reason))
    assert not reason or reason in notes[0]


def test_without_plain_numba_there_is_an_error_with_both_causes(folder, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(folder / "no python"))
    monkeypatch.setitem(sys.modules, "flashpy.kernel.building.plain", None)
    with pytest.raises(SimulationError, match=r"did not start.*numba fails too.*\nReinstall"):
        cache._kernel("water", (), lambda: None)


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's way to deny executable memory")
def test_executable_memory_denied_is_an_error_and_no_crash(tmp_path):
    finished = python(
        "import ctypes, sys\n"
        "if ctypes.CDLL(None).prctl(65, 1, 0, 0, 0): sys.exit(77)\n"  # PR_SET_MDWE
        "from flashpy.cli import main\n"
        f"main(['run', {str(DECKS / 'celia.inp')!r}, '--out', {str(tmp_path)!r}])"
    )
    if finished.returncode == 77:
        pytest.skip("this kernel cannot deny executable memory")
    assert finished.returncode == 3
    assert "denies executable memory" in finished.stderr and "Traceback" not in finished.stderr


@pytest.mark.slow
def test_plain_numba_gives_the_same_results(folder, monkeypatch, capsys):
    spec = flashpy.load(DECKS / "celia.inp")
    with monkeypatch.context() as patch:
        patch.delenv("FLASHPY_CACHE_DIR")
        usual = flashpy.run(spec)
    monkeypatch.setattr(cache, "_kernels", {})
    monkeypatch.setattr(cache, "BUILDER", "no_such_module")
    plain = flashpy.run(spec)
    assert "No module named no_such_module), so plain numba" in capsys.readouterr().err
    assert (plain.summary["steps"], plain.summary["warnings"]) == (usual.summary["steps"], [])
    for name, values in usual.fields.items():
        np.testing.assert_allclose(plain.fields[name], values, rtol=1e-9)
