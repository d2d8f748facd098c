"""How each algorithm's rounds grow with the number of blocks, P, if the grid stays square."""
from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

from .reports import Run


@dataclass(frozen=True)
class Growth:
    """P to this power, times that power of log P."""
    power: Fraction = Fraction(0)
    logs: int = 0

    def at(self, blocks: float) -> float:
        return math.pow(blocks, self.power) * math.pow(math.log2(blocks), self.logs)

    def __str__(self) -> str:
        root = {Fraction(0): "", Fraction(1, 4): "∜P", Fraction(1, 2): "√P", Fraction(1): "P"}
        log = ["", "log P", "log² P", "log³ P"]
        return f"{root[self.power]} {log[self.logs]}".strip()


LOG, LOG_SQUARED = Growth(logs=1), Growth(logs=2)
ROOT, ROOT_LOG = Growth(Fraction(1, 2)), Growth(Fraction(1, 2), 1)

# On the hypercube, the mesh and the pyramid. An algorithm with a fixed number of steps takes as
# many rounds as the topology is wide, and the pyramid's bulk mail crosses on its base.
MERGING = (LOG, ROOT, LOG)
ROUTING = (LOG, ROOT, ROOT)

ROUNDS = {
    ("figures", ""): MERGING,
    ("mat", "sweep"): ROUTING,
    ("mat", "doubling"): ROUTING,
    ("mat", "two-pass"): (LOG_SQUARED, ROOT_LOG, ROOT_LOG),
}


def rounds_of(run: Run) -> Growth | None:
    growths = ROUNDS.get((run.command, run.settings.get("method", "")))
    return growths and growths[{"hypercube": 0, "mesh": 1}.get(run.topology, 2)]
