#!/usr/bin/python3
"""Times what maps cost, as whole processes on one core and beside GDAL's own tools.

Start-up is a small image in three coordinate systems, against gdalinfo. Output is the outlines of a
generated landscape in each format, against gdal_polygonize.py writing a GeoPackage without any
measures. Needs GNU time and GDAL's programs.
"""
import argparse
import pathlib
import subprocess
import tempfile
import time

ROOT = pathlib.Path(__file__).resolve().parents[2]


def run(*words: object) -> None:
    subprocess.run([str(word) for word in words], check=True, stdout=subprocess.DEVNULL)


def least_seconds(repeats: int, *words: object) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        run(*words)
        times.append(time.perf_counter() - start)
    return min(times)


def start_up(mathull: str, folder: pathlib.Path) -> None:
    small, placed = folder / "small.tif", folder / "placed.tif"
    run(mathull, "synth", "landscape", "--size", 128, "-o", small, "-q")
    for crs in "EPSG:32632", "EPSG:4326", "EPSG:3035":
        run("gdalwarp", "-q", "-overwrite", "-t_srs", crs, small, placed)
        ours = least_seconds(10, mathull, placed, "-q")
        peer = least_seconds(10, "gdalinfo", placed)
        print(f"{crs:12}{1000 * ours:6.0f} ms, gdalinfo {1000 * peer:.0f} ms")


def output(mathull: str, folder: pathlib.Path, size: int) -> None:
    scene, peak = folder / "scene.tif", folder / "peak"
    run(mathull, "synth", "landscape", "--size", size, "-o", scene, "-q")
    peer = least_seconds(1, "gdal_polygonize.py", "-q", scene, folder / "peer.gpkg")
    print(f"{size} x {size}: gdal_polygonize.py takes {peer:.2f} s")
    for name in "out.csv", "out.gpkg", "out.geojson":
        ours = least_seconds(3, "time", "-f", "%M", "-o", peak,
                             mathull, scene, "-o", folder / name, "-q")
        print(f"{name:12}{ours:6.2f} s{peer / ours:6.1f}x{int(peak.read_text()) / 1000:6.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mathull", default=str(ROOT / "build/mathull"))
    parser.add_argument("--size", type=int, default=6144)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        start_up(options.mathull, pathlib.Path(folder))
        output(options.mathull, pathlib.Path(folder), options.size)


if __name__ == "__main__":
    main()
