"""The look of all figures, and their way into the page."""
from __future__ import annotations

import base64
import io
import logging
import warnings
from typing import Any, Callable

import matplotlib
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter, NullLocator

from . import words
from .markup import Html, join

Axes = Any  # matplotlib had no types before 3.8
Format = Callable[[float], str]

WIDTH = 11.0  # inches
INK, MUTED, FAINT = "#1f2933", "#66727f", "#dde2e7"
# Okabe and Ito's colours, and Tol's: they differ for colour-blind readers too.
TOPOLOGY_COLOURS = {"hypercube": "#0072b2", "mesh": "#e69f00", "pyramid": "#009e73",
                    "dedicated pyramid": "#cc79a7"}
ACTIVITY_COLOURS = {"computing": "#33608c", "waiting": "#f0b35a", "I/O": "#6cbfa8"}
PHASE_COLOURS = ["#8d99a6", "#4477aa", "#ee6677", "#228833", "#ccbb44", "#aa3377", "#66ccee",
                 "#ee7733", "#332288", "#44aa99", "#882255", "#999933"]
LOAD_COLOURS = LinearSegmentedColormap.from_list(
    "load", ["#b5d9ea", "#4a98c9", "#5b4b9e", "#b0306a", "#e4572e"])

logging.getLogger("matplotlib").setLevel(logging.ERROR)
warnings.filterwarnings("ignore", "Glyph")  # the browser draws the text, with its own fonts
matplotlib.rcdefaults()
matplotlib.rcParams.update({
    "svg.fonttype": "none", "svg.hashsalt": "mathull", "font.size": 9,
    "font.sans-serif": ["Helvetica", "Arial", "Liberation Sans", "DejaVu Sans"],
    "text.color": INK, "axes.labelcolor": MUTED, "axes.edgecolor": "#aab3bc",
    "xtick.color": MUTED, "ytick.color": MUTED, "grid.color": FAINT, "grid.linewidth": 0.6,
    "axes.spines.top": False, "axes.spines.right": False, "axes.axisbelow": True,
    "axes.titlelocation": "left", "axes.titlesize": 10, "axes.titleweight": "bold",
    "axes.titlepad": 9, "legend.frameon": False, "lines.markersize": 4.5,
    "figure.constrained_layout.wspace": 0.05})


def panels(widths: list[float], height: float) -> tuple[Figure, list[Axes]]:
    """A figure as wide as the page, with one row of axes."""
    figure = Figure(figsize=(WIDTH, height), constrained_layout=True)
    row = figure.subplots(1, len(widths), squeeze=False, gridspec_kw={"width_ratios": widths})
    return figure, list(row[0])


def label(text: str) -> str:
    """Users' text, which matplotlib is not to take for a formula."""
    return words.printable(text).replace("$", r"\$")


def linear_axis(axis: Any, text: Format, whole: bool = False) -> None:
    axis.set_major_locator(MaxNLocator(5, integer=whole, steps=[1, 2, 5, 10], min_n_ticks=1))
    axis.set_major_formatter(FuncFormatter(lambda value, _: text(value) if value >= 0 else ""))


def log_axis(axis: Any, text: Format, least: float, most: float) -> None:
    """A short range gets ticks between the powers of ten."""
    axis.set_major_locator(LogLocator(numticks=8) if most > 100 * least
                           else LogLocator(subs=(1, 2, 5), numticks=30) if most > 6 * least
                           else MaxNLocator(5, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: text(value)))
    axis.set_minor_locator(NullLocator())
    axis.set_minor_formatter(NullFormatter())


def load_scale(loads: list[int]) -> LogNorm:
    """A few nearly idle links are not to use up the colours."""
    used = sorted(filter(None, loads)) or [1]
    most = max(used[-1], 10)
    return LogNorm(min(used[len(used) // 20], most / 4), most, clip=True)


def load_key(figure: Figure, axes: Axes, scale: LogNorm) -> None:
    key = figure.colorbar(matplotlib.cm.ScalarMappable(scale, LOAD_COLOURS), ax=axes, shrink=0.75,
                          aspect=28, pad=0.02, extend="min")
    key.outline.set_visible(False)
    log_axis(key.ax.yaxis, words.size, float(scale.vmin or 1), float(scale.vmax or 1))


def picture(figure: Figure, description: str) -> Html:
    """As an image, an SVG can neither clash with the page's names nor run anything."""
    svg = io.BytesIO()
    figure.savefig(svg, format="svg", dpi=170, metadata={"Date": None, "Creator": None})
    data = base64.b64encode(svg.getvalue()).decode()
    return Html(f'<img alt="{join([description])}" src="data:image/svg+xml;base64,{data}">')
