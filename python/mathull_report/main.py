"""The command line."""
from __future__ import annotations

import argparse
import os
import pathlib
import signal
import sys
import uuid

from .reports import BadInput, Probe, Run, read

EXAMPLES = """examples:
  mathull-report run.json -o run.html
  mathull-report sweep/*.json --title 'Mesh or cube?' -o sweep.html
  mathull-report --group Ethernet eth/*.json --group InfiniBand ib/*.json -o both.html
"""


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="mathull-report", epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        description="Draws the communication costs of mathull's runs on one self-contained page.")
    parser.add_argument("files", nargs="*", metavar="RUN.json",
                        help="written by --report, or by 'mathull probe -o F.json'")
    parser.add_argument("-o", "--output", metavar="F.html", help="default: standard output")
    parser.add_argument("--group", nargs="+", action="append", default=[],
                        metavar=("NAME", "RUN.json"),
                        help="runs that are compared only with each other, such as one network's")
    parser.add_argument("--title", default="Communication costs")
    parser.add_argument("--details", type=int, default=24, metavar="N",
                        help="draws the N runs with the most ranks one by one (default 24)")
    arguments = parser.parse_intermixed_args()
    if any(len(group) < 2 for group in arguments.group):
        parser.error("--group takes a name and then reports")
    if not arguments.files and not arguments.group:
        parser.error("name at least one report; 'mathull --report RUN.json' writes one")
    if arguments.details < 0:
        parser.error("--details cannot be negative")
    arguments.inputs = [(path, name) for name, *paths in [["", *arguments.files], *arguments.group]
                        for path in paths]
    if arguments.output and os.path.exists(arguments.output) and any(
            os.path.exists(path) and os.path.samefile(path, arguments.output)
            for path, _ in arguments.inputs):
        parser.error(f"{arguments.output}: is an input too; choose another name for the output")
    return arguments


def write_whole(path: str, page: bytes) -> None:
    """A file under its final name is never half written."""
    if os.path.exists(path) and not os.path.isfile(path):
        pathlib.Path(path).write_bytes(page)  # a device or a pipe cannot be replaced
        return
    target = pathlib.Path(path).resolve()
    temporary = target.with_name(f".mathull-{uuid.uuid4().hex}.part")
    try:
        with temporary.open("xb") as file:
            file.write(page)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


def main() -> int:
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    arguments = parse_arguments()
    try:
        results = [read(path, group) for path, group in arguments.inputs]
    except BadInput as error:
        print(f"mathull-report: {error}", file=sys.stderr)
        return 1

    from .page import render  # matplotlib takes a second to load: refuse bad input first
    page = render(arguments.title, [one for one in results if isinstance(one, Run)],
                  [one for one in results if isinstance(one, Probe)], arguments.details).encode()
    try:
        if arguments.output in (None, "-"):
            with open(sys.stdout.fileno(), "wb", closefd=False) as stream:
                stream.write(page)
        else:
            write_whole(arguments.output, page)
    except OSError as error:
        print(f"mathull-report: {arguments.output or 'standard output'}: cannot write: "
              f"{error.strerror}", file=sys.stderr)
        return 1
    return 0
