"""The settings of each side in each race."""

from dataclasses import dataclass

from bench.harness.solver import read_problem
from bench.paper.cases import CASES as PAPER_CASES
from bench.paper.cases import Case

Settings = dict[str, object]


@dataclass(frozen=True)
class Race:
    case: Case
    # The paper's N_x and N_y. Its h is 0.2 in every race.
    centers: int
    pairs: int
    # The length of the runs that choose PyTorch's learning rate.
    rate_steps: int
    # The rungs at which the sides start their search. Without one, PyTorch starts at the cap.
    pytorch_start: int | None
    tuned_start: int
    # What the tuned side changes in the example's file, beside the number of steps.
    tuned: Settings

    @property
    def goal(self) -> float:
        assert self.case.paper_error is not None
        return self.case.paper_error

    def paper_settings(self, rate: float) -> Settings:
        """The paper's algorithm, whatever the example's file has been tuned to.

        The paper gives no N_f and no slope of the surrogate.
        """
        network = read_problem(self.case.file)["network"]
        settings: Settings = {
            "network.kind": network["kind"],
            "network.widths": network["widths"],
            "network.input_gain": 2,
            "method.stencil": "paper",
            "method.variance_weight": 1,
            "method.h": 0.2,
            "method.h_ratio": 1,
            "method.centers": self.centers,
            "method.pairs": self.pairs,
            "method.source_samples": 100,
            "training.optimizer": "adam",
            "training.learning_rate": rate,
        }
        if "linear_units" in network:
            settings["network.linear_units"] = network["linear_units"]
            settings["network.surrogate_slope"] = 8 if self.case.kind == "qstep" else 4
        if self.case.example == "square":
            settings["method.boundary_samples"] = 5000
        return settings


def small(centers: int, pairs: int, **method: object) -> Settings:
    """Steps of a few hundred points, which reach a loose error soonest."""
    counts = {"centers": centers, "pairs": pairs, "source_samples": 2 * pairs}
    return {f"method.{key}": value for key, value in (counts | method).items()}


TUNED: dict[str, Settings] = {
    "disk-tanh": small(32, 2),
    "disk-relu": small(32, 2, h=0.2) | {"training.learning_rate": 0.02},
    "disk-step": small(64, 2),
    "disk-qstep": small(64, 4),
    "square-relu": small(16, 16, h=0.15, boundary_samples=256),
    "dirac-relu": {},
}

RACES = {
    name: Race(PAPER_CASES[name], centers, pairs, rate_steps, pytorch, tuned, TUNED[name])
    for name, centers, pairs, rate_steps, pytorch, tuned in [
        ("disk-tanh", 20, 100, 800, 800, 100),
        ("disk-relu", 20, 100, 800, None, 200),
        ("disk-step", 100, 20, 800, None, 400),
        ("disk-qstep", 40, 100, 100, 100, 200),
        ("square-relu", 30, 100, 800, None, 400),
        ("dirac-relu", 25, 200, 800, None, 1600),
    ]
}

# How many times sooner than PyTorch the tuned side must reach the paper's error.
TARGETS = {name: 100 if name in ("disk-tanh", "disk-relu") else 10 for name in RACES}
