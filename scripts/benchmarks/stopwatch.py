"""Whole processes, timed from outside."""
import pathlib
import subprocess
import time
from typing import NamedTuple, Sequence

ROOT = pathlib.Path(__file__).resolve().parents[2]
MATHULL = str(ROOT / "build/mathull")


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def least_cost(words: Sequence[object], output: pathlib.Path, repeats: int) -> Cost:
    """The least wall time and the peak memory. Standard output goes to `output`."""
    peak = output.with_name("peak")
    times = []
    for _ in range(repeats):
        with open(output, "w") as out:
            start = time.perf_counter()
            subprocess.run(["time", "-f", "%M", "-o", str(peak), *map(str, words)], stdout=out,
                           check=True)
            times.append(time.perf_counter() - start)
    return Cost(min(times), int(peak.read_text()) / 1000)
