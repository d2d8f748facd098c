#!/usr/bin/python3
"""Time and peak memory of whole jobs on a generated landscape, by default of 16 gigapixels.

The default size needs 10 GB of disk in $TMPDIR, and some minutes. Needs GNU time.
"""
import argparse
import os
import pathlib
import tempfile

from stopwatch import MATHULL, absolute, least_cost

ALL_CORES = len(os.sched_getaffinity(0))
JOBS = (  # the cores and the options
    (ALL_CORES, "-o out.csv"),
    (1, "-o out.csv"),
    (1, "-o out.csv --memory 128M"),
    (1, "-o out.csv --memory 16G"),
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", default="126500", help="as for mathull synth")
    parser.add_argument("--mathull", type=absolute, default=MATHULL)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="mathull-benchmark-") as temporary:
        folder = pathlib.Path(temporary)
        least_cost([args.mathull, "synth", "landscape", "--size", args.size, "-o", "scene.tif"],
                   folder / "output", 1, cores=ALL_CORES)
        print(f"The scene has {(folder / 'scene.tif').stat().st_size / 1e6:.0f} MB.")
        for cores, options in JOBS:
            cost = least_cost([args.mathull, "scene.tif", *options.split()],
                              folder / "output", 1, cores=cores)
            table = folder / "out.csv"
            print(f"{options:28}{cost.seconds:7.1f} s{cost.megabytes:6.0f} MB,"
                  f" {table.stat().st_size / 1e6:.0f} MB written\n"
                  f"  {cost.messages.splitlines()[-1]}", flush=True)
            table.unlink()


if __name__ == "__main__":
    main()
