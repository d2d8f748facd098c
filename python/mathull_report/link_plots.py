"""Who sent how much to whom: as a matrix, and on the topology's own links."""
from __future__ import annotations

import collections
import math

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from . import canvas, words
from .canvas import Axes
from .reports import Run

Point = tuple[float, float]
Node = tuple[int, int, int]  # level, row, col

MOST_CELLS = 128  # on a side of the matrix
MOST_NUMBERED = 64
MOST_VECTORS = 1500  # more links are drawn as pixels, to keep the page small


def draw_matrix(axes: Axes, run: Run) -> LogNorm:
    width = math.ceil(run.ranks / MOST_CELLS)
    side = math.ceil(run.ranks / width)
    cells = np.zeros((side, side))
    for link in run.links:
        cell = link.sender // width, link.receiver // width
        cells[cell] = max(cells[cell], link.bytes)
    scale = canvas.load_scale([link.bytes for link in run.links])
    edge = side * width - 0.5
    axes.set_facecolor("#f4f6f8")
    axes.imshow(np.where(cells > 0, cells, np.nan), cmap=canvas.LOAD_COLOURS, norm=scale,
                interpolation="nearest", extent=(-0.5, edge, edge, -0.5))
    title = "Traffic matrix" + (f" (busiest link of every {width} × {width})" if width > 1 else "")
    axes.set(title=title, xlabel="to rank", ylabel="from rank")
    for axis in axes.xaxis, axes.yaxis:
        canvas.linear_axis(axis, "{:.0f}".format, whole=True)
    for spine in axes.spines.values():
        spine.set_visible(False)
    return scale


def gray_position(code: int) -> int:
    """Where a number stands in the Gray code."""
    return code ^ gray_position(code >> 1) if code else 0


def flat_cells(run: Run) -> list[tuple[int, int]]:
    """Each rank's row and column in the drawing, which is about square even if the grid is not."""
    if run.topology == "hypercube":
        side = 1 << ((run.ranks - 1).bit_length() + 1) // 2
        return [(gray_position(rank // side), gray_position(rank % side))
                for rank in range(run.ranks)]
    if min(run.rows, run.cols) > 1:
        return [divmod(rank, run.cols) for rank in range(run.ranks)]
    side = math.ceil(math.sqrt(run.ranks))  # a line of ranks winds to and fro
    return [(row, side - 1 - col if row % 2 else col)
            for row, col in (divmod(rank, side) for rank in range(run.ranks))]


class Flat:
    """A mesh or a hypercube. A link that passes other ranks is an arc."""

    def __init__(self, run: Run) -> None:
        cells = flat_cells(run)
        self.places = [(float(col), -float(row)) for row, col in cells]
        self.marks = list(enumerate(self.places))
        self.spacing = 1 / (1 + max(max(cell) for cell in cells))
        self.guides: list[list[Point]] = []

    def paths(self, a: int, b: int) -> list[list[Point]]:
        (x0, y0), (x1, y1) = sorted((self.places[a], self.places[b]))
        length = math.hypot(x1 - x0, y1 - y0)
        if length < 1.5:
            return [[(x0, y0), (x1, y1)]]
        bulge = 0.2 * math.sqrt(length) / length
        return [[(x0 + t * (x1 - x0) - 4 * t * (1 - t) * bulge * (y1 - y0),
                  y0 + t * (y1 - y0) + 4 * t * (1 - t) * bulge * (x1 - x0))
                 for t in (step / 12 for step in range(13))]]


class Levels:
    """A pyramid seen from the side. A rank appears at every node that it plays, and a link
    between all the nodes that it joins."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.apex = (max(run.rows, run.cols) - 1).bit_length()
        self.tops = [self.top_node(rank) for rank in range(run.ranks)]
        self.guides = [[self.place(self.node(rank, level)) for level in range(top[0] + 1)]
                       for rank, top in enumerate(self.tops)]
        self.marks = [(rank, place) for rank, places in enumerate(self.guides)
                      for place in dict.fromkeys(places)]
        self.spacing = (0.55 if min(run.rows, run.cols) > 1 else 1.1) / max(run.rows, run.cols)

    def top_node(self, rank: int) -> Node:
        if self.run.topology == "dedicated pyramid":  # numbered level by level from the apex
            depth = ((3 * rank + 1).bit_length() - 1) // 2
            row, col = divmod(rank - (4 ** depth - 1) // 3, 2 ** depth)
            return self.apex - depth, row, col
        _, row, col = self.node(rank, 0)
        bits = row | col | 1 << self.apex
        return self.node(rank, (bits & -bits).bit_length() - 1)

    def node(self, rank: int, level: int) -> Node:
        place = rank - (self.run.ranks - self.run.rows * self.run.cols)  # the base comes last
        if place < 0:
            return self.tops[rank]
        return level, place // self.run.cols >> level, place % self.run.cols >> level

    def place(self, node: Node) -> Point:
        level, row, col = node
        side = 1 << level
        rows, cols = self.run.rows, self.run.cols
        across = (col * side + min((col + 1) * side, cols)) / 2 / cols - 0.5
        back = 0.5 - (row * side + min((row + 1) * side, rows)) / 2 / rows
        if rows > cols:  # the long side faces the reader
            across, back = -back, -across
        shrink = 0.8 ** level
        height = 2.9 * (1 - shrink)
        return shrink * (1.5 * across + 0.55 * back), height + 0.6 * shrink * back

    def paths(self, a: int, b: int) -> list[list[Point]]:
        pairs = [(self.tops[child], self.node(parent, self.tops[child][0] + 1))
                 for child, parent in ((a, b), (b, a)) if self.run.parents[child] == parent]
        for level in range(min(self.tops[a][0], self.tops[b][0]) + 1):
            one, other = self.node(a, level), self.node(b, level)
            if one[0] == other[0] and abs(one[1] - other[1]) + abs(one[2] - other[2]) == 1:
                pairs.append((one, other))
        return [[self.place(node) for node in pair] for pair in dict.fromkeys(pairs)]


def link_loads(run: Run) -> list[tuple[int, int, int]]:
    """Each link's bytes in its busier direction, and its ranks; the lightest first."""
    loads: dict[tuple[int, int], int] = collections.defaultdict(int)
    for link in run.links:
        pair = min(link.sender, link.receiver), max(link.sender, link.receiver)
        loads[pair] = max(loads[pair], link.bytes)
    return sorted((load, a, b) for (a, b), load in loads.items())


def draw_links(axes: Axes, run: Run, scale: LogNorm, inches: float) -> None:
    view: Levels | Flat = Levels(run) if run.topology.endswith("pyramid") else Flat(run)
    lines = [(load, path) for load, a, b in link_loads(run) for path in view.paths(a, b)]
    room = 72 * inches * view.spacing  # points from one rank to the next
    shares = np.asarray(scale([max(load, 1) for load, _ in lines]))
    axes.add_collection(LineCollection(view.guides, colors=canvas.MUTED, linestyles=":",
                                       linewidths=min(0.8, room / 20)))
    axes.add_collection(LineCollection(
        [path for _, path in lines], capstyle="round",
        colors=[canvas.LOAD_COLOURS(share) if load else canvas.FAINT
                for share, (load, _) in zip(shares, lines)],
        linewidths=min(1.0, room / 10 * run.ranks / max(len(lines), 1)) * (0.8 + 3 * shares ** 2),
        rasterized=len(lines) > MOST_VECTORS))
    numbered = run.ranks <= MOST_NUMBERED and room >= 25
    axes.scatter(*zip(*(place for _, place in view.marks)),
                 s=(15 if numbered else min(room / 4, 6)) ** 2, zorder=3,
                 color="white" if numbered else canvas.INK, edgecolors=canvas.INK, clip_on=False,
                 linewidths=0.7 if numbered else 0, rasterized=run.ranks > MOST_VECTORS)
    for rank, (x, y) in view.marks if numbered else []:
        axes.text(x, y, str(rank), ha="center", va="center_baseline", fontsize=7)
    axes.margins(0.06)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axis_off()


def traffic(run: Run) -> Figure:
    figure, (matrix, links) = canvas.panels([1, 1.25], 4.6)
    scale = draw_matrix(matrix, run)
    draw_links(links, run, scale, 4.2)
    links.set_title("Load on the links, in the busier direction")
    canvas.load_key(figure, links, scale)
    return figure


def links_side_by_side(runs: list[Run]) -> Figure:
    inches = min(3.6, 10 / len(runs))
    figure, row = canvas.panels([1] * len(runs), inches + 0.5)
    scale = canvas.load_scale([link.bytes for run in runs for link in run.links])
    for axes, run in zip(row, runs):
        draw_links(axes, run, scale, inches)
        axes.set_title(words.layout(run).replace(", ", "\n"))
    canvas.load_key(figure, row[-1], scale)
    return figure
