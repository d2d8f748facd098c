"""Word steps beside their bounds, as a table and as a picture."""
import math
import pathlib
from dataclasses import dataclass

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import NullLocator

from bounds_cases import TOPOLOGIES, Claim
from mathull_report import canvas, growth, words

Curve = dict[int, int]  # word steps by the number of blocks
COLUMNS = 4


@dataclass(frozen=True)
class Result:
    claim: Claim
    curves: dict[str, Curve]  # by topology

    @property
    def sizes(self) -> list[int]:
        return list(self.curves[self.claim.machine])

    @property
    def bound(self) -> list[float]:
        return growth.fitted([self.claim.bound.at(size) for size in self.sizes],
                             list(self.curves[self.claim.machine].values()))

    def exponent(self, topology: str) -> float:
        return growth.exponent(self.sizes, list(self.curves[topology].values()))

    @property
    def bound_exponent(self) -> float:
        """Over so short a range a logarithm looks like a power, so the bound is fitted too."""
        return growth.exponent(self.sizes, self.bound)


def print_table(title: str, results: list[Result]) -> None:
    """In Markdown. The machine for which the bound is stated is in bold."""
    print(f"{title}: fitted exponent, and word steps on {results[0].sizes[-1]:,} blocks.\n")
    print(f"| What | Bound | Its exponent | {' | '.join(map(str.title, TOPOLOGIES))} |")
    print("|---|---|--:|" + "--:|" * len(TOPOLOGIES))
    for result in results:
        cells = [result.claim.name, result.claim.bound.name, f"{result.bound_exponent:.2f}"]
        for topology, curve in result.curves.items():
            mark = "**" if topology == result.claim.machine else ""
            cells.append(f"{mark}{result.exponent(topology):.2f}{mark} ({curve[max(curve)]:,})")
        print("|", " | ".join(cells), "|")
    print(flush=True)


def draw_panel(axes: canvas.Axes, result: Result) -> None:
    claim = result.claim
    for topology, curve in result.curves.items():
        axes.loglog(curve.keys(), curve.values(), "o-", color=canvas.TOPOLOGY_COLOURS[topology],
                    linewidth=2.2 if topology == claim.machine else 1, markersize=3,
                    label=f"{result.exponent(topology):.2f}")
    axes.loglog(result.sizes, result.bound, "--", color=canvas.INK, linewidth=1,
                label=f"{result.bound_exponent:.2f}")
    axes.set_title(claim.name, pad=16)
    axes.text(0, 1.03, f"{claim.source}: {claim.bound.name}", transform=axes.transAxes,
              color=canvas.MUTED)
    axes.legend(loc="upper left", handlelength=1.4, labelspacing=0.1, borderpad=0)
    axes.set_xticks(result.sizes, map(str, result.sizes))
    axes.xaxis.set_minor_locator(NullLocator())
    canvas.log_axis(axes.yaxis, words.number, *axes.get_ylim())
    axes.grid(axis="y")


def draw(title: str, results: list[Result], path: pathlib.Path) -> None:
    rows = math.ceil(len(results) / COLUMNS)
    figure = Figure(figsize=(canvas.WIDTH, 0.7 + 2.3 * rows), constrained_layout=True)
    for place, result in enumerate(results):
        draw_panel(figure.add_subplot(rows, COLUMNS, place + 1), result)
    figure.suptitle(f"{title}: word steps by the number of blocks, n\n\n", fontsize=13,
                    fontweight="bold")
    key = [Line2D([], [], color=canvas.TOPOLOGY_COLOURS[name], label=name) for name in TOPOLOGIES]
    key += [Line2D([], [], color=canvas.INK, linestyle="--", linewidth=1,
                   label="the bound, for the machine drawn bold"),
            Line2D([], [], linestyle="", label="Numbers are fitted exponents of n.")]
    figure.legend(handles=key, ncol=len(key), loc="upper center",
                  bbox_to_anchor=(0.5, 1 - 0.3 / figure.get_figheight()))
    figure.savefig(path, dpi=100, metadata={"Software": None})
