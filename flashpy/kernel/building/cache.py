"""Gets the compiled stepper, from the cache if it can and else from plain numba, and calls it.

A run loads the machine code with llvmlite alone, since importing numba takes longer than most runs.
"""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from flashpy.errors import SimulationError
from flashpy.kernel.building.arguments import emptied, table_of, types_of
from flashpy.kernel.building.key import BUILDER, ROOT, key_of
from flashpy.kernel.building.loading import Kernel, Unusable, load, require_executable_memory
from flashpy.kernel.building.store import stored_code

_kernels: dict[str, Kernel] = {}  # by the types of their arguments


class CompiledStepper:
    """`stepper.advance`, bound to one run's arrays."""

    def __init__(self, system: Any, heat: Any, on_compile: Callable[[], None]) -> None:
        self._arguments = arguments = system, heat
        types = types_of(arguments)
        if types not in _kernels:
            name = f"{'water' if heat is None else 'coupled'}-{key_of(types)}"
            _kernels[types] = _kernel(name, emptied(arguments), on_compile)
        self._kernel = _kernels[types]
        self._tables = [table_of(item) for item in arguments]
        self._addresses = [table.ctypes.data for table in self._tables]

    def __call__(self, attempts: int) -> None:
        self._kernel(self._addresses, attempts)


def _kernel(name: str, arguments: tuple[Any, ...], on_compile: Callable[[], None]) -> Kernel:
    try:
        require_executable_memory()
        return load(stored_code(name, lambda: _build(arguments), on_compile))
    except Exception as error:
        reason = _clause(error)
    try:
        return _fall_back(arguments, reason)
    except Exception as error:
        cure = (
            "Ask its administrator to let Python compile code, or use another machine."
            if "executable memory" in f"{reason} {error}"
            else "Reinstall flashpy, numba and llvmlite in a new environment."
        )
        raise SimulationError(
            f"The solver cannot start: {reason}. Plain numba fails too ({_clause(error)}).\n{cure}"
        ) from error


def _fall_back(arguments: tuple[Any, ...], reason: str) -> Kernel:
    from flashpy.kernel.building.plain import plain_kernel
    from flashpy.kernel.solver.stepper import advance

    # Not a warning of the run: its files must not depend on the machine.
    print(f"Note: {reason}, so plain numba compiles the solver for each run, slowly.", file=sys.stderr)
    return plain_kernel(advance, arguments)


def _build(arguments: tuple[Any, ...]) -> bytes:
    search_path = os.pathsep.join([str(ROOT), *filter(None, sys.path)])
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder) / "kernels"
        try:
            finished = subprocess.run(
                [sys.executable, "-P", "-m", BUILDER, str(target)],
                input=pickle.dumps(arguments),
                env=os.environ | {"PYTHONPATH": search_path},
                capture_output=True,
            )
        except OSError as error:
            raise Unusable(f"the process that builds the solver did not start ({error.strerror})") from None
        if finished.returncode:
            said = finished.stderr.decode(errors="replace").strip().splitlines()
            detail = said[-1].strip()[:200] if said else f"exit status {finished.returncode}"
            raise Unusable(f"the process that builds the solver failed ({detail})")
        return target.read_bytes()


def _clause(error: Exception) -> str:
    text = " ".join(str(error).split())[:600].rstrip(".")
    return text if isinstance(error, Unusable) else f"{type(error).__name__}: {text}"
