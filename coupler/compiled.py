"""The one way in which hot loops are compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache

Function = TypeVar("Function", bound=Callable[..., Any])

# `_QuickCache` leans on numba's internals, so only releases that it was tried on use it.
_TRIED = {(0, 68)}


def compiled(function: Function) -> Function:
    """Compile with numba on first call, release the GIL, and keep the machine code on disk.

    numba tries the package's folder and then the user's cache folder. Where it can write to
    neither, each process compiles anew. It does not notice an edit to a callee in another file.
    """
    kernel: Any = numba.njit(nogil=True, error_model="numpy")(function)
    with suppress(RuntimeError):
        kernel.enable_caching()
        if numba.version_info.short in _TRIED:
            kernel._cache = _QuickCache(function)
    return cast(Function, kernel)


class _QuickCache(FunctionCache):
    """Loads machine code without first importing numba's whole compiler, and SciPy with it.

    That import would take a fifth of the main job's time, and only the runtime is needed.
    """

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        from numba.core.runtime import rtsys

        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            if (loaded := self._load_overload(sig, target_context)) is not None:
                return loaded
        return super().load_overload(sig, target_context)
