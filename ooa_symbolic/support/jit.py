"""Kernels: plain Python functions that Numba compiles when a job is large enough to pay for it.

A `Kernel` has two forms, each a copy of the function with globals of its own. In the compiled
copy, the kernels that it names are compiled too; in the interpreted copy they are plain functions.
So a kernel must name the others directly, not as attributes of their module. Both forms give the
same results, so a caller may change from one to the other between any two calls.

`Kernel.should_compile` is the one place that chooses between them. It follows the rule of the ski
rental problem: interpret until the work has cost about as much as the compiled form would, and
then compile. That is never much worse than the choice that hindsight would make.
"""

import contextlib
import functools
import threading
import types
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, ClassVar, Generic, Literal, ParamSpec, TypeVar

import numpy as np

from ooa_symbolic.support import compiler
from ooa_symbolic.support.background import background_work, check_standby
from ooa_symbolic.support.kernel_cache import CacheEntries, digest, fingerprint

P = ParamSpec("P")
R = TypeVar("R")

FormName = Literal["interpreted", "compiled"]
# Compiled code is made in one way for Python to call, and in another for other kernels.
_Role = Literal["interpreted", "entry", "callee"]

# Work is counted in steps. A step is one pass through a kernel's inner loop, which takes the
# interpreter a few microseconds.
STEPS_PER_SECOND = 250_000
# Up to this many steps, the interpreter is done well before Numba has loaded.
INTERPRETED_WORK = 150_000

# The steps that are interpreted before we pay for each way of getting the compiled form.
_STEPS_BEFORE_READING_THE_CACHE = 5_000
_STEPS_BEFORE_LOADING_NUMBA = 2 * INTERPRETED_WORK
_STEPS_BEFORE_COMPILING_A_BYTE = 12  # for each byte of the kernel's bytecode

# A kernel with this much bytecode takes several times as long to compile as a process to start.
_LARGE_KERNEL_BYTES = 6000

_COMMON_OPTIONS = {"nogil": True, "error_model": "numpy"}
# A call passes a named tuple of arrays as hundreds of words, unless it is inlined.
_BORROWING_OPTIONS = {"_nrt": False, "forceinline": True}

_linking = threading.RLock()


class Kernel(Generic[P, R]):
    """A function in two forms. Calling it runs the compiled one, and `for_work` chooses."""

    # Set by `forced_form`.
    _forced: ClassVar[FormName | None] = None

    def __init__(
        self,
        function: Callable[P, R],
        options: Mapping[str, Any],
        *,
        is_helper: bool = False,
        definition: Callable[..., Any] | None = None,
    ) -> None:
        functools.update_wrapper(self, function)
        self.function: Any = function
        self.is_helper = is_helper
        self._options = options
        self._definition = definition
        self._forms: dict[_Role, Any] = {}
        self._interpreted_steps = 0
        self._has_chosen_compiled = False

    def __call__(self, *arguments: P.args, **keywords: P.kwargs) -> R:
        if _required_form() == "interpreted":
            return self.interpreted(*arguments, **keywords)
        return self.compiled(*arguments, **keywords)

    def __reduce__(self) -> str:
        """Pickle a kernel by its name, as a function is."""
        return str(self.function.__qualname__)

    # Choosing a form.

    def for_work(self, steps: int) -> Callable[P, R]:
        """Return the quicker form for a job of about ``steps`` steps."""
        return self.compiled if self.should_compile(steps) else self.interpreted

    def should_compile(self, steps: int) -> bool:
        """Return whether a job of about ``steps`` steps is one for the compiled form.

        If it is not, the steps are counted as interpreted, since many small jobs add up. A caller
        that has its own way to do small jobs, in NumPy say, asks this in place of `for_work`.
        """
        if self.would_compile(steps):
            self.choose_compiled()
            return True
        if _required_form() is None:
            self._interpreted_steps += steps
        return False

    def would_compile(self, steps: int) -> bool:
        """Return what `should_compile` would, without counting the steps or fixing the choice."""
        if self.is_loaded:
            return True
        if _required_form() is not None:
            return False
        total = self._interpreted_steps + steps
        numba_is_loaded = compiler.is_numba_loaded()
        least = _STEPS_BEFORE_READING_THE_CACHE if numba_is_loaded else _STEPS_BEFORE_LOADING_NUMBA
        return total > least and total > self._steps_before_compiling

    def choose_compiled(self) -> None:
        """Use the compiled form from now on, since the caller knows that much work is to come."""
        if _required_form() is None:
            self._has_chosen_compiled = True

    @property
    def is_loaded(self) -> bool:
        """Whether the compiled form has been chosen, which is for good."""
        required = _required_form()
        if required is not None:
            return required == "compiled"
        return self._has_chosen_compiled or "compiled" in vars(self)

    @functools.cached_property
    def _steps_before_compiling(self) -> int:
        """The steps that are worth interpreting to avoid a compilation: none if it is cached."""
        if self.cache_entries.exist():
            return 0
        return max(INTERPRETED_WORK, _STEPS_BEFORE_COMPILING_A_BYTE * self._bytecode_size)

    @property
    def _bytecode_size(self) -> int:
        """The bytes of the kernel and its callees, to which the time to compile is proportional."""
        return sum(len(each.function.__code__.co_code) for each in self.with_callees())

    # Making the forms.

    @functools.cached_property
    def compiled(self) -> Callable[P, R]:
        """The form that is compiled on its first call, cached on disk, and free of the GIL."""
        offered = background_work.get()
        is_large = self._bytecode_size >= _LARGE_KERNEL_BYTES
        if offered is not None and is_large and not self.cache_entries.exist():
            offered.expect(self, self.cache_entries)
        with _linking, compiler.compile_time.running():
            return self._form("entry")  # type: ignore[no-any-return]

    @functools.cached_property
    def interpreted(self) -> Callable[P, R]:
        """The plain form, in which NumPy's integers wrap round in silence, as compiled ones do."""
        with _linking:
            form = self._form("interpreted")
        return np.errstate(over="ignore")(form)  # type: ignore[no-any-return]

    def _form(self, role: _Role) -> Any:
        """Return a copy of the function, whose globals hold the forms of the kernels it calls."""
        if role in self._forms:
            return self._forms[role]
        scope = dict(self.function.__globals__)
        copy = types.FunctionType(
            self.function.__code__,
            scope,
            argdefs=self.function.__defaults__,
            closure=self.function.__closure__,
        )
        # The form is stored before those of its callees are made, since one may call this kernel.
        self._forms[role] = self._prepared(copy, role)
        for name, value in self._globals().items():
            if isinstance(value, Kernel):
                scope[name] = value._form("interpreted" if role == "interpreted" else "callee")
        return self._forms[role]

    def _prepared(self, copy: Any, role: _Role) -> Any:
        if role == "interpreted":
            return copy
        if self._definition is not None:
            return compiler.compile_intrinsic(self._definition)
        if role == "callee":
            return compiler.compile_callee(copy, self._options)
        return compiler.compile_entry(copy, self._options, self.cache_entries)

    # Finding what the compiled form is made from.

    @functools.cached_property
    def cache_entries(self) -> CacheEntries:
        """The files on disk of this kernel, as its source now stands."""
        ingredients = [part for each in self.with_callees() for part in each._ingredients()]
        return CacheEntries(self.function, fingerprint(ingredients))

    def with_callees(self) -> "list[Kernel[..., Any]]":
        """Return this kernel and all that it calls, directly or not."""
        found: list[Kernel[..., Any]] = [self]
        for caller in found:
            for value in caller._globals().values():
                if isinstance(value, Kernel) and value not in found:
                    found.append(value)
        return found

    def _ingredients(self) -> Iterator[Any]:
        """Yield this kernel's own options, code and constants."""
        yield sorted(self._options.items())
        yield self.function
        if self._definition is not None:
            # A definition emits code with the help of anything in its file.
            yield self._definition
            with contextlib.suppress(OSError):
                yield digest(Path(self._definition.__code__.co_filename).read_bytes())
        names = list(_names(self.function.__code__))
        for value in self._globals().values():
            if isinstance(value, Kernel):
                yield value.function.__qualname__
            elif not isinstance(value, types.ModuleType):
                yield value
            elif value.__name__.partition(".")[0] not in ("numpy", "math"):
                # These are the constants that the kernel may read as attributes of the module.
                yield from (vars(value)[name] for name in names if name in vars(value))

    def _globals(self) -> dict[str, Any]:
        """Return the globals that the function names."""
        known = self.function.__globals__
        return {name: known[name] for name in _names(self.function.__code__) if name in known}


def _required_form() -> FormName | None:
    """Return the form that every kernel must take at this moment, if there is one."""
    # This is where a standby learns that its time is over.
    return "interpreted" if check_standby() else Kernel._forced


def _names(code: types.CodeType) -> Iterator[str]:
    """Yield the names of the globals and attributes in some code, and in the code nested in it."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names(constant)


@contextlib.contextmanager
def forced_form(name: FormName) -> Iterator[None]:
    """Run every kernel in one form, in all threads. This is for tests and for filling the cache."""
    before = Kernel._forced
    Kernel._forced = name
    try:
        yield
    finally:
        Kernel._forced = before


def kernel(function: Callable[P, R]) -> Kernel[P, R]:
    """Return a function as a `Kernel`."""
    return Kernel(function, _COMMON_OPTIONS)


def inlined(function: Callable[P, R]) -> Kernel[P, R]:
    """Return a small `kernel` that others call in their inner loops."""
    return Kernel(function, {**_COMMON_OPTIONS, "inline": "always"})


def borrowing(function: Callable[P, R]) -> Kernel[P, R]:
    """Return a `kernel` that allocates nothing, so it need not count references to its arrays."""
    return Kernel(function, {**_COMMON_OPTIONS, **_BORROWING_OPTIONS, "no_cfunc_wrapper": True})


def helper(function: Callable[P, R]) -> Kernel[P, R]:
    """Return a `borrowing` kernel for other kernels to call. It has no entry from Python, which
    would be slow to compile."""
    return Kernel(function, {"error_model": "numpy", **_BORROWING_OPTIONS}, is_helper=True)


def subroutine(function: Callable[P, R]) -> Kernel[P, R]:
    """Return a long `helper` that stays a function of its own.

    A copy at each call would multiply the time to compile, and gain nothing.
    """
    # Without an explicit False, Numba would hand down the caller's option.
    options = {"error_model": "numpy", **_BORROWING_OPTIONS, "forceinline": False}
    return Kernel(function, options, is_helper=True)


def intrinsic(definition: Callable[..., Any]) -> Callable[[Callable[P, R]], Kernel[P, R]]:
    """Return a decorator for a `helper` whose compiled form is a Numba intrinsic's definition."""
    return lambda function: Kernel(function, {}, is_helper=True, definition=definition)
