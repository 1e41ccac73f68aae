"""Measures the suite's speed and memory, each beside its floor or its target. It passes no judgement."""

import argparse
import json
import os
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from drivers import BUILD, ROOT, TILECHECK, call

VULKAN = ["run", "--backend", "vulkan"]
# Rules whose every case creates a texture and asks for its tiling, so that no cheap skip flatters the rate.
QUERIES = ["--filter", "count.total.*", "--filter", "mip.tiles_min.*"]
ALL_QUERIES = [word for family in ("count", "mip", "query") for word in ("--filter", f"{family}.*")]


@dataclass
class Cost:
    seconds: float
    mebibytes: float  # Of the largest process.


def measure(*command: object, repeats: int = 3) -> Cost:
    costs = []
    with tempfile.NamedTemporaryFile("r") as peak:
        for _ in range(repeats):
            start = time.perf_counter()
            # Started from here, a child's peak would count this interpreter's memory too.
            call("time", "--quiet", "-f", "%M", "-o", peak.name, *command)
            costs.append(Cost(time.perf_counter() - start, int(Path(peak.name).read_text(encoding="ascii")) / 1024))
    return Cost(statistics.median(cost.seconds for cost in costs), max(cost.mebibytes for cost in costs))


def floor(*flags: str, jobs: int = 1) -> float:
    """A bare loop of the same device calls, in as many processes."""
    commands = [[str(BUILD / "tilecheck_replay"), *VULKAN, *flags, "--shard", f"{i + 1}/{jobs}"] for i in range(jobs)]
    replays = [subprocess.Popen(command, stdout=subprocess.PIPE) for command in commands]
    return statistics.mean(float(replay.communicate()[0]) for replay in replays)


def show(name: str, value: str, target: str, beside: str = "") -> None:
    print(f"{name:36}{value:26}{target:18}{beside}", flush=True)


def beside_floor(seconds: float, least: float) -> str:
    return f"{least:.2f} s; ratio {seconds / least:.2f}"


def depths(report: Path, with_full: bool) -> None:
    for depth, target, repeats in [("quick", "2 s", 5), ("default", "15 s", 3), ("full", "300 s", 1)][: 2 + with_full]:
        cost = measure(TILECHECK, *VULKAN, "--depth", depth, "--jobs", 2, "--report", report, repeats=repeats)
        cases = len(json.loads(report.read_bytes())["cases"])
        least = floor("--depth", depth, jobs=2)
        show(f"{depth} depth, {cases} cases", f"{cost.seconds:.2f} s", target, beside_floor(cost.seconds, least))
        if depth == "default":
            show("  memory, 3 x largest process", f"{3 * cost.mebibytes:.0f} MiB", "1024 MiB")


def small_runs(report: Path) -> None:
    cost = measure(TILECHECK, *VULKAN, "--depth", "full", *QUERIES, "--jobs", 1, "--report", report)
    rate = len(json.loads(report.read_bytes())["cases"]) / cost.seconds
    least = floor("--depth", "full", *QUERIES)
    show("queries in one worker", f"{rate:.0f} a second", "20000", beside_floor(cost.seconds, least))
    one = ["--filter", "shape.2d.r8_unorm"]
    cost = measure(TILECHECK, *VULKAN, *one, repeats=9)
    least = statistics.median(floor(*one) for _ in range(9))
    show("one case", f"{cost.seconds:.3f} s", "floor + 0.1 s", f"{least:.3f} s")
    cost = measure(TILECHECK, "run", "--backend", "emulator", "--jobs", 2)
    show("default depth on the emulator", f"{cost.seconds:.2f} s", "5 s")


def share_outside_driver(folder: Path) -> None:
    samples = folder / "samples"
    samples.touch()
    before = os.times()
    call(BUILD / "tilecheck_sampled", *VULKAN, "--jobs", 2, env={"TILECHECK_SAMPLES": str(samples)})
    after = os.times()
    total = after.children_user + after.children_system - before.children_user - before.children_system
    outside = samples.stat().st_size / 1000
    show("CPU time outside the driver", f"{100 * outside / total:.0f}%", "25%", f"{outside:.1f} s of {total:.1f} s")


def scaling(folder: Path) -> None:
    costs: dict[str, list[Cost]] = {"run": [], "baseline gate": [], "merge": [], "diff": []}
    counts = []
    for depth in ("default", "full"):
        run = [TILECHECK, "run", "--backend", "emulator", "--depth", depth, *ALL_QUERIES]
        whole, known, merged = (folder / f"{depth}-{name}.json" for name in ("whole", "known", "merged"))
        shards = [folder / f"{depth}-{i}.json" for i in (1, 2)]
        costs["run"].append(measure(*run, "--report", whole))
        call(TILECHECK, "baseline", whole, "-o", known)
        costs["baseline gate"].append(measure(*run, "--baseline", known))
        for i, shard in enumerate(shards):
            call(*run, "--shard", f"{i + 1}/2", "--report", shard)
        costs["merge"].append(measure(TILECHECK, "merge", *shards, "-o", merged))
        costs["diff"].append(measure(TILECHECK, "diff", whole, merged))
        counts.append(len(json.loads(whole.read_bytes())["cases"]))
    to_ten = 10 * counts[0] / counts[1]
    for name, (few, many) in costs.items():
        value = f"time {many.seconds / few.seconds * to_ten:.1f}, memory {many.mebibytes / few.mebibytes * to_ten:.1f}"
        show(f"ten times the cases: {name}", value, "12", f"from {counts[0]} and {counts[1]} cases")


def cold_build(folder: Path) -> None:
    start = time.perf_counter()
    subprocess.run(["cmake", "-S", ROOT, "-B", folder, "-G", "Ninja"], check=True, capture_output=True)
    subprocess.run(["cmake", "--build", folder, "--parallel", "2"], check=True, capture_output=True)
    show("cold build", f"{time.perf_counter() - start:.0f} s", "180 s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--short", action="store_true", help="leave out the full depth and the cold build")
    short = parser.parse_args().short
    device = call(TILECHECK, "devices", "--backend", "vulkan").stdout.splitlines()[1].split(maxsplit=1)[1]
    print(f"{device}, on {os.cpu_count()} cores")
    show("measure", "value", "target", "floor")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        depths(folder / "report.json", not short)
        small_runs(folder / "report.json")
        share_outside_driver(folder)
        scaling(folder)
        if not short:
            cold_build(folder / "build")


if __name__ == "__main__":
    main()
