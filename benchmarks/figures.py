#!/usr/bin/python3
"""Races the main job against OpenCV, scikit-image, GDAL's polygonize and bare decoding.

All run as whole processes on one core, and must find the same figures. Without files it makes its
own scenes. Your files must have one band of bytes.
"""
import argparse
import csv
import pathlib
import subprocess
import sys
import tempfile

from newest import prefix_of
from stopwatch import MATHULL, ROOT, Cost, absolute, least_cost

PEERS = pathlib.Path(__file__).resolve().parent / "peers"
COLUMNS = ("id,pixels,holes,min_col,min_row,max_col,max_row,centroid_col,centroid_row,perimeter_px,"
           "extreme_count,hull_area_px,rect_area_px,rect_length_px,circle_radius_px")
SCENES = {  # the value to select, and the options of mathull synth
    "landscape": ("2", "landscape --size 8192"),
    "discs": ("1", "discs --size 8192"),
    "noise": ("1", "noise --size 1024 --density 0.35"),
    "chequer": ("1", "chequer --size 2048 --scale 1"),
}


def build_peers(folder: pathlib.Path) -> None:
    subprocess.run(["cc", "-O2", PEERS / "decode.c", "-ltiff", "-o", folder / "decode"], check=True)
    prefix = prefix_of("opencv")
    headers = max(prefix.glob("include/opencv?"))
    modules = [name for name in ("geometry", "imgproc", "core")
               if (headers / f"opencv2/{name}.hpp").exists()]
    subprocess.run(["c++", "-O2", f"-I{headers}", "-DTIFF_DISABLE_DEPRECATED", PEERS / "opencv.cpp",
                    f"-L{prefix}/lib", f"-Wl,-rpath,{prefix}/lib", "-ltiff",
                    *(f"-lopencv_{name}" for name in modules), "-o", folder / "opencv"], check=True)


def figures_in(table: pathlib.Path) -> list[tuple[str, str, str]]:
    with open(table) as rows:
        return sorted((row["pixels"], row["min_col"], row["min_row"])
                      for row in csv.DictReader(rows))


def show(name: str, cost: Cost, ours: Cost) -> None:
    print(f"  {name:14}{cost.seconds:9.3f} s{cost.megabytes:7.0f} MB"
          f"{cost.seconds / ours.seconds:9.2f}x  {cost.messages.strip()}", flush=True)


def race(image: pathlib.Path, values: str, folder: pathlib.Path, args: argparse.Namespace) -> None:
    table = folder / "table.csv"
    ours = least_cost([args.mathull, image, "--select", values, "--keep-nodata", "--connectivity",
                       8, "--columns", COLUMNS, "-q"], table, 5)
    found = figures_in(table)
    print(f"{image.name}, {len(found):,} figures")
    show("mathull", ours, ours)
    low, _, high = values.partition("..")
    python = prefix_of("gdal") / "bin/python3"
    for peer in args.peers.split(","):
        is_built = (folder / peer).exists()
        program = [folder / peer] if is_built else [python, PEERS / "python_peers.py", peer]
        cost = least_cost([*program, image, low, high or low], table, 3 if is_built else 1)
        if peer != "decode" and figures_in(table) != found:
            sys.exit(f"{peer} finds other figures")
        show(peer, cost, ours)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("images", nargs="*", type=pathlib.Path)
    parser.add_argument("--select", default="1..255", help="a value or LOW..HIGH, for your files")
    parser.add_argument("--peers", default="decode,opencv,scikit-image,polygonize")
    parser.add_argument("--mathull", type=absolute, default=MATHULL)
    args = parser.parse_args()
    subprocess.run([ROOT / "scripts/install-packages", "benchmark"], check=True)
    if args.mathull == MATHULL:
        subprocess.run([ROOT / "scripts/run", "-np", "1", "--version"], check=True)
    with tempfile.TemporaryDirectory(prefix="mathull-benchmark-") as temporary:
        folder = pathlib.Path(temporary)
        build_peers(folder)
        for image in args.images:
            race(image.resolve(), args.select, folder, args)
        for name, (values, options) in ({} if args.images else SCENES).items():
            image = folder / f"{name}.tif"
            subprocess.run([args.mathull, "synth", *options.split(), "-o", image, "-q"], check=True)
            race(image, values, folder, args)


if __name__ == "__main__":
    main()
