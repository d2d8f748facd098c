"""Where one run's time went, what its messages were like, and what a probe measured."""
from __future__ import annotations

import math
import statistics

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from . import canvas, words
from .canvas import Axes
from .reports import ACTIVITIES, Probe, Run

MOST_BARS = 64


def phase_colours(runs: list[Run]) -> dict[str, str]:
    names = dict.fromkeys(phase.name for run in runs for phase in run.phases)
    return {name: canvas.PHASE_COLOURS[i % len(canvas.PHASE_COLOURS)]
            for i, name in enumerate(names)}


def phase_key(colours: dict[str, str]) -> list[Patch]:
    # Matplotlib leaves out a label that starts with an underscore.
    return [Patch(color=colour, label=" " + canvas.label(name)) for name, colour in colours.items()]


def pale(colour: str) -> tuple[float, ...]:
    return tuple(1 - 0.3 * (1 - part) for part in to_rgb(colour))


def draw_phases(axes: Axes, run: Run) -> None:
    places = range(len(run.phases))
    left = np.zeros(len(run.phases))
    for activity in ACTIVITIES:
        means = [statistics.fmean(phase.seconds[activity]) for phase in run.phases]
        axes.barh(places, means, 0.62, left, color=canvas.ACTIVITY_COLOURS[activity],
                  label=activity)
        left = left + means
    axes.set_yticks(places, [canvas.label(phase.name) for phase in run.phases])
    axes.set(title="Time by phase, mean over ranks", ylim=(max(len(places), 4) - 0.4, -0.6))
    axes.tick_params(axis="y", length=0, labelcolor=canvas.INK)
    axes.grid(axis="x")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.09), ncol=3, handlelength=1)
    canvas.linear_axis(axes.xaxis, words.seconds)


def draw_ranks(axes: Axes, run: Run) -> None:
    colours = phase_colours([run])
    edges = np.arange(run.ranks + 1) - 0.5
    bottom = np.zeros(run.ranks)
    for phase in run.phases:
        colour = colours[phase.name]
        working = np.add(phase.seconds["computing"], phase.seconds["I/O"])
        waiting = np.array(phase.seconds["waiting"])
        for seconds, shade in (working, colour), (waiting, pale(colour)):
            top = bottom + seconds
            axes.fill_between(edges, np.append(bottom, 0), np.append(top, 0), step="post",
                              color=shade, linewidth=0, rasterized=run.ranks > 4 * MOST_BARS)
            bottom = top
    if run.ranks <= MOST_BARS:
        axes.vlines(edges, 0, 1, transform=axes.get_xaxis_transform(), color="white",
                    linewidth=min(4, 40 / run.ranks))
    axes.set(title="Time by rank; pale is waiting", xlabel="rank", xlim=edges[[0, -1]])
    axes.set_ylim(0, 1.03 * bottom.max() or 1)
    axes.legend(handles=phase_key(colours)[::-1], loc="center left", bbox_to_anchor=(1, 0.5),
                handlelength=1)
    canvas.linear_axis(axes.xaxis, "{:.0f}".format, whole=True)
    canvas.linear_axis(axes.yaxis, words.seconds)


def times(run: Run) -> Figure:
    figure, (phases, ranks) = canvas.panels([1, 1.35], max(3.3, 1 + 0.22 * len(run.phases)))
    draw_phases(phases, run)
    draw_ranks(ranks, run)
    return figure


def power_of_two(bits: int) -> str:
    """The least size that takes so many bits."""
    step = max(bits - 1, 0)
    return f"{1 << step % 10}{' KMGTPE'[step // 10]}".strip() if bits else "0"


def messages(run: Run) -> Figure:
    figure, (sizes, rounds) = canvas.panels([1, 1], 2.6)
    colour = canvas.TOPOLOGY_COLOURS[run.topology]
    bits = [one.first.bit_length() for one in run.by_size]
    sizes.bar(bits, [one.messages for one in run.by_size], 0.9, align="edge", color=colour)
    ticks = range(0, max([*bits, 8]) + 2, 2)
    sizes.set_xticks(ticks, [power_of_two(tick) for tick in ticks])
    sizes.set(title="Messages by size", xlabel="bytes (K is 1024)")
    canvas.linear_axis(sizes.yaxis, words.number, whole=True)

    spans = [max(one.last - one.first + 1, 1) for one in run.by_round]
    rounds.bar([(one.first + one.last) / 2 for one in run.by_round],
               [one.bytes / span for one, span in zip(run.by_round, spans)],
               [0.85 * span for span in spans], color=colour)
    rounds.set(title="Bytes received in each round", xlabel="round", xlim=(0, run.rounds + 1))
    canvas.linear_axis(rounds.xaxis, "{:,.0f}".format, whole=True)
    canvas.linear_axis(rounds.yaxis, words.size, whole=True)
    for axes in sizes, rounds:
        axes.grid(axis="y")
    return figure


def probe_curves(probe: Probe) -> Figure:
    figure, (time, rate) = canvas.panels([1, 1], 3.2)
    for (scope, curve), colour in zip(probe.curves.items(), canvas.TOPOLOGY_COLOURS.values()):
        sizes = np.array([size for size, seconds in curve.seconds.items() if size and seconds])
        seconds = np.array([curve.seconds[size] for size in sizes])
        fine = np.geomspace(min(sizes, default=1), max(sizes, default=1))
        fitted = np.maximum(curve.start_up + fine * curve.per_byte, math.ulp(1))
        time.loglog(sizes, seconds, "o", color=colour, label=scope)
        time.loglog(fine, fitted, color=colour, linewidth=1)
        rate.loglog(sizes, sizes / seconds, "o", fine, fine / fitted, color=colour, linewidth=1)
    time.set_title("One-way time; the line is the fit")
    rate.set_title("Bandwidth")
    time.legend()
    canvas.log_axis(time.yaxis, words.seconds, *time.get_ylim())
    canvas.log_axis(rate.yaxis, lambda value: words.size(value) + "/s", *rate.get_ylim())
    for axes in time, rate:
        canvas.log_axis(axes.xaxis, words.size, *axes.get_xlim())
        axes.set_xlabel("message size")
        axes.grid()
    return figure
