#!/usr/bin/python3
"""Times `mathull union` on generated rectangles, as whole processes on one core.

The peer is GEOS's unary union, timed from polygons in memory to their area and perimeter, so
reading costs it nothing. As it builds the contour, mathull is also timed writing that. Both must
agree on the measures. Then the input grows tenfold, and again. Needs GNU time, NumPy and Shapely.
"""
import argparse
import pathlib
import tempfile
import time

import numpy as np
import numpy.typing as npt
from shapely.geometry import box
from shapely.ops import unary_union

from stopwatch import MATHULL, absolute, least_cost

Rows = npt.NDArray[np.int64]


def squares(count: int) -> Rows:
    """Sides of 1 to 16, which cover over a third of their field."""
    random = np.random.default_rng(1)
    x, y = random.integers(0, 14 * count ** 0.5, (2, count))
    side = random.integers(1, 17, count)
    return np.column_stack([x, y, side, side])


def bars(count: int) -> Rows:
    """Half of them cross most of the other half, so the contour has about count^2 corners."""
    random = np.random.default_rng(2)
    field = 8 * count
    rows = np.column_stack([random.integers(0, field // 10, count),
                            random.integers(0, field, count),
                            random.integers(8 * field // 10, 9 * field // 10, count),
                            random.integers(1, 9, count)])
    rows[::2] = rows[::2][:, [1, 0, 3, 2]]
    return rows


def save(rows: Rows, path: pathlib.Path) -> None:
    with open(path, "w") as file:
        file.write("x,y,width,height\n")
        for part in np.array_split(rows, len(rows) // 100_000 + 1):
            file.write("%d,%d,%d,%d\n" * len(part) % tuple(part.ravel().tolist()))


def measure(mathull: str, path: pathlib.Path, repeats: int,
            *options: str) -> tuple[float, float, str]:
    """The least wall time in seconds, the peak memory in megabytes, and the table's row."""
    table = path.with_name("table.csv")
    cost = least_cost([mathull, "union", path, *options], table, repeats)
    return cost.seconds, cost.megabytes, table.read_text().split()[1]


def race(mathull: str, path: pathlib.Path, rows: Rows, repeats: int) -> None:
    save(rows, path)
    boxes = [box(x, y, x + width, y + height) for x, y, width, height in rows.tolist()]
    start = time.perf_counter()
    united = unary_union(boxes)
    expected = f"{len(rows)},{united.area:.0f},{united.length:.0f}"
    peer = time.perf_counter() - start
    print(f"  {len(rows):,} rectangles: GEOS takes {peer:.2f} s", flush=True)
    variants: dict[str, list[str]] = {
        "sweep": [], "slabs": ["--method", "slabs"],
        "sweep, contour": ["--contour", str(path.with_name("contour.geojson"))]}
    for name, options in variants.items():
        seconds, megabytes, row = measure(mathull, path, repeats, *options)
        if row != expected:
            raise SystemExit(f"{name} finds {row}, but GEOS {expected}")
        print(f"    {name:16}{seconds:7.3f} s{peer / seconds:7.0f}x{megabytes:7.0f} MB", flush=True)


def main() -> None:
    scenes = {"squares": (squares, 100_000), "bars": (bars, 1000)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="*", default=list(scenes), help=" or ".join(scenes))
    parser.add_argument("--race", type=int, help="rectangles for GEOS; 0 for no race")
    parser.add_argument("--grow", type=int, nargs="*", default=[10**5, 10**6, 10**7])
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--mathull", type=absolute, default=MATHULL)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="mathull-benchmark-") as folder:
        path = pathlib.Path(folder, "rectangles.csv")
        for name in args.scenes:
            print(name)
            make, raced = scenes[name]
            if args.race != 0:
                race(args.mathull, path, make(args.race or raced), args.repeats)
            before = 0.0
            for count in args.grow:
                save(make(count), path)
                seconds, megabytes, _ = measure(args.mathull, path, args.repeats)
                growth = f", {seconds / before:.1f} times as long" if before else ""
                print(f"  {count:10,}{seconds:7.3f} s{megabytes:7.0f} MB{growth}", flush=True)
                before = seconds


if __name__ == "__main__":
    main()
