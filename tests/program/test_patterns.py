"""Every method sends messages in a pattern of its own. Each pattern is tried on all methods of its
command, which is to swap them: it must hold for its own method, and for no other."""
import collections
import json
import math
import unittest

import numpy

from pixels import PixelTest

RANKS, DEPTH = 16, 4  # of a hypercube
LINKS = RANKS * DEPTH
Cost = collections.namedtuple("Cost", "rounds messages bytes")


def is_light(cost, most=144):
    return cost.bytes <= most * cost.messages


class Patterns(PixelTest):
    def setUp(self):
        """The large disc has four times the corners. The lost one has a wide, empty margin."""
        super().setUp()
        for name, radius, side in ("small", 60, 128), ("large", 508, 1024), ("lost", 60, 1024):
            disc = numpy.hypot(*(numpy.indices((side, side)) - side / 2 + 0.5)) <= radius
            self.save(disc.astype("u1"), "TILED=YES BLOCKXSIZE=16 BLOCKYSIZE=16", f"{name}.tif")

    def report(self, *words, ranks=RANKS):
        self.output(*words, "--threads", ranks, "--grid", "square", "--report", "run.json", "-o",
                    "table.csv")
        return json.loads((self.folder / "run.json").read_text())

    def cost(self, words, without):
        phases = [phase for phase in self.report(*words)["phases"]
                  if phase["name"] not in ("set-up", "write", *without)]
        return Cost(sum(phase["rounds"] for phase in phases),
                    *(sum(phase[key]["total"] for phase in phases) for key in Cost._fields[1:]))

    def check(self, command, inputs, patterns, without=("number",), option="--method"):
        costs = {method: [self.cost([*command.split(), name, option, method], without)
                          for name in inputs] for method in patterns}
        for method, pattern in patterns.items():
            self.assertEqual([other for other in patterns if pattern(*costs[other])], [method],
                             costs)

    def test_hull(self):
        self.check("hull", ["small.tif", "large.tif", "lost.tif"], {
            # Once up the tree.
            "merge": lambda *costs: all(cost.messages == RANKS - 1 for cost in costs),
            # Short messages beyond the tree, whatever the corners.
            "convex-figure": lambda small, large, lost:
                is_light(large) and large.messages % (RANKS - 1) and large.rounds > 4 * DEPTH
                and large.rounds <= 1.5 * small.rounds,
            # Few stages down and up the tree, whose messages grow with the corners.
            "slope-search": lambda small, large, lost:
                4 * DEPTH < large.rounds <= 1.5 * small.rounds and lost.rounds <= large.rounds
                and large.bytes > 1.3 * small.bytes,
            # One all-to-all.
            "slope-banks": lambda *costs: all(cost[:2] == (DEPTH, LINKS) for cost in costs),
            # A trip for every few corners.
            "quickgraham": lambda small, large, lost:
                is_light(large, 128) and large.rounds > 3 * small.rounds,
            # A trip for every tile of the margin.
            "corner-scan": lambda small, large, lost:
                lost.rounds >= 2 * DEPTH * (512 - 60) // 16 > 4 * large.rounds})

    def test_measures_of_a_hull(self):
        self.check("hull --method convex-figure", ["large.tif"], {
            "owner": lambda cost: cost.rounds <= DEPTH,
            "reduction": lambda cost: cost.messages >= 2 * LINKS},
            without=("search", "number"), option="--measure-by")

    def test_figures(self):
        self.check("figures", ["small.tif", "large.tif"], {
            "merge": lambda small, large: large.rounds == small.rounds <= 8 * DEPTH,
            # Binary searches: more corners take more steps, of a few words each.
            "miller-stout": lambda small, large:
                large.rounds > small.rounds and is_light(large, 16)})

    def test_mat(self):
        self.check("mat", ["small.tif", "large.tif"], {
            # A few scans, of the blocks' borders alone.
            "sweep": lambda small, large:
                large.rounds <= 3 * DEPTH and large.bytes <= 8 * small.bytes,
            # A read for each bit of the largest square's side.
            "doubling": lambda small, large: large.rounds > small.rounds,
            # Three reads for each level of the tree of blocks, each down a column and back.
            "two-pass": lambda small, large:
                large.rounds == small.rounds >= 3 * (DEPTH // 2) * DEPTH},
            without=("squares",))

    def test_union(self):
        """Both deal the rectangles as a sample sort does, which takes five trips along the tree."""
        (self.folder / "bars.csv").write_text("x,y,width,height\n" + "".join(
            f"0,{i},64,1\n{i},0,1,64\n" for i in range(0, 64, 2)))
        self.check("union", ["bars.csv"], {
            "sweep": lambda cost: cost.rounds <= 6 * DEPTH,
            # Twice, with a second routing and a scan along the rows each time.
            "slabs": lambda cost: cost.rounds >= 2 * (6 * DEPTH + DEPTH // 2)}, without=("read",))

    def test_the_banks_get_no_parcel_from_every_block(self):
        corners = len(self.rows("hull", "large.tif"))
        for ranks in 16, 64:
            report = self.report("hull", "large.tif", "--method", "slope-banks", ranks=ranks)
            self.assertLessEqual(report["hops"]["parcels"], ranks * math.log2(ranks) + 3 * corners)

    def test_points_in_line_cost_no_stages(self):
        (self.folder / "line.csv").write_text(
            "x,y\n950,0\n0,0\n" + "".join(f"{i},{1000 - i}\n" for i in range(901)))
        said = self.launch("hull", "line.csv", "--method", "quickgraham", "--threads", 4).stderr
        self.assertRegex(said, "4 extreme points .* in [1-3] stages")


if __name__ == "__main__":
    unittest.main()
