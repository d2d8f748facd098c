"""Reads reports and probes. No other module knows their keys."""
from __future__ import annotations

import json
import math
from dataclasses import dataclass
from typing import Any

REPORT_VERSIONS = PROBE_VERSIONS = (1,)
TOPOLOGIES = ("hypercube", "mesh", "pyramid", "dedicated pyramid")
ACTIVITIES = {"computing": "computing_seconds", "waiting": "waiting_seconds", "I/O": "io_seconds"}
SCOPES = {"within a host": "within_host", "between hosts": "between_hosts"}


class BadInput(Exception):
    """Its text names the file and the cause."""


@dataclass(frozen=True)
class Link:
    sender: int
    receiver: int
    messages: int
    bytes: int


@dataclass(frozen=True)
class Bin:
    """The messages whose size, or round, is from `first` to `last`."""
    first: int
    last: int
    messages: int
    bytes: int


@dataclass(frozen=True)
class Phase:
    name: str
    rounds: int
    word_steps: float | None
    messages: int
    bytes: int
    seconds: dict[str, list[float]]  # by activity and rank
    measured: float | None  # communication time
    predicted: float | None


@dataclass(frozen=True, eq=False)
class Run:
    path: str
    group: str
    command: str
    settings: dict[str, str]
    input_name: str
    input_size: int
    input_unit: str
    topology: str  # one of TOPOLOGIES
    rows: int  # of the mesh or the pyramid's base; on a hypercube, of the blocks
    cols: int
    grid: tuple[int, int]  # rows and columns of blocks
    bands: int  # to a block
    blocks: list[int | None]  # by rank
    parents: list[int | None]
    hosts: int
    machine: str
    simulated: bool
    shared_cores: bool
    notes: list[str]
    seconds: float
    rounds: int
    word_steps: float | None  # the first release did not count them
    measured: float | None
    predicted: float | None
    hops: float | None  # of a routed parcel, on average
    peak_memory: float | None  # of the rank that needed most
    phases: list[Phase]
    links: list[Link]
    by_size: list[Bin]
    by_round: list[Bin]

    @property
    def ranks(self) -> int:
        return len(self.blocks)

    @property
    def messages(self) -> int:
        return sum(link.messages for link in self.links)

    @property
    def bytes(self) -> int:
        return sum(link.bytes for link in self.links)

    @property
    def busiest_link_bytes(self) -> int:
        return max((link.bytes for link in self.links), default=0)


@dataclass(frozen=True)
class Curve:
    start_up: float
    per_byte: float
    error: float
    seconds: dict[int, float]  # by message size


@dataclass(frozen=True)
class Probe:
    path: str
    simulated: bool
    curves: dict[str, Curve]  # by scope


def amount(value: Any) -> float:
    if isinstance(value, str) or not 0 <= value < 2.0 ** 64:
        raise ValueError(f"{value!r:.40} is no count or time")
    return float(value)


def count(value: Any, limit: float = math.inf) -> int:
    if amount(value) >= limit:
        raise ValueError(f"{value} is out of range")
    return int(value)


def amount_or_none(value: Any) -> float | None:
    return None if value is None else amount(value)


def parse_phase(phase: Any, ranks: int) -> Phase:
    times = phase["communication_seconds"]
    return Phase(str(phase["name"]), count(phase["rounds"]),
                 amount_or_none(phase.get("word_steps")), count(phase["messages"]["total"]),
                 count(phase["bytes"]["total"]),
                 {name: [amount(phase[key]["by_rank"][rank]) for rank in range(ranks)]
                  for name, key in ACTIVITIES.items()},
                 amount_or_none(times["measured"]), amount_or_none(times["predicted"]))


def parse_bins(bins: Any, first: str, last: str) -> list[Bin]:
    return [Bin(*(count(one[key]) for key in (first, last, "messages", "bytes"))) for one in bins]


def check_shape(run: Run) -> Run:
    held = sorted(block for block in run.blocks if block is not None)
    if run.topology not in TOPOLOGIES:
        raise ValueError(f"there is no {run.topology} topology")
    if not run.phases or not held or len(held) != run.rows * run.cols:
        raise ValueError("phases or blocks are missing")
    if held != list(range(len(held))):
        raise ValueError("the ranks do not fill the grid")
    nodes = (4 * len(held) - 1) // 3 if run.topology == "dedicated pyramid" else len(held)
    if run.ranks != nodes:
        raise ValueError(f"{run.ranks} ranks do not fit the grid")
    return run


def parse_run(report: Any, path: str, group: str) -> Run:
    ranks = len(report["by_rank"])
    source = report["input"] or {"name": None, "size": 0, "unit": ""}
    machine = report["machine"]
    shape = report.get("shape") or report["grid"]
    return check_shape(Run(
        path=path, group=group, command=str(report["command"]),
        settings={key: str(value) for key, value in report["settings"].items()},
        input_name=str(source["name"] or ""), input_size=count(source["size"]),
        input_unit=str(source["unit"]),
        topology=("dedicated " if report["levels"] == "dedicated" else "") + report["topology"],
        rows=count(shape["rows"]), cols=count(shape["cols"]),
        grid=(count(report["grid"]["rows"]), count(report["grid"]["cols"])),
        bands=count(report.get("bands", 1)),
        blocks=[None if one["block"] is None else count(one["block"]) for one in report["by_rank"]],
        parents=[None if one["parent"] is None else count(one["parent"], ranks)
                 for one in report["by_rank"]],
        hosts=len(report["hosts"]),
        machine="; ".join(filter(None, (machine["cpu"], machine["system"], machine["mpi"]))),
        simulated=bool(report["simulated"]), shared_cores=bool(report["shared_cores"]),
        notes=[str(note) for note in report["notes"]],
        seconds=amount(report["seconds"]), rounds=count(report["rounds"]),
        word_steps=amount_or_none(report.get("word_steps")),
        measured=amount_or_none(report["communication_seconds"]["measured"]),
        predicted=amount_or_none(report["communication_seconds"]["predicted"]),
        hops=amount_or_none(report["hops"]["per_parcel"]),
        peak_memory=amount_or_none((report["peak_memory_bytes"] or {}).get("most")),
        phases=[parse_phase(phase, ranks) for phase in report["phases"]],
        links=[Link(count(one["from"], ranks), count(one["to"], ranks), count(one["messages"]),
                    count(one["bytes"])) for one in report["links"]],
        by_size=parse_bins(report["message_sizes"], "least", "most"),
        by_round=parse_bins(report["by_round"], "first", "last")))


def parse_probe(probe: Any, path: str) -> Probe:
    """A probe that was written by hand, for a prediction, has no measurements to draw."""
    fits = {name: probe[key] for name, key in SCOPES.items() if "sizes" in (probe.get(key) or {})}
    return Probe(path, bool(probe.get("simulated")), {
        name: Curve(amount(fit["start_up_seconds"]), amount(fit["seconds_per_byte"]),
                    amount(fit["fit_error"]),
                    {count(size["bytes"]): amount(size["seconds"]) for size in fit["sizes"]})
        for name, fit in fits.items()})


def load(path: str) -> dict[str, Any]:
    try:
        with open(path, "rb") as file:
            content = json.load(file)
    except OSError as error:
        raise BadInput(f"{path}: cannot read: {error.strerror}") from error
    except (ValueError, RecursionError) as error:
        raise BadInput(f"{path}: not JSON, or cut short") from error
    return content if isinstance(content, dict) else {}


def read(path: str, group: str = "") -> Run | Probe:
    content = load(path)
    is_probe = content.get("format") == "mathull-probe"
    if "traceEvents" in content:
        raise BadInput(f"{path}: is a trace, which Perfetto opens; give the file of --report")
    if not is_probe and content.get("format") != "mathull-report":
        raise BadInput(f"{path}: not a report; 'mathull --report F.json' writes one")
    if content.get("version") not in (PROBE_VERSIONS if is_probe else REPORT_VERSIONS):
        raise BadInput(f"{path}: has format version {content.get('version')!r:.20}, which this "
                       "release cannot read")
    try:
        return parse_probe(content, path) if is_probe else parse_run(content, path, group)
    except KeyError as error:
        raise BadInput(f"{path}: is damaged: {error} is missing") from error
    except (AttributeError, IndexError, TypeError, ValueError) as error:
        raise BadInput(f"{path}: is damaged: {error}") from error
