"""Finds the runs that can be compared with each other."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, Hashable, Iterable

from .reports import TOPOLOGIES, Run

SAME_SHARE = 1.15  # square scenes of whole tiles cannot grow exactly with the ranks


@dataclass(frozen=True)
class Scaling:
    """One algorithm on rising rank counts: on one input, or, if weak, on inputs that grow alike."""
    is_weak: bool
    series: dict[str, list[Run]]  # by topology, each by rank count
    baseline: Run

    def efficiency(self, run: Run) -> float:
        """Work per rank and second, as a share of the baseline's."""
        growth = run.input_size / self.baseline.input_size if self.is_weak else 1
        cost = run.seconds * run.ranks
        return growth * self.baseline.seconds * self.baseline.ranks / cost if cost else 0


def split(runs: Iterable[Run], key: Callable[[Run], Hashable]) -> list[list[Run]]:
    parts: dict[Hashable, list[Run]] = {}
    for run in runs:
        parts.setdefault(key(run), []).append(run)
    return list(parts.values())


def algorithm_of(run: Run) -> Hashable:
    return run.group, run.simulated, run.command, tuple(sorted(run.settings.items()))


def problem_of(run: Run) -> Hashable:
    return algorithm_of(run), run.input_name, run.input_size


def blocks_of(run: Run) -> int:
    return run.rows * run.cols


def median_run(repeats: list[Run]) -> Run:
    return sorted(repeats, key=lambda run: run.seconds)[(len(repeats) - 1) // 2]


def in_order(runs: Iterable[Run]) -> list[Run]:
    return sorted(runs, key=lambda run: (blocks_of(run), TOPOLOGIES.index(run.topology)))


def without_repeats(runs: list[Run]) -> list[Run]:
    return in_order(map(median_run, split(runs, lambda run: (run.topology, run.ranks))))


def scaling_of(runs: list[Run], is_weak: bool) -> list[Scaling]:
    """The scaling of these runs, if any topology has two rank counts."""
    runs = without_repeats(runs)
    series = {part[0].topology: part for part in split(runs, lambda run: run.topology)}
    if max(map(len, series.values())) < 2:
        return []
    return [Scaling(is_weak, series, min(runs, key=lambda run: (run.ranks, run.seconds)))]


def equal_shares(runs: list[Run]) -> list[list[Run]]:
    """The runs in sets whose blocks hold about as much of the input."""
    def share(run: Run) -> float:
        return run.input_size / blocks_of(run)

    sets: list[list[Run]] = []
    for run in sorted((run for run in runs if run.input_size), key=share):
        if not sets or share(run) > SAME_SHARE * share(sets[-1][0]):
            sets.append([])
        sets[-1].append(run)
    return sets


def strong_scalings(runs: list[Run]) -> list[Scaling]:
    return [one for part in split(runs, problem_of) for one in scaling_of(part, False)]


def weak_scalings(runs: list[Run]) -> list[Scaling]:
    return [one for part in split(runs, algorithm_of) for alike in equal_shares(part)
            if len({run.input_size for run in alike}) > 1 for one in scaling_of(alike, True)]


def comparisons(runs: list[Run]) -> list[list[Run]]:
    """Sets of runs that differ in their topology alone, those with the most blocks first."""
    parts = map(without_repeats, split(runs, lambda run: (problem_of(run), blocks_of(run))))
    return sorted((part for part in parts if len(part) > 1), key=lambda part: -blocks_of(part[0]))
