#!/usr/bin/python3
"""Checks the probe and the prediction on four hosts whose links have a known bandwidth.

The probe should find that bandwidth within 15%. From the probe's result, the report should predict
the main job's communication time within 30%. Needs what scripts/cluster/four-hosts needs.
"""
from __future__ import annotations

import argparse
import json
import pathlib
import subprocess
import sys
import tempfile
from typing import Any, NamedTuple

ROOT = pathlib.Path(__file__).resolve().parents[1]
PROBE_TOLERANCE, PREDICTION_TOLERANCE = 0.15, 0.30
TOPOLOGIES = "hypercube", "mesh", "pyramid"
# mpirun would carry the table on from rank 0, over the very links that are measured.
SILENCED = "sh", "-c", 'exec "$0" "$@" >/dev/null'


class Case(NamedTuple):
    mbit: int
    topology: str
    streams: bool  # then every row travels; into a file, only the seams do
    tolerance: float | None = PREDICTION_TOLERANCE


# The last is shown as a warning. Its messages take less time than four ranks on fewer cores spend
# waiting for their turn, of which no model of a network knows.
CASES = [*(Case(5, topology, False) for topology in TOPOLOGIES),
         *(Case(100, topology, True) for topology in TOPOLOGIES),
         Case(100, "hypercube", False, None)]


def on_four_hosts(mbit: int, result: pathlib.Path, *words: object) -> Any:
    launcher = ROOT / "scripts/cluster/four-hosts", "-b", mbit, "-t", 60
    subprocess.run([str(word) for word in (*launcher, *words, "--quiet")], check=True,
                   stdin=subprocess.DEVNULL)
    return json.loads(result.read_text())


def show(what: str, found: float, true: float, unit: str, tolerance: float | None) -> bool:
    error = found / true - 1
    holds = tolerance is None or abs(error) <= tolerance
    verdict = "not judged" if tolerance is None else "ok" if holds else f"beyond {tolerance:.0%}"
    print(f"  {what:30}{found:7.1f} for {true:7.1f} {unit:5}{error:+5.0%}  {verdict}", flush=True)
    return holds


def check_probe(mathull: str, mbit: int, probe: pathlib.Path) -> bool:
    largest = max(10000 * mbit, 65536)  # far more than a link lets through unslowed
    fit = on_four_hosts(mbit, probe, mathull, "probe", "--links", 2, "--largest", largest,
                        "-o", probe)["between_hosts"]
    return show("probed bandwidth", 8e-6 / fit["seconds_per_byte"], mbit, "Mb/s", PROBE_TOLERANCE)


def check_prediction(mathull: str, case: Case, probe: pathlib.Path, repeats: int) -> bool:
    report = probe.with_name("run.json")
    output = ["--columns=id,pixels"] if case.streams else [f"--output={probe.parent}/table.csv"]
    words = [*SILENCED, mathull, probe.with_name("scene.tif"), "--topology", case.topology,
             "--predict", probe, "--report", report, *output]
    runs = [on_four_hosts(case.mbit, report, *words)["communication_seconds"]
            for _ in range(repeats)]
    times = sorted(runs, key=lambda times: float(times["measured"]))[(repeats - 1) // 2]
    return show(f"predicted: {case.topology}, {'stream' if case.streams else 'file'}",
                1e3 * times["predicted"], 1e3 * times["measured"], "ms", case.tolerance)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mathull", default=str(ROOT / "build/mathull"))
    parser.add_argument("--size", type=int, default=16384, help="of the generated landscape")
    parser.add_argument("--repeats", type=int, default=1, help="the median run counts")
    arguments = parser.parse_args()
    mathull = str(pathlib.Path(arguments.mathull).resolve())
    with tempfile.TemporaryDirectory() as folder:
        scene = pathlib.Path(folder, "scene.tif")
        subprocess.run([mathull, "synth", "landscape", "--size", str(arguments.size), "-o", scene,
                        "--quiet"], check=True)
        probe = scene.with_name("probe.json")
        results = []
        for mbit in dict.fromkeys(case.mbit for case in CASES):
            print(f"{mbit} Mb/s")
            results.append(check_probe(mathull, mbit, probe))
            results += [check_prediction(mathull, case, probe, arguments.repeats)
                        for case in CASES if case.mbit == mbit]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
