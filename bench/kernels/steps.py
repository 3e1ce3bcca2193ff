"""Whole steps and inference through the public API, beside PyTorch."""

from statistics import median

from bench.harness.output import NOTHING, Tree, figure, table
from bench.kernels.tools import against, java, median_ratio

WORK = {
    "relu-128": ("ReLU 128×128, 8,000 points", 2.0),
    "tanh-128": ("Tanh 128×128, 8,000 points", 2.2),
    "step-128": ("Step 128×128 + 4, 8,000 points", 3.5),
    "qstep-256": ("QStep 256×256 + 4, 16,000 points", 25.0),
    "qstep-256-grid": ("The same with a grid", 25.0),
    "qstep-2048": ("QStep 2048×2048 + 4, 6,000 points", 25.0),
    "inference": ("QStep 2048×2048 + 4, inference at 6,000 points", 20.0),
}

# What QStep's steps must reach on the AVX2 path instead.
AVX2_TARGET = 15.0


def outside_network(result: Tree) -> float | None:
    """The share of the training time that the network, its update included, did not take."""
    timings = result["timings"]
    return 1 - timings["network"] / timings["training"] if "network" in timings else None


def measure(device: str, rounds: int) -> Tree:
    lines = {line.pop("name"): line for line in java(["Steps", device, rounds], cores=1)}
    provenance = lines["relu-128"]["result"]["provenance"]
    for line in lines.values():
        line["ratio"] = median_ratio(line["peer_ms"], line["ms"])
        line["outside"] = outside_network(line.pop("result")) if "result" in line else None
    return {"provenance": provenance, "lines": lines}


def report(found: Tree, kernels: Tree) -> list[str]:
    """`kernels` gives each line's error, which for a step is that of the gradient."""
    made = found["provenance"]
    rows = []
    for name, (title, target) in WORK.items():
        line = found["lines"][name]
        if name.startswith("qstep") and made["cpu_path"] == "avx2":
            target = AVX2_TARGET
        checked = "inference/qstep-2048" if name == "inference" else f"mixed/{name}"
        rows.append(
            [
                title,
                figure(median(line["ms"]), 3),
                figure(median(line["peer_ms"]), 3),
                f"{figure(line['ratio'], 3)}×",
                against(line["ratio"], target),
                NOTHING if line["outside"] is None else f"{line['outside']:.0%}",
                figure(kernels.get(f"{checked}/{made['cpu_path']}", {}).get("error"), 1),
            ]
        )
    header = ["Work", "nvwf, ms", "PyTorch, ms", "Ratio", "Target", "Outside the network", "Error"]
    return [f"On {made['cpu']} ({made['cpu_path']}), device {made['device']}.", table(header, rows)]
