"""Sweep throughput, a long sweep's memory, and the speed-up of MPI ranks."""

import json
import math
import os
import statistics
import struct
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
NVWF = os.environ.get("NVWF", str(ROOT / "bin/nvwf"))
CORES = len(os.sched_getaffinity(0))
RANK_CENTRES = 32_000  # In all the steps of a timed run.
ROUNDS = 5

# Assumed, not measured: latency in seconds and bandwidth in bytes a second.
NETWORKS = {"InfiniBand": (2e-6, 10e9), "Ethernet": (30e-6, 1e9)}


def sweep(work: Path, name: str, runs: int, steps: int, threads: int) -> list[str]:
    file = work / f"{name}.toml"
    file.write_text(
        f"problems = [{json.dumps(str(ROOT / 'examples/paper/disk-relu.toml'))}]\n"
        f"seeds = {runs}\nthreads = 1\n[set]\nnetwork.widths = [64, 64]\n"
        f"method = {{centers = 100, pairs = 4}}\ntraining = {{steps = {steps}, estimate = false}}\n"
    )
    return [NVWF, "sweep", str(file), "-o", str(work / name), "--threads", str(threads)]


def timed(command: list[str]) -> float:
    start = time.monotonic()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    return time.monotonic() - start


def throughput(work: Path) -> None:
    """The ideal is every core solving as fast as one does while the others idle."""
    each, steps = 30, 1000
    shares = []
    for turn in range(ROUNDS):
        alone = timed(sweep(work, f"alone-{turn}", each, steps, 1))
        packed = timed(sweep(work, f"packed-{turn}", each * CORES, steps, CORES))
        shares.append(alone / packed)
        print(f"{each} solves on one core: {alone:.1f} s; {each * CORES} on all: {packed:.1f} s")
    print(f"{statistics.median(shares):.0%} of ideal, from {min(shares):.0%} to {max(shares):.0%}")


def memory(work: Path) -> None:
    command = sweep(work, "long", 1000, 10, CORES)
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        assert process.stderr is not None
        for line in process.stderr:
            for runs in (100, 250, 500, 750, 990):
                if line.startswith(f"[{runs}/"):
                    pages = int(Path(f"/proc/{process.pid}/statm").read_text().split()[1])
                    megabytes = pages * os.sysconf("SC_PAGE_SIZE") / 1e6
                    print(f"resident after {runs} solves: {megabytes:.0f} MB")
    assert process.returncode == 0


def solve(out: Path, steps: int) -> list[str]:
    problem = str(ROOT / "examples/paper/sine-gordon-tanh.toml")
    settings = ["--set", f"training.steps={steps}", "--set", "training.estimate=false"]
    return [NVWF, "solve", problem, "-o", str(out), "--force", "--threads", "1", *settings]


def start(out: Path, centres: int, launcher: list[str]) -> "subprocess.Popen[bytes]":
    command = [*launcher, *solve(out, RANK_CENTRES // centres), f"--set=method.centers={centres}"]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def step_seconds(out: Path, process: "subprocess.Popen[bytes]") -> float:
    """The mean time of a step, which leaves out start-up and the reference's evaluation."""
    assert process.wait() == 0
    result = json.loads((out / "result.json").read_text(encoding="utf-8"))
    return float(result["timings"]["training"] / result["steps"])


def mpirun(ranks: int) -> list[str]:
    launcher = ["mpirun", "--host", f"localhost:{ranks}", "-n", str(ranks)]
    launcher += ["--bind-to", "hwthread", "--use-hwthread-cpus"]
    return launcher + (["--allow-run-as-root"] if os.geteuid() == 0 else [])


def rank_trial(work: Path, centres: int) -> list[float]:
    """A step on one rank, on two, and in the slower of two unrelated solves at once."""
    first, second = work / "first", work / "second"
    times = [step_seconds(first, start(first, centres, mpirun(ranks))) for ranks in (1, 2)]
    both = [(out, start(out, centres, [])) for out in (first, second)]
    return [*times, max(step_seconds(out, process) for out, process in both)]


def mpi(work: Path) -> None:
    for centres in (25, 400):  # The file's, and the paper's.
        trials = [rank_trial(work, centres) for _ in range(ROUNDS)]
        one, two, _ = (statistics.median(times) for times in zip(*trials))
        gains = sorted(alone / ranks for alone, ranks, _ in trials)
        limit = statistics.median(2 * alone / apart for alone, _, apart in trials)
        print(
            f"{centres} centres: {one * 1e3:.2f} ms on one rank, {two * 1e3:.2f} ms on two; "
            f"{statistics.median(gains):.2f}x, from {gains[0]:.2f}x to {gains[-1]:.2f}x; "
            f"the slower of two unrelated solves allows {limit:.2f}x"
        )


def step_work(out: Path, centres: int, steps: int) -> float:
    """The CPU time of a step, from the difference between a long and a short run."""
    spent = []
    for count in (200, 200 + steps):
        before = os.times().children_user
        timed([*solve(out, count), "--set", f"method.centers={centres}"])
        spent.append(os.times().children_user - before)
    return (spent[1] - spent[0]) / steps


def parameters(model: Path) -> int:
    data = model.read_bytes()
    header = json.loads(data[8 : 8 + struct.unpack("<Q", data[:8])[0]])
    return sum(math.prod(header[name]["shape"]) for name in header if name.startswith("layers."))


def model(work: Path) -> None:
    out = work / "model"
    one, many = step_work(out, 1, 10_000), step_work(out, 25, 1500)
    centre = (many - one) / 24
    fixed = one - centre
    message = 4 * parameters(out / "model.safetensors")
    print(f"a step: {fixed * 1e3:.3f} ms + {centre * 1e3:.3f} ms a centre; {message} bytes summed")
    print("modelled speed-up on 2, 4, 16 and 64 nodes:")
    for centres in (25, 1600):
        for name, (latency, bandwidth) in NETWORKS.items():
            times = [
                fixed
                + math.ceil(centres / nodes) * centre
                + 3 * math.log2(nodes) * latency
                + 2 * message / bandwidth
                for nodes in (2, 4, 16, 64)
            ]
            gains = [f"{(fixed + centres * centre) / step:.1f}" for step in times]
            print(f"  {centres} centres, {name}:", *gains)


if __name__ == "__main__":
    PARTS = {"sweep": throughput, "memory": memory, "mpi": mpi, "model": model}
    if not set(sys.argv[1:]) <= set(PARTS):
        sys.exit("usage: bench/hpc/run [sweep] [memory] [mpi] [model]")
    subprocess.run([NVWF, "--version"], check=True)  # Any build happens before the timing.
    for part in sys.argv[1:] or PARTS:
        with tempfile.TemporaryDirectory() as folder:
            PARTS[part](Path(folder))
