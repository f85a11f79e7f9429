"""Use a second core while a search waits for its first large kernel to be compiled.

A search can offer one of two things. Neither has any effect if the kernel is in the cache.

With `while_compiling`, it offers a *standby*: a job that runs on interpreted kernels alone, and may
settle the whole question. A child process compiles the kernel into the cache, and meanwhile this
process runs the standby.

- If the child finishes first, the standby is dropped, and the search loads the kernel and goes on.
- If the standby settles the question, it raises an exception of the search's own, and the child is
  ended. The cache then records that. The next search compiles as usual, since one who asks again is
  better served by a full cache.

With `compiling_alongside`, it names the kernel that it is likely to need next, and a function that
calls it. This process compiles the first kernel itself, and meanwhile a child runs that function.
If the search comes to the named kernel while the child is still at work, it waits for the child.
"""

import contextlib
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from ooa_symbolic.support.cores import usable_cores
from ooa_symbolic.support.kernel_cache import CacheEntries, writable_folder

_RECORD = "standby-has-won"


class CompilerFinished(Exception):
    """Ends a standby, since the kernel that the search was waiting for is ready."""


class BackgroundWork:
    """What a search has offered to do during one compilation, with the child process for it."""

    # Whether a standby is being run at this moment.
    is_running = False

    def __init__(self) -> None:
        self._child: subprocess.Popen[bytes] | None = None
        self._has_had_its_turn = False

    def expect(self, kernel: Any, entries: CacheEntries) -> None:
        """Hear that a large kernel is about to be compiled."""

    def compile_elsewhere(self, entries: CacheEntries, signature: Any) -> None:
        """Hear of the types for which a kernel is missing from the cache, and perhaps add it."""

    def check(self) -> None:
        """Raise `CompilerFinished` if the child has ended."""
        if self._child is None or self._child.poll() is not None:
            raise CompilerFinished

    def _start_the_child(self, program: str, entries: CacheEntries) -> None:
        """Start a Python program, unless one has been started before, or it would not help."""
        if self._has_had_its_turn or usable_cores() < 2 or getattr(sys, "frozen", False):
            return
        self._has_had_its_turn = True
        if writable_folder(entries.folders) is None:
            return
        package_folder = str(Path(__file__).parents[2])
        search_path = filter(None, [package_folder, os.environ.get("PYTHONPATH")])
        with contextlib.suppress(OSError, ValueError):
            self._child = subprocess.Popen(
                [sys.executable, "-P", "-c", program],
                env={**os.environ, "PYTHONPATH": os.pathsep.join(search_path)},
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )

    def end_the_child(self) -> None:
        if self._child is not None:
            self._child.kill()
            self._child.wait()
            if self._child.stdin is not None:
                with contextlib.suppress(OSError):
                    self._child.stdin.close()
            self._child = None


class _Alongside(BackgroundWork):
    def __init__(self, function: Callable[[], object], kernel: Any) -> None:
        super().__init__()
        self._function = function
        self._kernel = kernel
        self._has_compiled_its_own = False

    def expect(self, kernel: Any, entries: CacheEntries) -> None:
        program = (
            f"from {self._function.__module__} import {self._function.__name__} as function\n"
            "from ooa_symbolic.support.jit import forced_form\n"
            "with forced_form('compiled'): function()"
        )
        self._start_the_child(program, entries)

    def compile_elsewhere(self, entries: CacheEntries, signature: Any) -> None:
        """Wait for the child, if it is compiling this kernel."""
        if self._child is None:
            return
        # The first kernel and the next may be the same one, for different types.
        if self._has_compiled_its_own and entries is self._kernel.cache_entries:
            self._child.wait()
        self._has_compiled_its_own = True


class _Standby(BackgroundWork):
    def __init__(self, job: Callable[[], None]) -> None:
        super().__init__()
        self._job = job
        self._kernel: Any = None
        self._entries: CacheEntries | None = None

    def expect(self, kernel: Any, entries: CacheEntries) -> None:
        """Start the child before the types are known, so that both processes load Numba at once."""
        if self._entries is None and not entries.has_record(_RECORD):
            self._kernel = kernel
            self._entries = entries
            program = "from ooa_symbolic.support import compiler; compiler.compile_for_the_parent()"
            self._start_the_child(program, entries)

    def compile_elsewhere(self, entries: CacheEntries, signature: Any) -> None:
        """Have the child compile the expected kernel for some types, and run the job meanwhile.

        If the child fails, the kernel is still missing from the cache, and the caller compiles it.
        """
        child = self._child
        if child is None or child.stdin is None or entries is not self._entries or self.is_running:
            return
        try:
            with child.stdin as pipe:
                pickle.dump((self._kernel, signature), pipe)
        except (OSError, pickle.PicklingError, AttributeError):
            self.end_the_child()
            return
        try:
            self._run_the_job(entries)
            child.wait()
        finally:
            self.end_the_child()

    def _run_the_job(self, entries: CacheEntries) -> None:
        self.is_running = True
        try:
            self._job()
        except CompilerFinished:
            pass
        except Exception:
            entries.leave_record(_RECORD)
            raise
        finally:
            self.is_running = False


background_work: ContextVar[BackgroundWork | None] = ContextVar("background_work", default=None)
"""What the search that this thread is running has offered, if anything."""


@contextlib.contextmanager
def _offering(work: BackgroundWork) -> Iterator[None]:
    token = background_work.set(work)
    try:
        yield
    finally:
        background_work.reset(token)
        work.end_the_child()


def while_compiling(job: Callable[[], None]) -> contextlib.AbstractContextManager[None]:
    """Offer a standby, to be run while the first large kernel of a block is being compiled."""
    return _offering(_Standby(job))


def check_standby() -> bool:
    """Return whether a standby is being run, or raise `CompilerFinished` if its time is over."""
    offered = background_work.get()
    if offered is None or not offered.is_running:
        return False
    offered.check()
    return True


def compiling_alongside(
    function: Callable[[], object], kernel: Any
) -> contextlib.AbstractContextManager[None]:
    """Have a module's function compile a kernel, beside the first large kernel of a block."""
    return _offering(_Alongside(function, kernel))
