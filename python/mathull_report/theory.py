"""How each algorithm's rounds grow with the number of blocks, P."""
from __future__ import annotations

import math
from dataclasses import dataclass

from .reports import Run


@dataclass(frozen=True)
class Growth:
    """A power of the grid's side, which is √P, times a power of log P."""
    name: str
    sides: float
    logs: int

    def at(self, run: Run) -> float:
        side = (run.rows + run.cols) / 2
        return math.pow(side, self.sides) * math.pow(math.log2(run.rows * run.cols), self.logs)


LOG, LOG_SQUARED = Growth("log P", 0, 1), Growth("log² P", 0, 2)
ROOT, ROOT_LOG = Growth("√P", 1, 0), Growth("√P log P", 1, 1)
FOURTH_ROOT = Growth("⁴√P", 0.5, 0)

# On the hypercube, the mesh and the pyramid, whose mail crosses on the highest level that is wide
# enough. For an image's seams that has about √P nodes, as in Miller and Stout's Theorem 13.
ON_THE_TREE = (LOG, ROOT, LOG)
SEAMS_ROUTED = (LOG, ROOT, FOURTH_ROOT)
BULK_ROUTED = (LOG, ROOT, ROOT)

# By command and method. A search's stages depend on the input, and not on P.
ROUNDS = {
    ("figures", ""): SEAMS_ROUTED,
    ("mat", "sweep"): BULK_ROUTED,
    ("mat", "doubling"): BULK_ROUTED,
    ("mat", "two-pass"): (LOG_SQUARED, ROOT_LOG, ROOT_LOG),
    ("union", "sweep"): BULK_ROUTED,
    ("union", "slabs"): BULK_ROUTED,
    ("hull", "merge"): ON_THE_TREE,
    ("hull", "convex-figure"): ON_THE_TREE,
    ("hull", "slope-search"): ON_THE_TREE,
    ("hull", "slope-banks"): BULK_ROUTED,
    ("hull", "quickgraham"): ON_THE_TREE,
    ("hull", "corner-scan"): ON_THE_TREE,
    ("separable", ""): ON_THE_TREE,
}


def rounds_of(run: Run) -> Growth | None:
    growths = ROUNDS.get((run.command, run.settings.get("method", "")))
    return growths[{"hypercube": 0, "mesh": 1}.get(run.topology, 2)] if growths else None
