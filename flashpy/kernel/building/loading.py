"""Loads machine code with llvmlite alone, and tests it before it is trusted with a run."""

import ctypes
import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from llvmlite import binding

from flashpy.kernel.building.arguments import table_of

# The names in the code: the stepper, a small kernel of the same signature, and two for the test of linking.
ENTRY, PROBE, LINKED, MARKER = "flashpy_advance", "flashpy_probe", "flashpy_linked", "flashpy_marker"

# numba's convention: places for a result and an exception, then the arguments; 0 or -2 means success.
_SUCCESS = 0, -2
_MARK = 0x5AFE

# Takes the address of each argument's table, and a number.
Kernel = Callable[[Sequence[int], int], None]


class Unusable(Exception):
    """Why this machine code cannot be had or run, as a clause."""


class Sample(NamedTuple):
    """What the probe works on."""

    given: np.ndarray
    found: np.ndarray


def sample() -> Sample:
    return Sample(np.arange(6.0).reshape(2, 3), np.zeros(1))


def require_executable_memory() -> None:
    try:
        binding.check_jit_execution()
    except OSError:
        raise Unusable("this system denies executable memory") from None


def load(code: bytes) -> Kernel:
    binding.add_symbol(MARKER, _MARK)
    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), host_machine())
    engine.add_object_file(binding.ObjectFileRef.from_data(code))
    engine.finalize_object()
    # If one outside symbol is missing, LLVM fills in none of them, and llvmlite does not say so.
    if ctypes.c_size_t.from_address(_address(engine, LINKED)).value != _MARK:
        raise Unusable("the solver needs a symbol that this system's libraries lack")
    _test(_kernel(engine, PROBE))
    return _kernel(engine, ENTRY)


def _address(engine: Any, name: str) -> int:
    if not (address := engine.get_global_value_address(name)):
        raise Unusable(f"the symbol {name} is missing from the solver")
    return address


def _kernel(engine: Any, name: str) -> Kernel:
    address, places = _address(engine, name), np.zeros((2, 4), np.int64)
    outputs = [place.ctypes.data for place in places]

    def call(tables: Sequence[int], number: int) -> None:
        if _prototype(len(tables))(address)(*outputs, *tables, number) not in _SUCCESS:
            raise RuntimeError("the compiled stepper raised an exception")

    call.owners = engine, places  # type: ignore[attr-defined]
    return call


@cache
def _prototype(tables: int) -> Any:
    return ctypes.PYFUNCTYPE(ctypes.c_int32, *[ctypes.c_void_p] * (2 + tables), ctypes.c_int64)


def _test(probe: Kernel) -> None:
    """Arguments must arrive in their places, and success must be told from an exception."""
    arrays = sample()
    table = table_of(arrays)

    def succeeds(number: int) -> bool:
        try:
            probe([table.ctypes.data, 0], number)
        except RuntimeError:
            return False
        return True

    if not succeeds(2**40) or not math.isclose(arrays.found[0], 2**40 * math.exp(5)) or succeeds(-1):
        raise Unusable("numba's calling convention is not the one expected")


def host_machine() -> Any:
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    target = binding.Target.from_triple(binding.get_process_triple())
    return target.create_target_machine(*processor(), opt=3, codemodel="jitdefault", jit=True)


@cache
def processor() -> tuple[str, str]:
    try:
        return binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()
    except RuntimeError:
        return binding.get_host_cpu_name(), ""
