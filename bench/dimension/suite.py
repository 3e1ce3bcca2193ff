"""Solves problems in high dimension on default settings, and checks both errors and estimates."""

from dataclasses import dataclass
from pathlib import Path

from bench.harness import arguments, verdicts
from bench.harness.output import Tree, figure, paragraph, publish, table
from bench.harness.runs import Runs, each
from bench.harness.solver import EXAMPLES, Solver, hardware, overrides, read_problem

ESTIMATE_FACTOR = 3
LIMIT_SECONDS = 300
# The keys of the error and of its estimate: by volume, and in the interior.
MEASURES = (
    ("relative_l2_error", "estimated_error"),
    ("relative_interior_error", "estimated_interior_error"),
)


@dataclass(frozen=True)
class Case:
    example: str
    targets: tuple[float, float] = (2e-2, 1e-2)
    # In place of the example's own.
    dimension: int | None = None

    @property
    def file(self) -> Path:
        return EXAMPLES / f"{self.example}.toml"


CASES = {
    "bump": Case("high-dimension/bump"),
    "logarithm": Case("high-dimension/logarithm"),
    "cosines": Case("high-dimension/cosines"),
    "pairs": Case("high-dimension/pairs"),
    "ridge": Case("high-dimension/ridge"),
    "ridge-10000": Case("high-dimension/ridge", dimension=10_000),
    "committor": Case("committor"),
    "exit-time": Case("exit-time"),
    "sine-gordon-20": Case("sine-gordon-20", (5e-4, 5e-4)),
    "sine-gordon-100": Case("sine-gordon-100", (3.9e-3, 3.9e-3)),
}


def missed(case: Case, run: Tree) -> list[str]:
    found = verdicts.failure(run)
    if found:
        return found
    for (error_key, estimate_key), target in zip(MEASURES, case.targets):
        error, estimate = run.get(error_key), run.get(estimate_key)
        found += verdicts.error_missed(error, target)
        if error is None or estimate is None:
            found.append("estimate")
        elif max(error, estimate) > ESTIMATE_FACTOR * min(error, estimate) + verdicts.ROUNDING:
            found.append("estimate")
    return sorted(set(found)) + verdicts.time_missed(run, LIMIT_SECONDS)


def cells(row: Tree) -> list[str]:
    run = row["run"]
    numbers = [run.get(key) for keys in MEASURES for key in keys]
    numbers += [run.get("wall_seconds"), run.get("cpu_seconds")]
    verdict = verdicts.verdict(row["missed"])
    return [row["name"], f"{row['dimension']:,}", *map(figure, numbers), verdict]


def main() -> None:
    parser = arguments.parser("dimension", __doc__)
    arguments.add_solve_options(parser)
    options = parser.parse_args()
    names = arguments.selected(options, list(CASES))
    solver = Solver(Runs(options), arguments.threads(options), options.device)

    def solve(name: str) -> Tree:
        case = CASES[name]
        dimension = case.dimension or read_problem(case.file)["domain"]["dimension"]
        settings = overrides({"domain.dimension": dimension}) + options.set
        run = solver.solve(name, case.file, settings)
        return {"name": name, "dimension": dimension, "run": run, "missed": missed(case, run)}

    rows = each(solve, names, options.jobs)
    header = ["Case", "Dimension", "By volume", "Estimate", "Interior", "Estimate", "Seconds"]
    note = f"""Errors are relative L2 on fresh points, and each must be within a factor of
        {ESTIMATE_FACTOR} of its estimate. "Seconds" is the whole `nvwf solve` command.
        {hardware([row["run"] for row in rows])}"""
    results = table([*header, "CPU seconds", "Verdict"], map(cells, rows))
    publish(options.output, rows, results, paragraph(note))
    if options.check:
        verdicts.check(rows, len(names))


if __name__ == "__main__":
    main()
