"""How a job's rounds grow with the number of blocks, P, on the grids that it ran on."""
from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Callable

from .reports import Run


@dataclass(frozen=True)
class Term:
    name: str
    at: Callable[[Run], float]

    def times(self, other: Term) -> Term:
        own = f"({self.name})" if "+" in self.name else self.name
        name = "log² P" if own == other.name == "log P" else f"{own} × {other.name}"
        return Term(name, lambda run: self.at(run) * other.at(run))


def is_squarish(rows: int, cols: int) -> bool:
    return max(rows, cols) <= 2 * min(rows, cols)


LOG = Term("log P", lambda run: math.ceil(math.log2(run.rows * run.cols)))
FOURTH_ROOT = Term("⁴√P", lambda run: math.pow(run.rows * run.cols, 0.25))
# The steps that run only once cost about as much as two waves of bands.
WAVES = Term("bands", lambda run: run.bands + 2)


def across_the_base(runs: list[Run]) -> Term:
    name = ("√P" if all(is_squarish(run.rows, run.cols) for run in runs)
            else "P" if all(min(run.rows, run.cols) == 1 for run in runs) else "rows + columns")
    return Term(name, lambda run: run.rows + run.cols - 2)


def up_the_pyramid(runs: list[Run]) -> Term:
    is_regular = all(is_squarish(run.rows, run.cols) for run in runs)
    return Term("log P" if is_regular else "log of the longer side",
                lambda run: math.ceil(math.log2(max(run.rows, run.cols))))


def one_operation(runs: list[Run]) -> Term:
    """A reduction, scan or routing. A pyramid's mail crosses near the apex, if it is light."""
    if runs[0].topology == "hypercube":
        return LOG
    return across_the_base(runs) if runs[0].topology == "mesh" else up_the_pyramid(runs)


def miller_stout(runs: list[Run]) -> Term:
    """Each of log P merges crosses a level with a node for each contact, or else the base."""
    if runs[0].topology in ("hypercube", "mesh"):
        return one_operation(runs).times(LOG)
    has_single_pixels = all(run.input_size <= run.rows * run.cols for run in runs)
    return (FOURTH_ROOT if has_single_pixels else across_the_base(runs)).times(LOG)


def two_pass(runs: list[Run]) -> Term:
    """Its tree has a leaf for each row of blocks, and every level takes a routing."""
    is_regular = all(is_squarish(*run.grid) for run in runs)
    return one_operation(runs).times(Term("log P" if is_regular else "log rows",
                                          lambda run: max(math.ceil(math.log2(run.grid[0])), 1)))


def in_waves(runs: list[Run]) -> Term:
    term = one_operation(runs)
    return term.times(WAVES) if len({run.bands for run in runs}) > 1 else term


BY_METHOD = {"miller-stout": miller_stout, "two-pass": two_pass}
# How many operations these take depends on the input, and not on P.
COMMANDS = {"figures", "metrics", "mat", "union", "hull", "separable", "edit"}


def rounds_of(runs: list[Run]) -> Term | None:
    """The runs share command, method and topology, and each has several blocks."""
    if runs[0].command not in COMMANDS:
        return None
    return BY_METHOD.get(runs[0].settings.get("method", ""), in_waves)(runs)
