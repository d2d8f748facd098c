#!/usr/bin/python3
"""How the main job's cost changes with its options and its input, each as a ratio in one run."""
import argparse
import json
import pathlib
import subprocess
import tempfile
from typing import Any, Callable

import numpy as np
from osgeo import gdal, gdal_array

from figures import COLUMNS
from stopwatch import MATHULL, ROOT, Cost, absolute, least_cost

RACED = ("--connectivity", 8, "--columns", COLUMNS)


class Bench:
    def __init__(self, mathull: str, folder: pathlib.Path) -> None:
        self.mathull = mathull
        self.folder = folder

    def cost(self, *words: object, repeats: int = 5) -> Cost:
        return least_cost([self.mathull, *words, "-q"], self.folder / "table.csv", repeats)

    def synth(self, options: str) -> pathlib.Path:
        scene = self.folder / "scene.tif"
        subprocess.run([self.mathull, "synth", *options.split(), "-o", scene, "-q"], check=True)
        return scene

    def save(self, pixels: Any, name: str = "scene.tif", col: int = 0,
             row: int = 0) -> pathlib.Path:
        image = gdal_array.OpenArray(pixels)
        image.SetGeoTransform((col, 1, 0, -row, 0, -1))
        layout = ["TILED=YES"] if min(pixels.shape) >= 256 else []
        gdal.GetDriverByName("GTiff").CreateCopy(str(self.folder / name), image,
                                                 options=["COMPRESS=DEFLATE", *layout])
        return self.folder / name


def count_runs(samples: Any) -> int:
    starts = samples[:, 1:] != samples[:, :-1]
    return int(np.count_nonzero(starts & (samples[:, 1:] != 0)) + np.count_nonzero(samples[:, 0]))


def options(bench: Bench, scene: pathlib.Path, value: int) -> None:
    raced = (scene, "--select", value, *RACED)
    base = bench.cost(*raced).seconds
    for name, words in (("default columns", raced[:5]), ("avx2", (*raced, "--vector", "avx2")),
                        ("portable", (*raced, "--vector", "portable"))):
        print(f"{name:34}{bench.cost(*words).seconds / base:6.2f}x the raced command")
    samples = gdal.Open(str(scene)).ReadAsArray()
    more_runs = count_runs(samples) / count_runs(samples == value)
    patches = bench.cost(scene, "--by", "patch", *RACED).seconds
    print(f"{'all classes by patch, per run':34}{patches / base / more_runs:6.2f}x")


def measures(bench: Bench, scene: pathlib.Path) -> None:
    """Of every patch, beside the default table."""
    in_degrees = bench.folder / "degrees.tif"
    gdal.Translate(str(in_degrees), str(scene), outputSRS="EPSG:4326", outputBounds=(9, 46, 10, 45),
                   creationOptions=["TILED=YES", "COMPRESS=DEFLATE"])
    base = bench.cost(scene, repeats=3).seconds
    print(f"{'the default table':34}{base:6.2f} s")
    jobs: dict[str, list[object]] = {
        "in degrees": [in_degrees],
        "cores": [scene, "--columns", "id,core_pixels,core_count"],
        "neighbours": [scene, "--columns", "id,nearest_px"],
        "values of an image": [scene, "--values", f"other={scene}"],
        "metrics": ["metrics", scene],
        "metrics in cells of 167": ["metrics", scene, "--cells", 167]}
    for name, words in jobs.items():
        print(f"{name:34}{bench.cost(*words, repeats=3).seconds / base:6.2f}x", flush=True)


def virtual_mosaic(bench: Bench, scene: pathlib.Path) -> None:
    image = gdal.Open(str(scene))
    width, height = image.RasterXSize // 2, image.RasterYSize // 2
    quarters = [str(bench.folder / f"quarter-{i}.tif") for i in range(4)]
    for i, path in enumerate(quarters):
        gdal.Translate(path, image, srcWin=(i % 2 * width, i // 2 * height, width, height),
                       creationOptions=["TILED=YES", "COMPRESS=DEFLATE"])
    gdal.BuildVRT(str(bench.folder / "all.vrt"), quarters).FlushCache()
    virtual, listed = (bench.cost(*files, *RACED).seconds for files in (["all.vrt"], quarters))
    print(f"{'a VRT of four files':34}{virtual / listed:6.2f}x the files themselves")


def start_up(bench: Bench) -> None:
    small, placed = bench.synth("landscape --size 128"), bench.folder / "placed.tif"
    for crs in "EPSG:32632", "EPSG:4326", "EPSG:3035":
        gdal.Warp(str(placed), str(small), dstSRS=crs)
        peer = least_cost(["gdalinfo", placed], bench.folder / "info", 10).seconds
        print(f"a small image in {crs:17}{bench.cost(placed).seconds / peer:6.2f}x gdalinfo")
        placed.unlink()


def one_disc(bench: Bench, times: int) -> object:
    radius = round(2500 * times ** 0.5)
    half_chords = np.sqrt(radius ** 2 - np.arange(-radius, radius + 1) ** 2).astype("i4")
    offsets = np.abs(np.arange(-radius, radius + 1, dtype="i4"))
    return bench.save((offsets <= half_chords[:, None]).view("u1"))


def one_column(bench: Bench, times: int) -> object:
    return bench.save(np.random.default_rng(0).integers(2, size=(500_000 * times, 1), dtype="u1"))


def mosaic(bench: Bench, times: int) -> object:
    tile = (np.random.default_rng(0).random((32, 32)) < 0.6).view("u1")
    paths = [bench.save(tile, f"{i}.tif", 32 * (i % 50), 32 * (i // 50))
             for i in range(500 * times)]
    (bench.folder / "list.txt").write_text("".join(f"{path}\n" for path in paths))
    return bench.folder / "list.txt"


def generated(kind: str, side: int) -> Callable[[Bench, int], object]:
    return lambda bench, times: bench.synth(f"{kind} --size {round(side * times ** 0.5)}")


def two_far_figures(bench: Bench, times: int) -> object:
    pixels = np.zeros((round(8000 * times ** 0.5),) * 2, "u1")
    pixels[0, 0] = pixels[-1, -1] = 1
    return bench.save(pixels)


CORES = ("--columns", "id,core_pixels,core_count", "--edge-depth", 100)
NEIGHBOURS = ("--columns", "id,nearest_px")
GROWING = {
    "pixels of a landscape": (generated("landscape", 6000), RACED),
    "figures of noise": (generated("noise --density 0.3", 2000), RACED),
    "holes of one chequered figure": (generated("chequer --scale 1", 3000), RACED),
    "pixels of a spiral": (generated("spiral --scale 1", 3000), RACED),
    "pixels of one disc": (one_disc, RACED),
    "rows, one pixel wide": (one_column, RACED),
    "files of a mosaic": (mosaic, RACED),
    "pixels, for cores 100 deep": (generated("landscape --scale 1024", 8000), CORES),
    "pixels, for neighbours": (generated("landscape", 8000), NEIGHBOURS),
    "pixels between two neighbours": (two_far_figures, NEIGHBOURS),
}


def growth(bench: Bench) -> None:
    for name, (make, words) in GROWING.items():
        small, large = (bench.cost(make(bench, times), "--select", 1, *words, repeats=3)
                        for times in (1, 10))
        print(f"10x the {name:30}{large.seconds / small.seconds:5.1f}x the time"
              f" ({large.seconds:.2f} s, {large.megabytes:.0f} MB)", flush=True)


def tall(bench: Bench) -> None:
    for height in (1024, 66_000):
        cost = bench.cost(bench.synth(f"chequer --scale 64 --size 65536x{height}"), "--select", 1,
                          *RACED, repeats=1)
        print(f"one figure in 65536 x {height}: {cost.megabytes:.1f} MB, {cost.seconds:.2f} s")


def balance(bench: Bench) -> None:
    """Under SimGrid, which times each rank's computing alone, however few cores there are."""
    pixels = np.zeros((8192, 8192), "u1")
    pixels[4096:, 4096:] = np.random.default_rng(0).random((4096, 4096)) < 0.35
    program = subprocess.check_output([ROOT / "scripts/simgrid/build", ROOT / "build/simgrid"],
                                      text=True).strip()
    report = bench.folder / "report.json"
    subprocess.run([ROOT / "scripts/simgrid/launch", "fat-tree", "16", program, bench.save(pixels),
                    "-q", "--report", report, "-o", bench.folder / "table.csv"], check=True)
    phases = json.loads(report.read_text())["phases"]
    work = sum(np.array(phase["computing_seconds"]["by_rank"]) for phase in phases)
    print(f"figures in one quarter: the slowest of 16 ranks does "
          f"{np.max(work / np.mean(work)):.2f}x the mean")


def main() -> None:
    parts = ["options", "start_up", "growth", "tall", "balance"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--image", type=absolute, help="a projected map of bytes, for the options")
    parser.add_argument("--select", type=int, default=2, help="one value of that image")
    parser.add_argument("--mathull", type=absolute, default=MATHULL)
    args = parser.parse_args()
    gdal.UseExceptions()
    with tempfile.TemporaryDirectory(prefix="mathull-benchmark-") as folder:
        bench = Bench(args.mathull, pathlib.Path(folder))
        if args.only in (None, "options"):
            scene = args.image or bench.synth("landscape --size 8192")
            options(bench, scene, args.select)
            measures(bench, scene)
            virtual_mosaic(bench, scene)
        for part in (start_up, growth, tall, balance):
            if args.only in (None, part.__name__):
                part(bench)


if __name__ == "__main__":
    main()
