"""Whole processes, timed from outside. Needs GNU time."""
import os
import pathlib
import subprocess
import time
from typing import NamedTuple, Sequence

ROOT = pathlib.Path(__file__).resolve().parents[1]
MATHULL = str(ROOT / "build/mathull")


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    messages: str


def absolute(path: str) -> str:
    return os.path.abspath(path)


def least_cost(words: Sequence[object], output: pathlib.Path, repeats: int,
               stdin: object = os.devnull, cores: int = 1) -> Cost:
    """The least wall time and the peak memory. It runs in the folder of `output`, which gets its
    standard output. mathull starts no more threads than it has cores."""
    peak = output.with_name("peak")
    allowed = ",".join(map(str, sorted(os.sched_getaffinity(0))[-cores:]))
    timed = ["taskset", "-c", allowed, "time", "-f", "%M", "-o", str(peak), *map(str, words)]
    times = []
    for _ in range(repeats):
        with open(str(stdin)) as source, open(output, "w") as out:
            start = time.perf_counter()
            done = subprocess.run(timed, cwd=output.parent, stdin=source, stdout=out,
                                  stderr=subprocess.PIPE, text=True)
            times.append(time.perf_counter() - start)
        if done.returncode:
            raise SystemExit(f"{words[0]} failed: {done.stderr}")
    return Cost(min(times), int(peak.read_text()) / 1000, done.stderr)
