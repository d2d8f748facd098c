"""One line of progress on standard error, which terminals and notebooks both overwrite."""
from __future__ import annotations

import sys
import time

QUIET_SECONDS = 0.5
BAR = 24


def is_watched() -> bool:
    return sys.stderr is not None and (
        sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel"))


class ProgressLine:
    def __init__(self) -> None:
        self.start = time.monotonic()
        self.shown = ""

    def __call__(self, phase: str, fraction: float) -> None:
        if time.monotonic() - self.start > QUIET_SECONDS:
            bar = "#" * round(BAR * fraction)
            self.show(f"mathull: {phase:<10} [{bar:<{BAR}}] {fraction:4.0%}")

    def clear(self) -> None:
        self.show("")

    def show(self, line: str) -> None:
        if line != self.shown:
            print(f"\r{line:<{len(self.shown)}}", end="" if line else "\r", file=sys.stderr,
                  flush=True)
            self.shown = line
