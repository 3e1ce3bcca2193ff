"""One run of each of the three sides."""

import json
import math
import subprocess
from pathlib import Path

from bench.harness.output import ROOT, Tree, figure, log
from bench.harness.runs import Runs
from bench.harness.solver import Solver, overrides
from bench.race.cases import Race, Settings
from bench.race.ladder import Trial

PEER = ROOT / "bench" / "peer"


class Sides:
    def __init__(self, runs: Runs, seed: int) -> None:
        self._runs = runs
        self._seed = seed
        self.solves: list[Tree] = []

    def tuned(self, race: Race, steps: int) -> Trial:
        return self._nvwf(race, "tuned", race.tuned, steps)

    def paper(self, race: Race, rate: float, steps: int) -> Trial:
        return self._nvwf(race, "paper", race.paper_settings(rate), steps)

    def pytorch(self, race: Race, rate: float, steps: int) -> Trial:
        name = f"{race.case.name}-pytorch-{steps}"
        settings = race.paper_settings(rate) | self._length(steps) | {"problem": race.case.example}
        words = [f"{key}={value}" for key, value in settings.items()]

        def train(_: Path) -> Tree:
            command = [str(PEER / "java"), "PaperMethod", *words]
            printed = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
            run: Tree = json.loads(printed.splitlines()[-1])
            run["error"] = run["error"] if math.isfinite(run["error"]) else None
            log(f"{name}, rate {rate}: error {figure(run['error'])}, {figure(run['seconds'])} s")
            return run

        run = self._runs.get(name, words, train)
        return Trial(steps, run["seconds"], run["error"])

    def _length(self, steps: int) -> Settings:
        return {"training.steps": steps, "training.seed": self._seed}

    def _nvwf(self, race: Race, side: str, settings: Settings, steps: int) -> Trial:
        name = f"{race.case.name}-{side}-{steps}"
        words = overrides(settings | self._length(steps) | {"training.estimate": False})
        run = Solver(self._runs, threads=1).solve(name, race.case.file, words)
        if "failure" in run:
            raise SystemExit(f"{name}: {run['failure']}")
        self.solves.append(run)
        seconds = run["timings"]["setup"] + run["timings"]["training"]
        # A run that diverged ended early, and is charged for the steps that it was given.
        return Trial(steps, seconds * steps / run["steps"], run["relative_l2_error"])
