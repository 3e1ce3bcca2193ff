"""Cost and scale: threads, batch size, memory and start-up."""

import json
import tempfile
import time
from pathlib import Path
from statistics import median

from bench.harness.output import Tree, figure, table
from bench.harness.solver import EXAMPLES, launcher
from bench.kernels.steps import outside_network
from bench.kernels.tools import CORES, java, median_ratio, output_of, verdict

SOLVES = 1000
PLAIN_MALLOC = {"NVWF_BENCH_MALLOC": "plain"}
# The compiler as bin/nvwf sets it for a solve.
AS_LAUNCHED = PLAIN_MALLOC | {"NVWF_JAVA_OPTIONS": "-XX:TieredStopAtLevel=1"}
# With the heap fixed and touched, any growth is native.
FIXED_HEAP = PLAIN_MALLOC | {
    "NVWF_JAVA_OPTIONS": "-Xms64m -Xmx64m -XX:+AlwaysPreTouch -XX:TieredStopAtLevel=1"
}


def turns(work: str, rounds: int, *variants: str, cores: int = 0) -> Tree:
    """A variant is POINTS:STEPS:THREADS[:COPIES]."""
    return dict(java(["Scale", "turns", work, rounds, *variants], AS_LAUNCHED, cores))


def solve(example: str, *settings: str, threads: int = 1) -> Tree:
    """The result.json of a paper's example, with the seconds that the whole command took."""
    with tempfile.TemporaryDirectory() as folder:
        command = [launcher(), "solve", str(EXAMPLES / "paper" / f"{example}.toml")]
        command += ["-o", f"{folder}/out", "--device", "cpu", "--threads", str(threads)]
        command += [f"--set={s}" for s in ("training.estimate=false", *settings)]
        start = time.perf_counter()
        output_of(command)
        seconds = time.perf_counter() - start
        result = json.loads(Path(folder, "out", "result.json").read_text(encoding="utf-8"))
    return dict(result, wall_seconds=seconds)


def measure(rounds: int) -> Tree:
    found = {
        "batch": turns("relu-128", rounds, "8000:20:1", "80000:2:1"),
        "usual_batch": turns("relu-128", 1, "8000:5:1"),
        "large_batch": turns("relu-128", 1, "80000:5:1"),
        "largest": turns("qstep-2048", 1, "60000:1:2"),
        "solves": java(["Scale", "solves", SOLVES], FIXED_HEAP),
        "one_core": turns("relu-128", rounds, "8000:16:1", "8000:16:2", "8000:16:8", cores=1),
        "start_seconds": [solve("sine-relu", "training.steps=1")["wall_seconds"] for _ in range(5)],
        "outside_20d": {
            kind: outside_network(solve(f"sine-gordon-{kind}", "training.steps=1500"))
            for kind in ("tanh", "relu", "step")
        },
    }
    if len(CORES) > 1:
        variants = ("8000:40:1", "8000:80:2", "8000:40:1:2")
        found["threads"] = turns("relu-128", 5 * rounds, *variants, cores=2)
    return found


def report(found: Tree) -> list[str]:
    rows = []

    def add(check: str, measured: str, target: str, met: bool) -> None:
        rows.append([check, measured, f"{target}, {verdict(met)}"])

    if "threads" in found:
        one, two, apart = found["threads"]["ms"]
        gain = median_ratio(one, two)
        measured = f"{gain:.2f}×, where two unrelated solves get {median_ratio(one, apart):.2f}×"
        add("Two threads against one", measured, "1.8×", gain >= 1.8)
    cost = median_ratio(*reversed(found["batch"]["ms"]))
    add("Time at ten times the points", f"{cost:.1f}×", "at most 11×", cost <= 11)
    usual, large = found["usual_batch"]["peak_mb"], found["large_batch"]["peak_mb"]
    memory = f"{usual:.0f} MB, then {large:.0f} MB"
    add("Peak memory at ten times the points", memory, "within 10%", large <= 1.1 * usual)
    peak = found["largest"]["peak_mb"]
    check = "Peak memory, QStep 2048, 60,000 points, two threads"
    add(check, f"{peak:.0f} MB", "1 GB", peak < 1000)
    solves = found["solves"]
    half, end = solves["resident_mb"][4], solves["resident_mb"][-1]
    memory = f"{half:.0f} MB, then {end:.0f} MB"
    check = f"Memory after {SOLVES // 2} and {SOLVES:,} solves"
    add(check, memory, "within 5%", end <= 1.05 * half)
    same, count = solves["same_bits"], solves["concurrent"]
    check = f"Solves with their usual bits when {solves['at_once']} run at once"
    add(check, f"{same} of {count}", "all", same == count)
    alone, *crowded = found["one_core"]["ms"]
    for threads, times in zip((2, 8), crowded, strict=True):
        cost = median_ratio(times, alone)
        check = f"Time with {threads} threads on one core"
        add(check, f"{cost:.2f}×", "at most 1.5×", cost <= 1.5)
    start = median(found["start_seconds"])
    add("`bin/nvwf solve` of one step, start to exit", f"{figure(start)} s", "1 s", start < 1)
    for kind, share in found["outside_20d"].items():
        check = f"Outside the network, `sine-gordon-{kind}` (20-D)"
        add(check, f"{share:.0%}", "15%", share < 0.15)
    return [table(["Check", "Measured", "Target"], rows)]
