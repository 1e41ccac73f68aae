"""The built programs, and the drivers that the tests run them on."""

import json
import os
import re
import subprocess
import tempfile
from dataclasses import dataclass, field
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("TILECHECK_BUILD", ROOT / "build"))
TILECHECK = BUILD / "tilecheck"
FAULTY = BUILD / "tilecheck_faulty"
FAKE_RUNTIME = BUILD / "tests/libtilecheck_d3d12_runtime.so"
BASELINES = ROOT / "expectations/baselines"
FAILURES = ("fail", "crash", "timeout")

# What the layer can present that is legal. A name that it does not know does nothing.
LEGAL_LAYERS = [
    "tails",
    "single_tail,metadata,sparse_queue",
    "aligned_tails,sparse_queue,many_queues,late_queues,far_tail_offsets",
    "tails,may_align_tails,64k_buffer_blocks,three_memory_types",
    "tails,padded_tails,metadata,split_aspects,many_queues,coarse_copy_queue",
    "tails,custom_shapes,128k_buffer_blocks",
    "tails,reversed_regions,memory_types,msaa,no_residency_status",
    "single_tail,no_aliasing,no_3d,no_buffers,no_residency_status",
    "tails,partial_edges,custom_3d_shapes",
    "one_block_tails,far_tail_offsets",
    "tails,strict",
]

# Defects of lavapipe 25.0 in cases that it skips by itself, since only the layer offers what they need.
ONLY_THROUGH_THE_LAYER = [
    {"cases": ["buffer.status.typed.*.descriptor_heap"], "status": "crash", "reason": "A texel buffer has no status."},
    {"cases": ["shader.value.sample*_clamp.cube_array.*"], "status": "fail", "reason": "A cube array is one row."},
]


@dataclass
class Run:
    exit_code: int
    stdout: str
    stderr: str
    report: Any

    @property
    def complaints(self) -> str:
        """Standard error, without the lines of progress that a slow machine adds."""
        return re.sub(r"(?m)^\d+ of \d+ cases, \d+ failed\n", "", self.stderr)

    def with_status(self, *statuses: str) -> list[Any]:
        return [case for case in self.report["cases"] if case["status"] in statuses]

    def new_failures(self) -> list[Any]:
        return [case for case in self.with_status(*FAILURES) if case.get("baseline") != "known"]

    def case(self, case_id: str) -> Any:
        return next(case for case in self.report["cases"] if case["id"] == case_id)


def call(*command: object, env: dict[str, str] | None = None, cwd: Path | None = None) -> Run:
    done = subprocess.run(
        [str(word) for word in command], env={**os.environ, **(env or {})}, cwd=cwd, capture_output=True, check=False
    )
    return Run(done.returncode, done.stdout.decode(), done.stderr.decode(), None)


@dataclass
class Driver:
    program: Path
    flags: list[str]
    env: dict[str, str] = field(default_factory=dict)

    def call(self, command: str, *flags: object) -> Run:
        return call(self.program, command, *self.flags, *flags, env=self.env)

    def run(self, *flags: object, report: Path | None = None) -> Run:
        with tempfile.TemporaryDirectory() as folder:
            path = report or Path(folder, "report.json")
            run = self.call("run", "--report", path, *flags)
            run.report = json.loads(path.read_bytes()) if path.exists() else None
        return run


def emulator(device: str = "reference") -> Driver:
    return Driver(TILECHECK, ["--backend", "emulator", "--device", device])


def faulty(name: str, **env: str) -> Driver:
    return Driver(FAULTY, ["--backend", "faulty", "--device", name], env)


def fake_d3d12(device: str, **env: str) -> Driver:
    flags = ["--backend", "d3d12", "--d3d12-library", str(FAKE_RUNTIME)]
    return Driver(TILECHECK, flags, {"TILECHECK_FAKE_DEVICE": device, **env})


def lavapipe() -> Driver:
    """The one that VK_DRIVER_FILES names, as the scripts set it."""
    return Driver(TILECHECK, ["--backend", "vulkan", "--device", "lavapipe"])


@cache
def lavapipe_baseline() -> Path:
    listing = call(TILECHECK, "devices", "--backend", "vulkan").stdout
    return BASELINES / ("lavapipe-25.0.json" if "Mesa 25.0." in listing else "lavapipe-26.2.json")


def ids_of(patterns: list[str]) -> list[str]:
    """What the lines of a baseline's coverage stand for."""
    choices = ([part.split(",") for part in re.split("[{}]", pattern)] for pattern in patterns)
    return ["".join(parts) for each in choices for parts in product(*each)]


@cache
def layer_baseline() -> Path:
    """lavapipe's known failures of data. The layer mends its wrong answers, so a failure among those is new."""
    baseline = json.loads(lavapipe_baseline().read_bytes())
    mended = re.compile(r"(shape|fmt|count|bind\.whole\.samples|bind\.external)\.|.*\.nv12")
    for entry in baseline["known"]:
        entry["cases"] = [case for case in entry["cases"] if not mended.match(case)]
    baseline["known"] = [entry for entry in baseline["known"] if entry["cases"]]
    if lavapipe_baseline().name == "lavapipe-25.0.json":
        baseline["known"] += ONLY_THROUGH_THE_LAYER
    path = BUILD / "tests/layer/baseline.json"
    # Replaced whole, since another test process may be reading it.
    draft = path.with_suffix(f".{os.getpid()}")
    draft.write_text(json.dumps(baseline), encoding="utf-8")
    return draft.replace(path)


def layer(traits: str, validate: bool = False) -> Driver:
    """Validation must sit above the layer, to judge the suite by what the layer presents."""
    above = ["VK_LAYER_KHRONOS_validation"] if validate else []
    env = {
        "TILECHECK_LAYER": traits,
        "VK_LAYER_PATH": f"/usr/share/vulkan/explicit_layer.d:{BUILD / 'tests/layer'}",
        "VK_INSTANCE_LAYERS": ":".join([*above, "VK_LAYER_TILECHECK_test"]),
    }
    return Driver(TILECHECK, lavapipe().flags + (["--validate"] if validate else []), env)
