#!/usr/bin/python3
"""Runs every method on threads, with one pixel to a rank and with larger blocks, and holds its word
steps against its paper's bound. Prints the tables, and draws pixels.png and blocks.png in FOLDER.

Word steps are counts: no machine or load changes them. FOLDER keeps those of every run, and a run
that is there already is not repeated. So empty it when the program has changed."""
import argparse
import json
import pathlib
import subprocess
import sys
import tempfile

from osgeo import gdal

import bounds_inputs
from bounds_cases import CASES, TOPOLOGIES, Case
from bounds_results import Curve, Result, draw, print_table
from stopwatch import MATHULL, absolute

# A block's side in pixels, and the sides of the grids on which it is tried.
SERIES = {"pixels": (1, (4, 8, 16, 32, 64)), "blocks": (32, (4, 8, 16))}
ALL_INPUTS_UP_TO = 16  # larger grids take long, and get only the input that was worst on this one

Steps = dict[str, int]  # by phase


class Runner:
    def __init__(self, mathull: str, folder: pathlib.Path) -> None:
        self.mathull = mathull
        self.path = folder / "steps.json"
        kept = self.path.read_text() if self.path.exists() else "{}"
        self.known: dict[str, Steps] = json.loads(kept)

    def steps(self, case: Case, maker: bounds_inputs.Maker, topology: str, grid: int,
              block: int) -> Steps:
        ranks = (4 * grid ** 2 - 1) // 3 if topology == "pyramid" else grid ** 2
        words = f"{case.words} {TOPOLOGIES[topology]} --threads {ranks}"
        key = f"{words} on {maker.__name__} of side {grid * block}"
        if key not in self.known:
            print(key, file=sys.stderr)
            self.known[key] = self.run(words, maker, grid * block, case.stdin)
            partial = self.path.with_suffix(".part")
            partial.write_text(json.dumps(self.known, indent=1))
            partial.replace(self.path)
        return self.known[key]

    def run(self, words: str, maker: bounds_inputs.Maker, side: int, stdin: str) -> Steps:
        with tempfile.TemporaryDirectory(prefix="mathull-benchmark-") as name:
            folder = pathlib.Path(name)
            output = [] if stdin else ["-o", "table.csv"]
            done = subprocess.run(
                [self.mathull, *words.split(), str(bounds_inputs.save(maker, side, folder)),
                 *output, "--report", "report.json"],
                cwd=folder, input=stdin, capture_output=True, text=True)
            if done.returncode:
                sys.exit(f"bounds: {words} failed: {done.stderr}")
            report = json.loads((folder / "report.json").read_text())
        return {phase["name"]: phase["word_steps"] for phase in report["phases"]}


def measure(runner: Runner, case: Case, topology: str, grids: list[int], block: int) -> list[Curve]:
    """For each claim, the most steps that any input took on each grid."""
    curves: list[Curve] = [{} for _ in case.claims]
    makers = list(case.inputs)
    for grid in grids:
        runs = {maker: runner.steps(case, maker, topology, grid, block) for maker in makers}
        for claim, curve in zip(case.claims, curves):
            curve[grid ** 2] = max(sum(steps[phase] for phase in claim.phases)
                                   for steps in runs.values())
        if grid == ALL_INPUTS_UP_TO:
            makers = [max(runs, key=lambda maker: sum(runs[maker][name] for name in case.phases))]
    return curves


def results_of(runner: Runner, case: Case, grids: list[int], block: int) -> list[Result]:
    curves = {topology: measure(runner, case, topology, grids, block) for topology in TOPOLOGIES}
    return [Result(claim, {topology: curves[topology][i] for topology in TOPOLOGIES})
            for i, claim in enumerate(case.claims)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=pathlib.Path, metavar="FOLDER")
    parser.add_argument("--most-blocks", type=int, default=4096, choices=[64, 256, 1024, 4096])
    parser.add_argument("--only", default="", metavar="TEXT", help="the commands that hold this")
    parser.add_argument("--mathull", type=absolute, default=MATHULL)
    args = parser.parse_args()
    cases = [case for case in CASES if args.only in case.words]
    if not cases:
        parser.error(f"no command holds '{args.only}'")
    gdal.UseExceptions()
    args.folder.mkdir(parents=True, exist_ok=True)
    runner = Runner(args.mathull, args.folder)
    for name, (block, all_grids) in SERIES.items():
        grids = [grid for grid in all_grids if grid ** 2 <= args.most_blocks]
        results = [result for case in cases for result in results_of(runner, case, grids, block)]
        title = "One pixel to a rank" if block == 1 else f"{block} x {block} pixels to a rank"
        print_table(title, results)
        draw(title, results, args.folder / f"{name}.png")


if __name__ == "__main__":
    main()
