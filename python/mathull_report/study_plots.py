"""Runs beside each other: topologies, and scaling."""
from __future__ import annotations

import statistics
from typing import Callable

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator, PercentFormatter

from . import canvas, growth, theory, words
from .canvas import Axes, Format
from .reports import Run
from .run_plots import phase_colours, phase_key
from .studies import Scaling, blocks_of

COUNTS: list[tuple[str, Callable[[Run], float | None], Format]] = [
    ("Rounds", lambda run: run.rounds, words.whole),
    ("Word steps", lambda run: run.word_steps, words.number),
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
    counts = [count for count in COUNTS if all(count[1](run) is not None for run in runs)]
    figure, (time, *others) = canvas.panels([2.9, *[1] * len(counts)],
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
    for axes, (title, value_of, text) in zip(others, counts):
        values = [value_of(run) or 0 for run in runs]
        axes.barh(range(len(runs)), values, 0.62,
                  color=[canvas.TOPOLOGY_COLOURS[run.topology] for run in runs])
        finish_bars(axes, title, values, [text(value) for value in values], 0.7)
    return figure


def predictions(rows: list[tuple[str, float, float]]) -> Figure:
    """Each row has a name, and the measured and the predicted seconds."""
    figure, (axes,) = canvas.panels([1], 0.8 + 0.36 * len(rows))
    names, measured, predicted = zip(*rows)
    places = np.arange(len(rows))
    axes.barh(places - 0.19, measured, 0.36, color=canvas.ACTIVITY_COLOURS["computing"],
              label="measured")
    axes.barh(places + 0.19, predicted, 0.36, color=canvas.ACTIVITY_COLOURS["waiting"],
              label="predicted")
    finish_bars(axes, "Communication time", list(map(max, measured, predicted)),
                [f"{words.seconds(guess)} for {words.seconds(true)}, {words.error(guess, true)}"
                 for _, true, guess in rows], 0.25)
    axes.set_yticks(places, [canvas.label(name) for name in names])
    axes.tick_params(axis="y", length=0, labelcolor=canvas.INK)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncol=2, handlelength=1, borderpad=0)
    return figure


def draw_rounds(axes: Axes, runs: list[Run]) -> None:
    runs = [run for run in runs if blocks_of(run) > 1 and run.rounds]
    if not runs:
        return
    colour = canvas.TOPOLOGY_COLOURS[runs[0].topology]
    axes.plot([run.ranks for run in runs], [run.rounds for run in runs], "o-", color=colour)
    term = theory.rounds_of(runs)
    if term and len(runs) > 1:
        curve = growth.fitted([term.at(run) for run in runs], [run.rounds for run in runs])
        axes.plot([run.ranks for run in runs], curve, "--", color=colour, linewidth=1,
                  label=f"O({term.name})")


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
