"""Measures the suite's speed and memory, each beside its floor or its target. It passes no judgement."""

import argparse
import json
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from drivers import BUILD, FAULTY, ROOT, TILECHECK, call, lavapipe_baseline, layer

VULKAN = ["run", "--backend", "vulkan"]
# Rules whose every case creates a texture and asks for its tiling, so that no cheap skip flatters the rate.
QUERIES = ["--depth", "full", "--filter", "count.total.*", "--filter", "mip.tiles_min.*"]
ALL_QUERIES = [word for family in ("count", "mip", "query") for word in ("--filter", f"{family}.*")]
MANY_FAILURES = ["run", "--backend", "faulty", "--device", "packed_entries_start_at_0", *ALL_QUERIES]


@dataclass
class Cost:
    seconds: float
    cpu_seconds: float  # Of all processes.
    mebibytes: float = 0  # Of the largest process.

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, CPU {self.cpu_seconds:.2f} s"


def median(costs: list[Cost]) -> Cost:
    return Cost(
        statistics.median(cost.seconds for cost in costs),
        statistics.median(cost.cpu_seconds for cost in costs),
        max(cost.mebibytes for cost in costs),
    )


def measure(*command: object, repeats: int = 3, env: dict[str, str] | None = None) -> Cost:
    costs = []
    with tempfile.NamedTemporaryFile("r") as usage:
        for _ in range(repeats):
            start = time.perf_counter()
            # Started from here, a child's peak would count this interpreter's memory too.
            run = call("time", "--quiet", "-f", "%U %S %M", "-o", usage.name, *command, env=env)
            seconds = time.perf_counter() - start
            if run.exit_code not in (0, 1):
                raise SystemExit(f"{' '.join(map(str, command))} failed: {run.stderr or run.stdout}")
            user, system, kibibytes = map(float, Path(usage.name).read_text(encoding="ascii").split())
            costs.append(Cost(seconds, user + system, kibibytes / 1024))
    return median(costs)


def floor(*flags: str, jobs: int = 1, repeats: int = 1) -> Cost:
    """A bare loop of the same device calls, in as many processes."""
    replay = [str(BUILD / "tilecheck_replay"), *VULKAN, *flags, "--baseline", str(lavapipe_baseline())]
    costs = []
    for _ in range(repeats):
        commands = [[*replay, "--shard", f"{i + 1}/{jobs}"] for i in range(jobs)]
        shards = [subprocess.Popen(command, stdout=subprocess.PIPE) for command in commands]
        outputs = [shard.communicate()[0] for shard in shards]
        if any(shard.returncode != 0 for shard in shards):
            raise SystemExit("the replay crashed: the baseline must allow `crash` where a case corrupts its process")
        each = [Cost(*map(float, output.split())) for output in outputs]
        costs.append(Cost(statistics.mean(cost.seconds for cost in each), sum(cost.cpu_seconds for cost in each)))
    return median(costs)


def peaks_in_tree(pid: int) -> int:
    """The sum, in KiB, of the peak resident sizes of a process and its children."""
    total = 0
    with suppress(OSError):  # It has ended.
        lines = Path(f"/proc/{pid}/status").read_text(encoding="utf-8").splitlines()
        total += sum(int(line.split()[1]) for line in lines if line.startswith("VmHWM:"))
        for children in Path(f"/proc/{pid}/task").glob("*/children"):
            total += sum(peaks_in_tree(int(child)) for child in children.read_text(encoding="ascii").split())
    return total


def total_mebibytes(*command: object) -> float:
    most = 0
    with subprocess.Popen([str(word) for word in command], stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            most = max(most, peaks_in_tree(process.pid))
            time.sleep(0.01)
    return most / 1024


def show(name: str, value: object, target: str, beside: str = "") -> None:
    print(f"{name:40}{value!s:26}{target:16}{beside}", flush=True)


def show_ratio(name: str, cost: Cost, base: Cost, target: str) -> None:
    ratios = f"{cost.seconds / base.seconds:.2f}, CPU {cost.cpu_seconds / base.cpu_seconds:.2f}"
    show(name, ratios, target, f"against {base}")


def counts(report: Path) -> tuple[int, int]:
    """Cases, and failures."""
    summary = json.loads(report.read_bytes())["summary"]
    return sum(summary.values()), summary["fail"] + summary["crash"]


def run_depth(report: Path, depth: str, target: str, repeats: int) -> Cost:
    cost = measure(TILECHECK, *VULKAN, "--depth", depth, "--jobs", 2, "--report", report, repeats=repeats)
    show(f"{depth} depth", cost, target, "{} cases, {} failures".format(*counts(report)))
    return cost


def quick(folder: Path) -> None:
    run_depth(folder / "report.json", "quick", "1.7 s", 5)


def default(folder: Path) -> None:
    run = [TILECHECK, *VULKAN, "--jobs", 2, "--report", folder / "report.json"]
    memory = total_mebibytes(*run)  # First, since it warms the driver's shader cache.
    cost = run_depth(folder / "report.json", "default", "10 s", 3)
    show("  memory of all processes", f"{memory:.0f} MiB", "400 MiB")
    show_ratio("  times a bare replay", cost, floor(jobs=2), "1.3")
    show("  with the shipped baseline", measure(*run, "--baseline", lavapipe_baseline(), repeats=1), "")


def full(folder: Path) -> None:
    run_depth(folder / "report.json", "full", "300 s", 1)


def failing(folder: Path) -> None:
    run = [TILECHECK, *VULKAN, "--jobs", 2, "--report", folder / "report.json"]
    sound, wrong = (measure(*run, env=layer(traits).env, repeats=1) for traits in ("", "rebind_ignored"))
    show("a driver that ignores rebinds", wrong, "", "{} cases, {} failures".format(*counts(folder / "report.json")))
    show_ratio("  times a sound one", wrong, sound, "")


def small(folder: Path) -> None:
    cost = measure(TILECHECK, *VULKAN, *QUERIES, "--jobs", 1, "--report", folder / "report.json")
    cases = counts(folder / "report.json")[0]
    show("queries in one worker", f"{cases / cost.seconds:.0f} a second", "60000", f"{cases} in {cost}")
    one = ["--filter", "shape.2d.r8_unorm"]
    seconds = measure(TILECHECK, *VULKAN, *one, repeats=9).seconds
    show("one case", f"{seconds:.3f} s", "floor + 0.1 s", f"floor {floor(*one, repeats=9).seconds:.3f} s")
    show("default depth on the emulator", measure(TILECHECK, "run", "--backend", "emulator", "--jobs", 2), "5 s")


def outside(folder: Path) -> None:
    samples = folder / "samples"
    samples.touch()
    env = {"TILECHECK_SAMPLES": str(samples)}
    cost = measure(BUILD / "tilecheck_sampled", *VULKAN, "--jobs", 2, env=env, repeats=1)
    seconds = samples.stat().st_size / 1000
    show("CPU time outside the driver", f"{seconds / cost.cpu_seconds:.0%}", "25%", f"{seconds:.1f} s")


def costs_at(folder: Path, depth: str, repeats: int) -> dict[str, Cost]:
    run = [FAULTY, *MANY_FAILURES, "--depth", depth, "--jobs", 2]
    whole, merged = folder / f"{depth}.json", folder / "merged.json"
    shards = [folder / f"shard-{i}.json" for i in (1, 2)]
    for i, shard in enumerate(shards):
        call(*run, "--shard", f"{i + 1}/2", "--report", shard)
    costs = {"run": measure(*run, "--report", whole, repeats=repeats)}
    costs["findings"] = measure(BUILD / "tilecheck_findings", whole, repeats=1)
    alone = statistics.median(float(call(BUILD / "tilecheck_findings", whole).stdout) for _ in range(repeats))
    costs["findings"].seconds = costs["findings"].cpu_seconds = alone
    costs["merge"] = measure(TILECHECK, "merge", *shards, "-o", merged, repeats=repeats)
    costs["compare"] = measure(TILECHECK, "compare", whole, merged, "--html", folder / "page.html", repeats=repeats)
    costs["diff"] = measure(TILECHECK, "diff", whole, merged, repeats=repeats)
    known = folder / f"{depth}-known.json"
    costs["baseline"] = measure(TILECHECK, "baseline", whole, "-o", known, repeats=1)
    costs["gate"] = measure(*run, "--baseline", known, repeats=repeats)
    return costs


def scaling(folder: Path) -> None:
    few, many = costs_at(folder, "default", 3), costs_at(folder, "full", 1)
    (cases, failures), (more_cases, more_failures) = counts(folder / "default.json"), counts(folder / "full.json")
    show("ten times the cases", "", "", f"{cases} and {more_cases} cases, {failures} and {more_failures} failures")
    to_ten = 10 * cases / more_cases
    for name, cost in few.items():
        slower, larger = many[name].seconds / cost.seconds, many[name].mebibytes / cost.mebibytes
        value = f"time {slower * to_ten:.1f}, memory {larger * to_ten:.1f}"
        show(f"  {name}", value, "12", f"from {cost}, and {many[name]}")


def build(folder: Path) -> None:
    start = time.perf_counter()
    subprocess.run(["cmake", "-S", ROOT, "-B", folder, "-G", "Ninja"], check=True, capture_output=True)
    subprocess.run(["cmake", "--build", folder, "--parallel", "2"], check=True, capture_output=True)
    show("cold build", f"{time.perf_counter() - start:.0f} s", "120 s")


SECTIONS: dict[str, Callable[[Path], None]] = {
    section.__name__: section for section in (default, quick, failing, small, outside, scaling, full, build)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS), help="run these sections")
    parser.add_argument("--short", action="store_true", help="leave out the cold build")
    arguments = parser.parse_args()
    device = call(TILECHECK, "devices", "--backend", "vulkan").stdout.splitlines()[1].split(maxsplit=1)[1]
    print(f"{device}, on {os.cpu_count()} cores")
    show("measure", "value", "target")
    for name in arguments.only:
        if name != "build" or not arguments.short:
            with tempfile.TemporaryDirectory() as folder:
                SECTIONS[name](Path(folder))


if __name__ == "__main__":
    main()
