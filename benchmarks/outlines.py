#!/usr/bin/python3
"""Times outlines, rasters, pictures and the sieve, as whole processes on one core.

race     every patch's outline, beside GDAL's polygonize; and on two cores
sieve    beside GDAL's sieve
images   what each image adds to the table
growth   doubles the side of the scenes that are hardest to outline: linear work takes four times
         as long, and quadratic sixteen

The first three take a generated landscape, or your map of classes. Needs GNU time, and micromamba
for a GDAL of 3.11 or later.
"""
import argparse
import pathlib
import tempfile

from newest import gdal_version, prefix_of
from stopwatch import MATHULL, Cost, absolute, least_cost

HARD_SCENES = {
    "one figure, full of holes": ("noise --density 0.8", "--connectivity 8"),
    "one figure, joined by corners": ("chequer", "--connectivity 8"),
    "one spiral": ("spiral --scale 1", ""),
    "all pixels as one figure": ("noise", "--by all"),
}


class Bench:
    def __init__(self, mathull: str, folder: pathlib.Path, size: int, image: str | None) -> None:
        self.mathull, self.folder, self.size = mathull, folder, size
        self.image = image or self.synth("landscape", size)

    def measure(self, *words: object, repeats: int = 1, cores: int = 1) -> Cost:
        costs = []
        for _ in range(repeats):
            for earlier in self.folder.glob("out.*"):  # removing a large file takes time
                earlier.unlink()
            costs.append(least_cost(words, self.folder / "output", 1, cores=cores))
        return min(costs)

    def synth(self, kind: str, size: int) -> str:
        name = f"{kind.split()[0]}.tif"
        self.measure(self.mathull, "synth", *kind.split(), f"--size={size}", "-o", name, "-q")
        return name

    def ours(self, options: str, *first: str, cores: int = 1) -> Cost:
        return self.measure(self.mathull, *(first or [self.image]), "-q", *options.split(),
                            repeats=3, cores=cores)

    def gdal(self, tool: str, options: str) -> Cost:
        cost = self.measure(prefix_of("gdal") / "bin/gdal", "raster", tool, "-q", self.image,
                            *options.split())
        show(f"{gdal_version()}: {tool}", cost)
        return cost


def show(name: str, cost: Cost, peer: Cost | None = None) -> None:
    ratio = f"{peer.seconds / cost.seconds:6.1f}x" if peer else ""
    print(f"{name:44}{cost.seconds:6.2f} s{cost.megabytes:6.0f} MB{ratio}", flush=True)


def race(bench: Bench) -> None:
    for output in "out.gpkg", "out.parquet":
        peer, options = bench.gdal("polygonize", output), f"--columns value -o {output}"
        show(options, bench.ours(options), peer)
        show("  on two cores", bench.ours(options, cores=2), peer)
        show("  with the default columns", bench.ours(f"-o {output}"), peer)


def sieve(bench: Bench) -> None:
    peer = bench.gdal("sieve", "--size-threshold 10 --co COMPRESS=DEFLATE --co TILED=YES out.tif")
    for options in "--min-pixels 10", "--min-pixels 10 --memory 128M":
        show(f"sieve {options}", bench.ours(f"{options} -o out.tif", "sieve", bench.image), peer)


def images(bench: Bench) -> None:
    for option in ("", "--labels out.tif", "--paint pixels=out.tif", "--hull-mask out.tif",
                   "--picture out.png"):
        show(option or "the table alone", bench.ours(f"--columns id -o out.csv {option}"))


def growth(bench: Bench) -> None:
    for name, (kind, options) in HARD_SCENES.items():
        small, large = (bench.ours(f"{options} --columns id -o out.gpkg", bench.synth(kind, side))
                        for side in (bench.size // 4, bench.size // 2))
        print(f"{name:32}{small.seconds:6.2f} s, then{large.seconds:6.2f} s:"
              f" {large.seconds / small.seconds:.1f}x")


def main() -> None:
    parts = {part.__name__: part for part in (race, sieve, images, growth)}
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("image", nargs="?", type=absolute)
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--size", type=int, default=6144, help="of the generated scenes")
    parser.add_argument("--mathull", type=absolute, default=MATHULL)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="mathull-benchmark-") as folder:
        bench = Bench(args.mathull, pathlib.Path(folder), args.size, args.image)
        for name in [args.only] if args.only else parts:
            parts[name](bench)


if __name__ == "__main__":
    main()
