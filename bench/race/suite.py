"""Time to the paper's error: its algorithm in PyTorch beside nvwf as tuned."""

import argparse
import dataclasses
import math
from collections.abc import Callable
from functools import partial

from bench.harness import arguments, references
from bench.harness.output import NOTHING, Tree, figure, paragraph, publish, table
from bench.harness.runs import Runs, Unfinished
from bench.harness.solver import hardware
from bench.race import ladder, rates
from bench.race.cases import RACES, TARGETS, Race
from bench.race.ladder import Trial
from bench.race.sides import Sides

SIDES = ("pytorch", "nvwf")


def parse() -> argparse.Namespace:
    parser = arguments.parser("race", __doc__)
    parser.add_argument(
        "--side", action="append", choices=SIDES, help="run only these; finished ones are shown too"
    )
    parser.add_argument(
        "--cap", type=arguments.positive, default=600, metavar="SECONDS", help="a run; default: 600"
    )
    parser.add_argument("--seed", type=int, default=1)
    return parser.parse_args()


def climb(run: Callable[[int], Trial], start: int, goal: float, cap: float) -> Tree:
    trials: list[Trial] = []

    def tried(steps: int) -> Trial:
        trials.append(run(steps))
        return trials[-1]

    found = ladder.search(tried, start, goal, cap)
    return dataclasses.asdict(found) | {
        "reached": found.reaches(goal),
        "trials": [dataclasses.asdict(trial) for trial in trials],
    }


def race_pytorch(race: Race, sides: Sides, cap: float) -> Tree:
    errors = rates.tune(lambda rate: sides.pytorch(race, rate, race.rate_steps).error)
    rate = rates.best_rate(errors)
    short = sides.pytorch(race, rate, race.rate_steps)
    start = short.steps if short.reaches(race.goal) else short.steps_within(cap)
    start = min(start, race.pytorch_start or start)
    return climb(partial(sides.pytorch, race, rate), start, race.goal, cap) | {
        "learning_rate": rate,
        "rates": {str(tried): e if math.isfinite(e) else None for tried, e in errors.items()},
    }


def run_race(race: Race, sides: Sides, runs: Runs, options: argparse.Namespace) -> Tree:
    row: Tree = {"name": race.case.name, "goal": race.goal, "target": TARGETS[race.case.name]}

    def add(key: str, side: str, measure: Callable[[], Tree]) -> None:
        runs.may_start = not options.finished and side in (options.side or SIDES)
        try:
            row[key] = measure()
        except Unfinished:
            pass

    def race_nvwf() -> Tree:
        return climb(partial(sides.tuned, race), race.tuned_start, race.goal, options.cap)

    def time_paper_steps() -> Tree:
        rate = row["pytorch"]["learning_rate"]
        return dataclasses.asdict(sides.paper(race, rate, race.rate_steps))

    add("nvwf", "nvwf", race_nvwf)
    add("pytorch", "pytorch", lambda: race_pytorch(race, sides, options.cap))
    if "pytorch" in row:
        add("paper_steps", "nvwf", time_paper_steps)
    return row | gains(row)


def gains(row: Tree) -> Tree:
    """The whole gain and the stencil's are lower bounds if PyTorch was capped."""
    if not {"pytorch", "paper_steps", "nvwf"} <= row.keys() or not row["nvwf"]["reached"]:
        return {"gain": None, "kernel_gain": None, "stencil_gain": None}
    whole = row["pytorch"]["seconds"] / row["nvwf"]["seconds"]
    peer, ours = (row[side]["seconds"] / row[side]["steps"] for side in ("pytorch", "paper_steps"))
    return {"gain": whole, "kernel_gain": peer / ours, "stencil_gain": whole * ours / peer}


def verdict(row: Tree) -> str:
    if "nvwf" in row and not row["nvwf"]["reached"]:
        return "missed"
    if row["gain"] is None:
        return NOTHING
    if row["gain"] >= row["target"]:
        return "met"
    return "missed" if row["pytorch"]["reached"] else "open: raise --cap"


def cells(row: Tree) -> list[str]:
    def bound(side: str) -> str:
        return "> " if side in row and not row[side]["reached"] else ""

    def time(side: str) -> str:
        if side not in row:
            return NOTHING
        run = row[side]
        return f"{bound(side)}{figure(run['seconds'])} s ({run['steps']:,}; {figure(run['error'])})"

    def times(ratio: float | None, prefix: str = "") -> str:
        return NOTHING if ratio is None else f"{prefix}{figure(ratio)}×"

    return [
        row["name"],
        figure(row["goal"]),
        figure(row.get("pytorch", {}).get("learning_rate")),
        *map(time, SIDES),
        times(row["kernel_gain"]),
        times(row["stencil_gain"], bound("pytorch")),
        times(row["gain"], bound("pytorch")),
        times(row["target"]),
        verdict(row),
    ]


def notes(sides: Sides, options: argparse.Namespace) -> list[str]:
    texts = [
        f"""A time is that of the shortest whole run whose final weights reach the paper's error,
        relative L2 on {references.POINTS:,} fresh points; its steps and error are in brackets. The
        step counts double, so a time is good to a factor of two. Both sides use one thread and
        seed {options.seed}. Times cover set-up and training, without the start of the process, the
        checks of the problem or any measuring of errors. Runs are sized to end within about
        {options.cap} s; ">" marks a bound, where the longest such run missed the error. "Kernels"
        compares the time of a step of the paper's algorithm in PyTorch and in nvwf. "Stencil" is
        the rest of the gain, so it includes the choice of h, the sample counts and the schedule.
        {hardware(sides.solves)}""",
        f"""PyTorch 2.10 runs the paper's algorithm in float32, with the paper's networks, h and
        sample counts, and Adam with linear decay to zero. It samples from tables, skips points of
        zero weight, and is warmed up and given its fastest tile size off the clock. Its rate is
        one of {", ".join(map(str, rates.RATES))} that beats its neighbours in short runs.""",
    ]
    return [paragraph(text) for text in texts]


def main() -> None:
    options = parse()
    races = [RACES[name] for name in arguments.selected(options, list(RACES))]
    runs = Runs(options)
    sides = Sides(runs, options.seed)
    rows = [run_race(race, sides, runs, options) for race in races]
    header = ["Case", "Paper's error", "PyTorch's rate", "PyTorch", "nvwf"]
    header += ["Kernels", "Stencil", "Gain", "Target", "Verdict"]
    publish(options.output, rows, table(header, map(cells, rows)), *notes(sides, options))


if __name__ == "__main__":
    main()
