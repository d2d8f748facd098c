#!/usr/bin/python3
"""Times `mathull hull` and `mathull edit` on generated inputs, as whole processes on one core.

qhull     10 million points beside Qhull's qconvex, both reading text: at least 3x
corners   corner-scan beside merge on a large solid figure: faster
edits     100,000 edits on a million points beside a new hull after each: at least 100x
methods   the six methods on one figure: time on one rank, messages on 16

Exits with 1 if a target is missed. Needs qconvex and the Python modules numpy and osgeo.
"""
import argparse
import json
import pathlib
import subprocess
import tempfile
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal

from stopwatch import MATHULL, ROOT, absolute, least_cost

METHODS = ("merge", "convex-figure", "slope-search", "slope-banks", "quickgraham", "corner-scan")
RADIUS = 10**8
Points = NDArray[np.int64]


def round_cloud(count: int) -> Points:
    """Evenly over a disc, which has far more corners than a square."""
    random = np.random.default_rng(1)
    radius, angle = RADIUS * np.sqrt(random.random(count)), random.random(count) * 2 * np.pi
    return np.column_stack((radius * np.cos(angle), radius * np.sin(angle))).astype(np.int64)


def write_points(path: pathlib.Path, head: str, row: str, points: Points) -> None:
    with path.open("w") as file:
        file.write(head)
        for part in np.array_split(points, len(points) // 100_000 + 1):
            file.write(row * len(part) % tuple(part.ravel().tolist()))


def write_disc(path: pathlib.Path, side: int, textured: bool) -> None:
    """Its pixels are all 1, or vary as heights would. Either way they are the ones not 0."""
    image = gdal.GetDriverByName("GTiff").Create(
        str(path), side, side, options=["TILED=YES", "COMPRESS=DEFLATE", "ZLEVEL=1"])
    random = np.random.default_rng(1)
    across = (np.arange(side) - side // 2) ** 2
    for top in range(0, side, 256):
        band = (across < (0.48 * side) ** 2 - across[top:top + 256, None]).view(np.uint8)
        if textured:
            band = band * random.integers(1, 5, band.shape, np.uint8)
        image.GetRasterBand(1).WriteArray(band, 0, top)
    image.FlushCache()


def mixed_edits(points: Points, count: int) -> tuple[list[str], Points]:
    """Lines, and the points left after them. A third of the deletes take the outermost point, which
    is a corner, and a tenth of the inserts lie close enough to the rim to become one."""
    random = np.random.default_rng(2)
    inwards = np.argsort(-np.hypot(*points.T))
    outermost, others = iter(inwards[:count]), iter(random.permutation(inwards[count:]))
    lines, deleted, inserted = [], [], []
    for choice, place, angle in random.random((count, 3)):
        radius = RADIUS * (1 - place / 100 if choice < 0.035 else place ** 0.5 * 0.99)
        x, y = int(radius * np.cos(angle * 2 * np.pi)), int(radius * np.sin(angle * 2 * np.pi))
        if choice < 0.35:
            inserted.append((x, y))
            lines.append(f"insert {x} {y}")
        elif choice < 0.7:
            deleted.append(next(outermost if place < 1 / 3 else others))
            lines.append("delete {} {}".format(*points[deleted[-1]]))
        else:
            lines.append(f"inside {x * 11 // 10} {y * 11 // 10}" if choice < 0.99 else "report")
    return lines, np.vstack((np.delete(points, deleted, axis=0), inserted))


class Bench:
    def __init__(self, mathull: str, folder: pathlib.Path, repeats: int) -> None:
        self.mathull, self.folder, self.repeats = mathull, folder, repeats

    def made(self, name: str, write: Callable[[pathlib.Path], object]) -> pathlib.Path:
        path = self.folder / name
        if not path.exists():
            write(self.folder / "unfinished")
            (self.folder / "unfinished").rename(path)
        return path

    def disc(self, side: int, textured: bool) -> pathlib.Path:
        return self.made(f"disc-{side}-{textured}.tif", lambda p: write_disc(p, side, textured))

    def cloud(self, count: int) -> pathlib.Path:
        return self.made(f"{count}.csv",
                         lambda p: write_points(p, "x,y\n", "%d,%d\n", round_cloud(count)))

    def run(self, *words: object, stdin: object = "/dev/null") -> tuple[float, str, str]:
        """The least wall time, standard output and standard error."""
        output = self.folder / "output"
        cost = least_cost(words, output, self.repeats, stdin)
        return cost.seconds, output.read_text(), cost.messages

    def search_phase(self, *words: object, ranks: int = 1) -> dict[str, Any]:
        report = self.folder / "report.json"
        launcher = [ROOT / "tests/launch", ranks] if ranks > 1 else []
        command = [*launcher, self.mathull, "hull", *words, "--report", report]
        subprocess.run([str(word) for word in command], check=True, capture_output=True)
        phases: list[dict[str, Any]] = json.loads(report.read_text())["phases"]
        return next(phase for phase in phases if phase["name"] == "search")

    def qhull(self) -> bool:
        count = 10**7
        plain = self.made("qhull.txt",
                          lambda p: write_points(p, f"2\n{count}\n", "%d %d\n", round_cloud(count)))
        ours, table, _ = self.run(self.mathull, "hull", self.cloud(count))
        theirs, indices, _ = self.run("qconvex", "Fx", stdin=plain)
        corners = {tuple(map(int, row.split(",")[1:])) for row in table.splitlines()[1:]}
        found = round_cloud(count)[[int(index) for index in indices.split()[1:]]]
        if corners != set(map(tuple, found.tolist())):
            raise SystemExit("qconvex finds other corners")
        print(f"{count} points, {len(corners)} corners: hull {ours:.3f} s, qconvex {theirs:.3f} s,"
              f" {theirs / ours:.1f}x")
        return theirs >= 3 * ours

    def corners(self) -> bool:
        met = True
        for side, textured in ((32768, False), (16384, True)):
            words = self.mathull, "hull", self.disc(side, textured), "--method"
            merge, table, _ = self.run(*words, "merge")
            scan, same, summary = self.run(*words, "corner-scan")
            if table != same:
                raise SystemExit("corner-scan gives another table")
            print(f"{'textured' if textured else 'plain'} disc on {side} x {side}: corner-scan"
                  f" {scan:.3f} s, merge {merge:.3f} s, {merge / scan:.1f}x;"
                  + summary.split(";")[1])
            met &= scan < merge
        return met

    def edits(self) -> bool:
        start, rest, script = self.cloud(10**6), self.folder / "rest.csv", self.folder / "edits.txt"
        lines, left = mixed_edits(round_cloud(10**6), 100_000)
        script.write_text("\n".join(lines) + "\nreport\n")
        write_points(rest, "x,y\n", "%d,%d\n", left)
        ours, answers, _ = self.run(self.mathull, "edit", start, stdin=script)
        rows = self.run(self.mathull, "hull", rest)[1].splitlines()[1:]
        if answers.splitlines()[-1] != ";".join(" ".join(row.split(",")[1:]) for row in rows):
            raise SystemExit("the edits end with another hull")
        once = min(self.search_phase(start)["seconds"]["most"] for _ in range(self.repeats))
        changes = sum(line.startswith(("insert", "delete")) for line in lines)
        print(f"{len(lines)} edits: {ours:.3f} s with loading; a hull from memory takes"
              f" {once * 1000:.2f} ms, so one for each of {changes} changes {once * changes:.0f} s,"
              f" {once * changes / ours:.0f}x")
        return bool(once * changes >= 100 * ours)

    def methods(self) -> bool:
        scene = self.disc(16384, True)
        print("seconds on one rank, then rounds and bytes on a 4x4 hypercube, mesh and pyramid")
        for method in METHODS:
            seconds = self.run(self.mathull, "hull", scene, "--method", method)[0]
            phases = [self.search_phase(scene, "--method", method, "--topology", topology,
                                        "--grid", "4x4", ranks=16)
                      for topology in ("hypercube", "mesh", "pyramid")]
            print(f"  {method:14}{seconds:7.3f}"
                  + "".join(f"{p['rounds']:8}{p['bytes']['total']:10}" for p in phases), flush=True)
        return True


def main() -> None:
    parts = {run.__name__: run for run in (Bench.qhull, Bench.corners, Bench.edits, Bench.methods)}
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", choices=parts, action="append")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--folder", help="keeps the inputs here for the next run")
    parser.add_argument("--mathull", type=absolute, default=MATHULL)
    args = parser.parse_args()
    gdal.UseExceptions()
    with tempfile.TemporaryDirectory(prefix="mathull-benchmark-") as temporary:
        bench = Bench(args.mathull, pathlib.Path(args.folder or temporary), args.repeats)
        bench.folder.mkdir(parents=True, exist_ok=True)
        missed = [name for name in args.only or parts if not parts[name](bench)]
    if missed:
        raise SystemExit("missed: " + ", ".join(missed))


if __name__ == "__main__":
    main()
