"""What the runs show, in a sentence or two."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, cast

from . import studies, words
from .reports import Probe, Run

ALIKE = 1.05  # a smaller ratio is no difference


@dataclass(frozen=True)
class Measure:
    phrase: str  # with a place for the value
    of: Callable[[Run], float | None]
    text: Callable[[float], str] = "{:,.0f}".format

    def value(self, run: Run) -> float:
        return cast(float, self.of(run))

    def told(self, run: Run) -> str:
        return self.phrase.format(self.text(self.value(run)))

    def against(self, run: Run, other: Run) -> str:
        return f"{self.told(run)} against {self.text(self.value(other))}"


MEASURED = Measure("{} of communication", lambda run: run.measured, words.seconds)
PREDICTED = Measure("a predicted {} of communication", lambda run: run.predicted, words.seconds)
WORD_STEPS = Measure("{} word steps", lambda run: run.word_steps)
ROUNDS = Measure("{} rounds", lambda run: run.rounds)
CAUSES = [Measure("its longest chain of messages had {} rounds", lambda run: run.rounds),
          Measure("its busiest link carried {}", lambda run: run.busiest_link_bytes, words.size)]


def cost_measure(runs: list[Run]) -> Measure:
    """The first that all runs have. Ranks that shared cores measured their waits for a core."""
    timed = [] if any(run.shared_cores for run in runs) else [MEASURED]
    return next(measure for measure in (*timed, PREDICTED, WORD_STEPS, ROUNDS)
                if all(measure.of(run) is not None for run in runs))


def subject(run: Run) -> str:
    return f"{words.algorithm(run)}{f' in {run.group}' if run.group else ''}"


def cheapest_topology(runs: list[Run]) -> str:
    cost = cost_measure(runs)
    best, *others, worst = sorted(runs, key=cost.value)
    job = f"{subject(best)} on {words.several(studies.blocks_of(best), 'block')}"
    if cost.value(worst) <= ALIKE * cost.value(best):
        return f"No topology was clearly cheapest for {job}: each had about {cost.told(best)}."
    rest = " and ".join(f"{cost.text(cost.value(run))} on the {run.topology}"
                        for run in (*others, worst))
    causes = [cause.against(best, worst) for cause in CAUSES
              if cause.value(worst) > ALIKE * cause.value(best)]
    why = (f"Beside the {worst.topology}, {', and '.join(causes)}." if causes
           else "Neither its rounds nor the load on its busiest link explain that.")
    return (f"The {best.topology} was cheapest for {job}, with {cost.told(best)} against {rest}. "
            + why)


def growth_with_ranks(study: studies.Scaling) -> str:
    first, *_, last = max(study.series.values(), key=len)
    span = f"From {first.ranks:,} to {last.ranks:,} ranks on the {last.topology}, {subject(last)}"
    rounds = f"{first.rounds:,} to {words.several(last.rounds, 'round')}"
    if last.shared_cores:
        return f"{span} went from {rounds}. Its times show no scaling, since ranks shared cores."
    return (f"{span} went from {words.seconds(first.seconds)} to {words.seconds(last.seconds)}, "
            f"an efficiency of {study.efficiency(last):.0%}, and from {rounds}.")


def costs_of(run: Run) -> str:
    took = f"On a {words.layout(run)}, {subject(run)} took {words.seconds(run.seconds)}"
    if not run.messages:
        return f"{took} and sent no message."
    busiest = max(run.phases, key=lambda phase: phase.bytes)
    return (f"{took}, with {cost_measure([run]).told(run)}. Of its {words.size(run.bytes)} of "
            f"messages, the phase “{busiest.name}” sent most: {words.size(busiest.bytes)}.")


def costs_of_links(probe: Probe) -> str:
    return " ".join(f"A message {scope} takes {words.seconds(curve.start_up)} to start, and "
                    f"{words.seconds(curve.per_byte)} for each byte."
                    for scope, curve in probe.curves.items())


def finding(runs: list[Run], probes: list[Probe]) -> str:
    """Of the largest comparison, or else of a scaling, the largest run or the first probe."""
    if comparisons := studies.comparisons(runs):
        return cheapest_topology(comparisons[0])
    if scalings := studies.strong_scalings(runs) + studies.weak_scalings(runs):
        return growth_with_ranks(scalings[0])
    return costs_of(max(runs, key=lambda run: run.ranks)) if runs else costs_of_links(probes[0])
