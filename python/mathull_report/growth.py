"""Orders of growth, and how measurements are held against them."""
from __future__ import annotations

import math
import statistics
from dataclasses import dataclass
from typing import Sequence


@dataclass(frozen=True)
class Growth:
    """A power of n, times powers of log n and of log log n."""
    name: str
    power: float = 0
    logs: int = 0
    log_logs: int = 0

    def at(self, n: float) -> float:
        log = math.log2(max(n, 4))
        return math.pow(n, self.power) * log ** self.logs * math.log2(log) ** self.log_logs


def fitted(shape: Sequence[float], measured: Sequence[float]) -> list[float]:
    """Theory gives a curve its shape, but no constant factor. This is the one that fits best."""
    factor = statistics.geometric_mean(value / at for at, value in zip(shape, measured))
    return [factor * at for at in shape]


def exponent(sizes: Sequence[float], values: Sequence[float]) -> float:
    """The e for which a multiple of size^e fits best, by least squares on the logarithms."""
    middle = statistics.fmean(map(math.log, sizes))
    offsets = [math.log(size) - middle for size in sizes]
    return (sum(offset * math.log(value) for offset, value in zip(offsets, values))
            / sum(offset ** 2 for offset in offsets))
