#!/usr/bin/python3
"""Times outlines, labels, hull masks and pictures on generated scenes, as whole processes.

`race` writes a landscape's outlines to a GeoPackage beside GDAL's polygonize. `growth` doubles the
side of the scenes that are hardest to outline: linear work takes four times as long, and quadratic
sixteen. `images` shows what each image adds to the table. All run on one thread. Needs GNU time.

GDAL's polygonize was rewritten in 3.7. The race takes the `gdal` of 3.11 or later if --gdal or the
PATH has one, and else gdal_polygonize.py. To get it:

    micromamba create -p build/gdal -c conda-forge 'gdal>=3.11'
"""
import argparse
import os
import pathlib
import shutil
import subprocess
import tempfile

from stopwatch import ROOT, least_cost

HARD_SCENES = {
    "one figure, full of holes": ("noise --density 0.8", "--connectivity 8"),
    "one figure, joined by corners": ("chequer", "--connectivity 8"),
    "one spiral": ("spiral --scale 1", ""),
    "all pixels as one figure": ("noise", "--by all"),
}


class Bench:
    def __init__(self, mathull: str, folder: str) -> None:
        self.mathull, self.folder = mathull, pathlib.Path(folder)

    def measure(self, *words: str, repeats: int = 1) -> tuple[float, float]:
        """The least wall time in seconds, and the peak memory in megabytes."""
        return least_cost(words, self.folder / "output", repeats)[:2]

    def synth(self, kind: str, size: int) -> None:
        self.measure(self.mathull, "synth", *kind.split(), f"--size={size}",
                     "-o", "scene.tif", "-q")

    def figures(self, options: str) -> tuple[float, float]:
        return self.measure(self.mathull, "scene.tif", "-q", "--threads=1", *options.split(),
                            repeats=2)


def use_gdal_in(prefix: pathlib.Path) -> None:
    """Activating the environment would let PROJ fetch datum grids."""
    os.environ.update(PATH=f"{prefix / 'bin'}:{os.environ['PATH']}", PROJ_NETWORK="OFF")


def race(bench: Bench, size: int) -> None:
    bench.synth("landscape", size)
    polygonize = ("gdal raster polygonize -q" if shutil.which("gdal")
                  else "gdal_polygonize.py -q -mask scene.tif")
    peer, peer_peak = bench.measure(*polygonize.split(), "scene.tif", "peer.gpkg")
    version = subprocess.check_output(["gdalinfo", "--version"], text=True).split()[1].strip(",")
    print(f"{'polygonize of GDAL ' + version:42}{peer:6.2f} s{peer_peak:6.0f} MB")
    for options in ("--columns value -o out.gpkg", "-o out.gpkg", "--columns value -o out.parquet",
                    "-o out.geojson"):
        ours, peak = bench.figures(options)
        print(f"{options:42}{ours:6.2f} s{peak:6.0f} MB{peer / ours:6.1f}x")


def growth(bench: Bench, size: int) -> None:
    for name, (kind, options) in HARD_SCENES.items():
        times = []
        for side in size // 4, size // 2:
            bench.synth(kind, side)
            times.append(bench.figures(f"{options} --columns id -o out.gpkg")[0])
        print(f"{name:32}{times[0]:6.2f} s, then{times[1]:6.2f} s: {times[1] / times[0]:.1f}x")


def images(bench: Bench, size: int) -> None:
    bench.synth("landscape", size)
    for option in "", "--labels out.tif", "--hull-mask out.tif", "--picture out.png":
        seconds, peak = bench.figures(f"--columns id -o out.csv {option}")
        print(f"{option or 'the table alone':32}{seconds:6.2f} s{peak:6.0f} MB")


def main() -> None:
    parts = {part.__name__: part for part in (race, growth, images)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--size", type=int, default=6144)
    parser.add_argument("--mathull", type=pathlib.Path, default=ROOT / "build/mathull")
    parser.add_argument("--gdal", type=pathlib.Path, default=ROOT / "build/gdal",
                        help="a conda environment with a recent GDAL")
    args = parser.parse_args()
    use_gdal_in(args.gdal.resolve())
    with tempfile.TemporaryDirectory(prefix="mathull-benchmark-") as folder:
        for name in [args.only] if args.only else parts:
            parts[name](Bench(str(args.mathull.resolve()), folder), args.size)


if __name__ == "__main__":
    main()
