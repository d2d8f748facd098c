"""One call of the library.

It runs on a thread of its own, without the GIL. The caller's thread waits, and so is free to hear
Ctrl-C, show progress and give warnings."""
from __future__ import annotations

import collections
import contextlib
import ctypes
import difflib
import os
import threading
import warnings
from collections.abc import Callable, Iterator
from typing import Any, Protocol

from . import _c
from ._errors import Error, Notice, UsageError
from ._options import Options, context_options
from ._progress import ProgressLine, is_watched

POLL_SECONDS = 0.1
USERS_FRAME = 4  # after wait, run and the public function


class Input(Protocol):
    def open(self, context: ctypes.c_void_p) -> int: ...
    def close(self) -> None: ...


def check_keywords(options: Options, known: list[str]) -> None:
    for name in options.keys() - known:
        hint = "".join(f"; did you mean {near}?" for near in
                       difflib.get_close_matches(name, known, 1))
        raise TypeError(f"unexpected keyword argument {name!r}{hint}")


def allows_thread(comm: Any) -> bool:
    """Whether MPI may be called from another thread than the caller's."""
    from mpi4py import MPI
    if not isinstance(comm, MPI.Intracomm) or comm == MPI.COMM_NULL:
        raise UsageError("comm is an intracommunicator of mpi4py that this rank belongs to")
    theirs, ours = MPI.get_vendor()[0], _c.library.mathull_mpi_name().decode()
    if (theirs == "Open MPI") != (ours == "Open MPI"):
        raise Error(f"mpi4py uses {theirs}, but mathull was built with {ours}")
    return bool(MPI.Query_thread() >= MPI.THREAD_SERIALIZED)


class Call:
    def __init__(self, options: Options, kind: Any) -> None:
        check_keywords(options, list(kind.__annotations__))
        self.comm = options.get("comm")
        self.gathers = options.get("gather") is not False
        self.inputs: list[Input] = []
        self.has_thread = self.comm is None or allows_thread(self.comm)
        self.rank = 0 if self.comm is None else int(self.comm.rank)
        self.context = ctypes.c_void_p()
        self.context_lock = threading.Lock()
        self.is_cancelled = False
        self.done = threading.Event()
        self.problem: BaseException | None = None

        self.settings = context_options(options)
        notices = self.notices = collections.deque[str]()
        latest = self.latest = collections.deque[tuple[str, float]](maxlen=1)
        self.settings.on_notice = _c.OnNotice(lambda _, text: notices.append(os.fsdecode(text)))
        self.line = ProgressLine()
        progress = options.get("progress")
        self.show_progress: Any = progress if callable(progress) else self.line
        if self.has_thread and (is_watched() if progress is None else progress):
            self.settings.on_progress = _c.OnProgress(
                lambda _, phase, fraction: latest.append((phase.decode(), fraction)))

    def from_all(self, value: Any) -> list[Any]:
        return [value] if self.comm is None else list(self.comm.allgather(value))

    @contextlib.contextmanager
    def together(self) -> Iterator[None]:
        """Around what may fail on one rank alone, for which the others would wait for ever."""
        try:
            yield
        except Exception as problem:
            self.from_all(str(problem))
            raise
        for rank, message in enumerate(self.from_all(None)):
            if message is not None:
                raise Error(f"rank {rank}: {message}")

    def guarded(self, callback: Callable[..., Any]) -> Callable[..., Any]:
        """An exception cannot pass through C. It cancels the call, and is raised after that."""
        def attempt(_user: object, *arguments: Any) -> Any:
            try:
                return callback(*arguments)
            except BaseException as problem:
                self.problem = self.problem or problem
                self.cancel()
        return attempt

    def run(self, command: Callable[[ctypes.c_void_p], Any]) -> None:
        """Opens the inputs, and calls `command` with the context."""
        worker = threading.Thread(target=self.work, args=[command], name="mathull", daemon=True)
        try:
            if self.has_thread:
                worker.start()
            else:
                self.work(command)
            self.wait()
        except BaseException:
            self.cancel()
            if worker.is_alive():
                self.done.wait()
            raise
        finally:
            self.line.clear()
        if self.problem:
            raise self.problem

    def wait(self) -> None:
        is_done = False
        while not is_done:
            is_done = self.done.wait(POLL_SECONDS)
            while self.notices:
                self.line.clear()
                warnings.warn(self.notices.popleft(), Notice, stacklevel=USERS_FRAME)
            if self.latest:
                self.show_progress(*self.latest.pop())

    def cancel(self) -> None:
        with self.context_lock:
            self.is_cancelled = True
            if self.context:
                _c.library.mathull_cancel(self.context)

    def work(self, command: Callable[[ctypes.c_void_p], Any]) -> None:
        try:
            self.open_context()
            for item in self.inputs:
                self.check(item.open(self.context))
            self.check(command(self.context))
        except BaseException as problem:
            self.problem = self.problem or problem
        finally:
            while self.inputs:
                self.inputs.pop().close()
            with self.context_lock:
                _c.library.mathull_context_destroy(self.context)
            self.done.set()

    def open_context(self) -> None:
        if self.comm is None:
            self.context.value = _c.library.mathull_context_create_local(self.settings)
        else:
            self.context.value = _c.library.mathull_context_create_fortran(self.comm.py2f(),
                                                                           self.settings)
        if not self.context:
            raise Error("out of memory" if self.comm is None else
                        "cannot use comm: mpi4py must use the MPI library that mathull was built "
                        "with, and MPI must have a communicator left")
        if self.is_cancelled:
            self.cancel()

    def check(self, code: int) -> None:
        if code != _c.OK:
            kind = UsageError if code == _c.MISUSED else Error
            raise kind(os.fsdecode(_c.library.mathull_message(self.context)))
