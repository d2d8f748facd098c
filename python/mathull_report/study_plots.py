"""Runs beside each other: topologies, and scaling."""
from __future__ import annotations

import statistics
from typing import Callable

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator, PercentFormatter

from . import canvas, theory, words
from .canvas import Axes, Format
from .reports import Run
from .run_plots import phase_colours, phase_key
from .studies import Scaling, blocks_of

COUNTS: list[tuple[str, Callable[[Run], int], Format]] = [
    ("Rounds", lambda run: run.rounds, "{:,}".format),
    ("Messages", lambda run: run.messages, words.number),
    ("Bytes", lambda run: run.bytes, words.size),
    ("Busiest link", lambda run: run.busiest_link_bytes, words.size)]
BELOW = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.18), "columnspacing": 1}


def finish_bars(axes: Axes, title: str, ends: list[float], texts: list[str], room: float) -> None:
    for place, (end, text) in enumerate(zip(ends, texts)):
        axes.annotate(text, (end, place), (4, 0), textcoords="offset points", va="center")
    axes.set(title=title, xticks=[], yticks=[], xlim=(0, (1 + room) * max(ends) or 1),
             ylim=(len(ends) - 0.5, -0.5))
    axes.spines["bottom"].set_visible(False)


def side_by_side(runs: list[Run]) -> Figure:
    colours = phase_colours(runs)
    key_rows = (len(colours) + 3) // 4
    figure, (time, *others) = canvas.panels([2.6, 1, 1, 1, 1],
                                            0.6 + 0.4 * len(runs) + 0.2 * key_rows)
    ends = []
    for place, run in enumerate(runs):
        means = [sum(map(statistics.fmean, phase.seconds.values())) for phase in run.phases]
        time.barh(place, means, 0.62, np.cumsum(means) - means,
                  color=[colours[phase.name] for phase in run.phases])
        ends.append(sum(means))
    finish_bars(time, "Time", ends, [words.seconds(run.seconds) for run in runs], 0.2)
    time.set_yticks(range(len(runs)), [run.topology for run in runs])
    time.tick_params(axis="y", length=0, labelcolor=canvas.INK)
    key = phase_key(colours)
    time.legend(handles=[entry for column in range(4) for entry in key[column::4]], ncol=4,
                loc="upper left", bbox_to_anchor=(0, 0), handlelength=1, handletextpad=0.2,
                columnspacing=1, borderpad=0)
    for axes, (title, value_of, text) in zip(others, COUNTS):
        values: list[float] = [value_of(run) for run in runs]
        axes.barh(range(len(runs)), values, 0.62,
                  color=[canvas.TOPOLOGY_COLOURS[run.topology] for run in runs])
        finish_bars(axes, title, values, [text(value) for value in values], 0.7)
    return figure


def draw_rounds(axes: Axes, runs: list[Run]) -> None:
    """Theory gives the shape of a curve. Its constant factor is fitted."""
    runs = [run for run in runs if blocks_of(run) > 1 and run.rounds]
    if not runs:
        return
    colour = canvas.TOPOLOGY_COLOURS[runs[0].topology]
    axes.plot([run.ranks for run in runs], [run.rounds for run in runs], "o-", color=colour)
    growth = theory.rounds_of(runs[0])
    if growth and len(runs) > 1:
        factor = statistics.geometric_mean(run.rounds / growth.at(run) for run in runs)
        axes.plot([run.ranks for run in runs], [factor * growth.at(run) for run in runs],
                  "--", color=colour, linewidth=1, label=f"O({growth.name})")


def scaling(study: Scaling) -> Figure:
    figure, (time, efficiency, rounds) = canvas.panels([1, 1, 1], 3.8)
    for topology, runs in study.series.items():
        ranks = [run.ranks for run in runs]
        colour = canvas.TOPOLOGY_COLOURS[topology]
        time.plot(ranks, [run.seconds for run in runs], "o-", color=colour, label=topology)
        efficiency.plot(ranks, [study.efficiency(run) for run in runs], "o-", color=colour)
        draw_rounds(rounds, runs)

    base = study.baseline
    counts = sorted({run.ranks for runs in study.series.values() for run in runs})
    ideal = [base.seconds * (1 if study.is_weak else base.ranks / count) for count in counts]
    time.plot(counts, ideal, ":", color=canvas.MUTED, label="ideal")
    time.set(title="Time", yscale="log")
    time.legend(ncol=2, **BELOW)
    efficiency.axhline(1, linestyle=":", color=canvas.MUTED)
    efficiency.set_title(f"Efficiency against {words.several(base.ranks, 'rank')}")
    efficiency.set_ylim(0, 1.05 * max(1, efficiency.get_ylim()[1]))
    efficiency.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    has_theory = bool(rounds.get_legend_handles_labels()[1])
    rounds.set(title="Rounds; dashed is theory" if has_theory else "Rounds", yscale="log")
    if has_theory:
        rounds.legend(ncol=2, **BELOW)
    canvas.log_axis(time.yaxis, words.seconds, *time.get_ylim())
    canvas.log_axis(rounds.yaxis, words.number, *rounds.get_ylim())

    ticks = counts[:1]
    for count in counts:
        if count >= ticks[-1] * (counts[-1] / counts[0]) ** 0.12:
            ticks.append(count)
    for axes in time, efficiency, rounds:
        axes.set(xscale="log", xlabel="ranks", xlim=(counts[0] / 1.3, counts[-1] * 1.3))
        axes.set_xticks(ticks, map(str, ticks))
        axes.xaxis.set_minor_locator(NullLocator())
        axes.grid()
    return figure
