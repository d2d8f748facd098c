"""The page: its sections, from the overview to the single runs."""
from __future__ import annotations

import collections
import pathlib
import statistics

from . import findings, link_plots, run_plots, studies, study_plots, words
from .canvas import picture
from .markup import Html, fold, join, table, tag
from .reports import ACTIVITIES, Probe, Run

POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"

TERMS = {
    "Set-up": "The phase before the job's own work. The ranks agree on how to cut the input, form "
              "the topology, open the outputs, and wait for the last of them to get so far. "
              "Starting MPI and reading the images' headers come earlier, and are not counted.",
    "Rounds": "The longest chain of messages in which each waits for the one before.",
    "Word steps": "The time of that chain if a link carried one 8-byte word a step and computing "
                  "were free. Unlike rounds, they show a long message.",
    "Waiting": "All time spent on messages and agreements. Most of it is for a slower rank.",
    "Communication": "The part of the critical path on which both ranks were ready and their "
                     "message was still under way."}


def glossary() -> Html:
    return tag("div.card", *(tag("p", tag("b", f"{term}. "), text) for term, text in TERMS.items()))


def caveats(runs: list[Run]) -> Html:
    """Each note once, whatever numbers it holds, and the runs that it is about."""
    kinds: dict[str, list[str]] = collections.defaultdict(list)
    for run in runs:
        for note in run.notes:
            kinds[note.partition(":")[0]].append(note)
    lines = []
    for kind, notes in kinds.items():
        share = f" in {len(notes)} of {len(runs)} runs" if len(notes) < len(runs) else ""
        lead_in = " in the last of them," if len(set(notes)) > 1 else ""
        lines.append(tag("p", tag("b", kind, share, ":"), lead_in, notes[-1].partition(":")[2]))
    return tag("div.notes", *lines) if lines else Html()


def about(runs: list[Run], *facts: str) -> str:
    """What a heading must say so that nobody mistakes its times for a real cluster's."""
    marks = [runs[0].group, "simulated" if runs[0].simulated else "",
             "ranks shared cores" if any(run.shared_cores for run in runs) else ""]
    return " · ".join(fact for fact in (*facts, *marks) if fact and fact != words.ABSENT)


def overview(runs: list[Run], drawn: list[Run]) -> list[Html]:
    def row(number: int, run: Run) -> list[str]:
        name = pathlib.Path(run.path).name
        return [tag("a", name, href=f"#run-{number}") if run in drawn else name,
                " · ".join(filter(None, (run.group, words.algorithm(run)))), run.topology,
                f"{run.ranks:,}", words.seconds(run.seconds), f"{run.rounds:,}",
                words.whole(run.word_steps), f"{run.messages:,}", words.size(run.bytes),
                words.size(run.busiest_link_bytes)]

    heads = ["report", "command", "topology", "ranks", "time", "rounds", "word steps", "messages",
             "bytes", "busiest link"]
    rows = [row(number, run) for number, run in enumerate(runs)]
    return [tag("div.card", table(heads, rows, texts=3))] if len(runs) > 1 else []


def comparison(runs: list[Run], is_open: bool) -> Html:
    first = runs[0]
    heading = f"{words.algorithm(first)} on {words.several(studies.blocks_of(first), 'block')}"
    return fold(heading, about(runs, words.source(first)), [
        tag("p", findings.cheapest_topology(runs)),
        picture(study_plots.side_by_side(runs), "Time, rounds, messages and bytes by topology"),
        picture(link_plots.links_side_by_side(runs), "Load on each topology's links")], is_open)


def scaling(study: studies.Scaling) -> Html:
    base = study.baseline
    runs = studies.in_order(run for runs in study.series.values() for run in runs)
    share = f"{words.number(base.input_size / studies.blocks_of(base))} {base.input_unit} a block"
    rows = []
    for alike in studies.split(runs, studies.blocks_of):
        cells = {run.topology: join([words.seconds(run.seconds), tag(
            "small", f"{study.efficiency(run):.0%}, {words.several(run.rounds, 'round')}")])
            for run in alike}
        rows.append([f"{studies.blocks_of(alike[0]):,}",
                     *(cells.get(topology, words.ABSENT) for topology in study.series)])
    return fold(words.algorithm(base), about(runs, share if study.is_weak else words.source(base)),
                [picture(study_plots.scaling(study), "Time, efficiency and rounds by rank count"),
                 tag("div.narrow", table(["blocks", *study.series], rows))], True)


def predictions(runs: list[Run]) -> list[Html]:
    """Run by run, or phase by phase if there is only one."""
    runs = [run for run in runs if run.measured and run.predicted is not None]
    if not runs:
        return []
    if len(runs) == 1:
        rows = [(phase.name, phase.measured or 0, phase.predicted or 0) for phase in runs[0].phases
                if phase.measured or phase.predicted]
    else:
        rows = [(f"{pathlib.Path(run.path).name[-40:]}: {words.layout(run)}", run.measured or 0,
                 run.predicted or 0) for run in runs]
    worst = max(runs, key=lambda run: abs((run.predicted or 0) / (run.measured or 1) - 1))
    verdict = (f"{'The whole job' if len(runs) == 1 else 'The worst case'} is predicted at "
               f"{words.seconds(worst.predicted)} and measured at {words.seconds(worst.measured)}, "
               f"an error of {words.error(worst.predicted, worst.measured)}.")
    if any(run.shared_cores for run in runs):
        verdict += " Ranks that shared cores also waited for a core, which no prediction includes."
    return [tag("div.card", tag("p", verdict), picture(
        study_plots.predictions(rows), "Measured and predicted time") if rows else "")]


def headline(run: Run) -> Html:
    facts = {"time": words.seconds(run.seconds), "communication": words.seconds(run.measured),
             "predicted": words.seconds(run.predicted), "rounds": f"{run.rounds:,}",
             "word steps": words.whole(run.word_steps), "messages": f"{run.messages:,}",
             "bytes": words.size(run.bytes), "hops a parcel": words.number(run.hops),
             "memory a rank": words.size(run.peak_memory)}
    return tag("dl", *(tag("div", tag("dt", name), tag("dd", value))
                       for name, value in facts.items() if value != words.ABSENT))


def spread(seconds: list[float]) -> Html:
    least, most = words.seconds(min(seconds)), words.seconds(max(seconds))
    return join([words.seconds(statistics.fmean(seconds)),
                 tag("small", f"{least} to {most}") if least != most else ""])


def phase_table(run: Run) -> Html:
    heads = ["phase", "rounds", "word steps", "messages", "bytes", *ACTIVITIES, "communication",
             "predicted"]
    rows = [[phase.name, f"{phase.rounds:,}", words.whole(phase.word_steps), f"{phase.messages:,}",
             words.size(phase.bytes), *map(spread, phase.seconds.values()),
             words.seconds(phase.measured), words.seconds(phase.predicted)] for phase in run.phases]
    end = -1 if run.predicted is None else None
    return table(heads[:end], [row[:end] for row in rows])


def single_run(run: Run, number: int, is_open: bool) -> Html:
    body = [tag("div", headline(run), id=f"run-{number}"), caveats([run]) if not is_open else "",
            picture(run_plots.times(run), "Time by phase and by rank"), phase_table(run)]
    if run.messages:
        body += [picture(link_plots.traffic(run), "Traffic matrix, and load on the links"),
                 picture(run_plots.messages(run), "Messages by size, and bytes by round")]
    body.append(tag("p.source", f"{run.path} · a grid of {run.grid[0]} × {run.grid[1]} on "
                                f"{words.several(run.hosts, 'host')} · {run.machine}"))
    return fold(f"{words.algorithm(run)} on a {words.layout(run)}",
                about([run], words.source(run)), body, is_open)


def probe_section(probe: Probe) -> Html:
    rows = [[scope, words.seconds(curve.start_up), words.seconds(curve.per_byte),
             f"{words.size(1 / curve.per_byte)}/s" if curve.per_byte else words.ABSENT,
             f"{curve.error:.0%}"] for scope, curve in probe.curves.items()]
    body = [picture(run_plots.probe_curves(probe), "Time and bandwidth by message size"),
            table(["links", "start-up", "a byte", "bandwidth", "error of the fit"], rows)
            ] if rows else [tag("p", "It measured no link.")]
    return fold(probe.path, "simulated" if probe.simulated else "", body, True)


def sections_of(runs: list[Run], probes: list[Probe],
                most_details: int) -> list[tuple[str, str, list[Html]]]:
    drawn = sorted(runs, key=lambda run: -run.ranks)[:most_details]
    sections = [
        ("Strong scaling", "The same input on more and more ranks; of equal runs, the median. "
         "Under each time stand the efficiency and the rounds. A dashed curve has the shape that "
         "theory gives for this method on these grids of P blocks, and its height is fitted.",
         [scaling(study) for study in studies.strong_scalings(runs)]),
        ("Weak scaling", "The input grows with the ranks, so the time would ideally stay the same.",
         [scaling(study) for study in studies.weak_scalings(runs)]),
        ("Topologies", "The same job over different links. In “set-up” the ranks cut the input, "
         "connect, and open the outputs.",
         [comparison(alike, not i)
          for i, alike in enumerate(studies.comparisons(runs)[:max(most_details, 1)])]),
        ("Predictions", "The job played again with the costs of a probe, beside what it took.",
         predictions(runs)),
        ("Probes", "Messages sent back and forth on one link at a time.",
         [probe_section(probe) for probe in probes]),
        ("Runs", "A phase's times are means over the ranks, with their range. In “set-up” the "
         "ranks cut the input, connect, and open the outputs.",
         [*overview(runs, drawn), *(single_run(run, number, len(runs) == 1)
                                    for number, run in enumerate(runs) if run in drawn)]),
        ("Terms", "", [glossary()] if runs else [])]
    return [section for section in sections if section[2]]


def render(title: str, runs: list[Run], probes: list[Probe], most_details: int) -> str:
    runs = [run for alike in studies.split(runs, studies.algorithm_of)
            for run in studies.in_order(alike)]
    sections = sections_of(runs, probes, most_details)
    menu = [tag("a", name, href=f"#part-{i}") for i, (name, _, _) in enumerate(sections)]
    header = tag("header", tag("p", "mathull"), tag("h1", title),
                 tag("nav", *menu) if len(menu) > 1 else "")
    main = tag("main", tag("p.finding", findings.finding(runs, probes)), caveats(runs), *(
        tag("section", tag("h2", name), tag("p.lead", lead), *parts, id=f"part-{i}")
        for i, (name, lead, parts) in enumerate(sections)))
    style = pathlib.Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    return ('<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
            '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
            f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">\n'
            f"{tag('title', title)}\n<style>\n{style}</style></head>\n"
            f"{tag('body', header, main)}</html>\n")
