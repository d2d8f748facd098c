"""Numbers and runs as short text."""
from __future__ import annotations

import os
import unicodedata

from .reports import Run

ABSENT = "–"


def printable(text: str) -> str:
    """Without control characters and the stand-ins for a file name's undecodable bytes."""
    return "".join("\ufffd" if unicodedata.category(character) in ("Cc", "Cs")
                   or character in "\ufffe\uffff" else character for character in text)


def scaled(value: float | None, units: list[str], least: float = 1) -> str:
    """Three digits, in the best of the units, which rise by thousands from `least`."""
    if value is None:
        return ABSENT
    if value == 0:
        return "0"
    value /= least
    step = 0
    while value >= 999.5 and step + 1 < len(units):
        value, step = value / 1000, step + 1
    return (f"{value:.3g}" if value < 999.5 else f"{value:,.0f}") + units[step]


def seconds(value: float | None) -> str:
    return scaled(value, [" ns", " µs", " ms", " s"], 1e-9)


def size(value: float | None) -> str:
    return scaled(value, [" B", " kB", " MB", " GB", " TB"])


def number(value: float | None) -> str:
    return scaled(value, ["", " k", " M", " G", " T"])


def whole(value: float | None) -> str:
    return ABSENT if value is None else f"{value:,.0f}"


def error(predicted: float | None, measured: float | None) -> str:
    return f"{predicted / measured - 1:+.0%}" if measured and predicted is not None else ABSENT


def several(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def algorithm(run: Run) -> str:
    settings = ", ".join(f"{key} {value}" for key, value in run.settings.items())
    return f"{run.command} ({settings})" if settings else run.command


def source(run: Run) -> str:
    if not run.input_unit:
        return ABSENT
    extent = f"{number(run.input_size)} {run.input_unit}"
    return f"{os.path.basename(run.input_name)}, {extent}" if run.input_name else extent


def layout(run: Run) -> str:
    grid = "" if run.topology == "hypercube" else f" ({run.rows} × {run.cols})"
    return f"{run.topology}, {several(run.ranks, 'rank')}{grid}"
