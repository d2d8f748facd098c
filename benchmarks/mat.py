#!/usr/bin/python3
"""Times `mathull mat` on generated scenes, as whole processes on one core.

The peer is OpenCV's nearest thing to maximal squares: the local maxima of the chessboard distance.
It is timed from a mask in memory to an array of centres, so reading and writing cost it nothing.
Needs GNU time and the Python modules cv2 and osgeo.
"""
import argparse
import filecmp
import pathlib
import subprocess
import tempfile
import time

import cv2
import numpy as np
from osgeo import gdal

from stopwatch import MATHULL, absolute, least_cost

VARIANTS: dict[str, list[str]] = {
    "sweep": [],
    "sweep, avx2": ["--vector", "avx2"],
    "sweep, portable": ["--vector", "portable"],
    "two-pass": ["--method", "two-pass"],
    "doubling": ["--method", "doubling"],
}


def opencv_seconds(scene: pathlib.Path) -> float:
    cv2.setNumThreads(1)
    mask = (gdal.Open(str(scene)).ReadAsArray() == 1).view(np.uint8)
    start = time.perf_counter()
    distance = cv2.distanceTransform(mask, cv2.DIST_C, 3)
    peaks = cv2.compare(distance, cv2.dilate(distance, None), cv2.CMP_GE)
    cv2.findNonZero(cv2.bitwise_and(peaks, mask))
    return time.perf_counter() - start


def race(mathull: str, folder: pathlib.Path, kind: str, size: int, repeats: int) -> None:
    scene, first, table = folder / "scene.tif", folder / "first.csv", folder / "table.csv"
    subprocess.run([mathull, "synth", kind, "--size", str(size), "-o", scene, "-q"], check=True)
    peer = min(opencv_seconds(scene) for _ in range(repeats))
    print(f"{kind}, {size} x {size}: OpenCV takes {peer:.3f} s")
    for name, options in VARIANTS.items():
        output = table if options else first
        words = [mathull, "mat", str(scene), "--select", "1", "-o", str(output), "-q", *options]
        seconds, megabytes, _ = least_cost(words, folder / "out", repeats if "sweep" in name else 1)
        if not filecmp.cmp(first, output, shallow=False):
            raise SystemExit(f"{name} gives another table")
        print(f"  {name:16}{seconds:7.3f} s{peer / seconds:7.1f}x{megabytes:7.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", default=["landscape", "discs"], help="of mathull synth")
    parser.add_argument("--size", type=int, default=8192)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--mathull", type=absolute, default=MATHULL)
    args = parser.parse_args()
    gdal.UseExceptions()
    with tempfile.TemporaryDirectory(prefix="mathull-benchmark-") as folder:
        for kind in args.kinds:
            race(args.mathull, pathlib.Path(folder), kind, args.size, args.repeats)


if __name__ == "__main__":
    main()
