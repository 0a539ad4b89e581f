"""Has numba translate kernels to LLVM's language, and no more.

Left alone it would link, optimise and compile each kernel again in every caller, which is over a third of a
build. This changes numba's own classes, so only the builder's process may import it.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import binding
from numba.core import codegen

from flashpy.kernel.building.plain import compiled


class _Translation(codegen.JITCodeLibrary):
    """One function's code, and the list of those that it calls."""

    def add_llvm_module(self, module: Any) -> None:
        module.data_layout = self._final_module.data_layout
        self._final_module.link_in(module)

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


codegen.JITCPUCodegen._library_class = _Translation
codegen.JITCPUCodegen.set_env = lambda *arguments: None  # type: ignore[method-assign]


def _is_whole_kernel(function: binding.ValueRef) -> bool:
    """Copying these into their callers gains no speed, and makes LLVM take half as long again."""
    return "flashpy" in function.name[:14] and not any(
        b"alwaysinline" in each for each in function.attributes
    )


def translated(function: Callable[..., None], arguments: tuple[Any, ...], name: str) -> binding.ModuleRef:
    """A module that shows only the function, under this name."""
    dispatcher, signature = compiled(function, arguments, no_cpython_wrapper=True)
    result = dispatcher.overloads[signature]
    libraries = [result.library]
    for library in libraries:
        libraries += [each for each in dict.fromkeys(library._linking_libraries) if each not in libraries]
    module = result.library._final_module.clone()
    for library in libraries[1:]:
        module.link_in(library._final_module, preserve=True)
    for each in (*module.functions, *module.global_variables):
        if each.name == result.fndesc.llvm_func_name:
            each.name = name
        elif not each.is_declaration:
            each.linkage = "internal"
            if each.is_function and _is_whole_kernel(each):
                each.add_function_attribute("noinline")
    return module
