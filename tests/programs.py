"""Exports a failing case with `tilecheck repro`, then builds and runs the program."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from catalogue import RUNTIME_FAULTS, layer_faults
from drivers import FAULTY, Driver, Run, call, fake_d3d12, layer, layer_baseline

COLUMNS = 120
WARNINGS = ["-Wall", "-Werror"]
# These rules' own faults are in steps that only the emulator is told of.
STAND_INS = {
    "null.filter": "strict:memory_offset_ignored",
    "alias.recycle": "memory_offset_ignored",
    "shader.last_mip": "claims_level_clamp:level_clamp_ignored",
}


@dataclass
class Program:
    source: Path
    binary: Path

    @property
    def text(self) -> str:
        return self.source.read_text(encoding="utf-8")

    def run(self, driver: Driver) -> Run:
        wine = ["wine"] if self.binary.suffix == ".exe" else []
        return call(*wine, self.binary, env=driver.env)


def build(source: Path) -> Program:
    """With the command that the program's own comment gives, and no warning."""
    text = source.read_text(encoding="utf-8")
    compiler, binary = os.environ.get("CXX", "g++"), source.with_suffix("")
    flags = ["-lvulkan"] if "<vulkan/vulkan.h>" in text else ["-isystem", "/usr/include/wsl/stubs"]
    if "<d3d11_2.h>" in text:  # Debian 12 has that header only for MinGW.
        compiler, binary, flags = "x86_64-w64-mingw32-g++-posix", source.with_suffix(".exe"), ["-static"]
    done = call(compiler, "-std=c++20", *WARNINGS, source, *flags, "-o", binary)
    assert done.exit_code == 0, done.stderr
    return Program(source, binary)


def export(driver: Driver, case: str, folder: Path, *flags: object) -> Program:
    done = driver.call("repro", case, "-o", folder / "bug.cpp", *flags)
    assert done.exit_code == 0, done.stderr
    return build(folder / "bug.cpp")


@dataclass
class Pair:
    """A fault of the catalogue, and the same driver without it."""

    name: str
    rule: str
    faulty: Driver
    mended: Driver

    def failing_case(self) -> str | None:
        known = ["--baseline", layer_baseline()] if "TILECHECK_LAYER" in self.faulty.env else []
        for flags in (["--depth", "quick", "--fail-fast"], ["--depth", "default"]):
            run = self.faulty.run("--filter", f"{self.rule}.*", *flags, "--jobs", 1, *known)
            for case in run.new_failures() if run.report else []:
                if ".a8_unorm" not in case["id"]:  # Debian 12's validation layer does not know this format.
                    return str(case["id"])
        return None


def layer_pair(name: str, rule: str = "") -> Pair:
    """The mended driver runs under the validation layer, if Debian 12's can judge it.

    That one lacks the newer extensions, and holds the binds of every plane to the first plane's size.
    """
    legal = name.rpartition(":")[0]
    mended = layer(legal, validate=legal not in ("newer_extensions", "planes"))
    return Pair(f"layer {name}", rule, layer(name.replace(":", ",")), mended)


def runtime_pair(name: str, rule: str = "") -> Pair:
    return Pair(f"d3d12 {name}", rule, fake_d3d12("reference", TILECHECK_FAKE_FAULT=name), fake_d3d12("reference"))


def emulator_pair(name: str, rule: str = "") -> Pair:
    """A fault of the emulator, below the Direct3D 12 test runtime, which removes the device on an invalid call."""
    return Pair(f"d3d12 {name}", rule, fake_d3d12(f"faulty:{name}"), fake_d3d12(f"mended:{name}"))


def all_pairs() -> list[Pair]:
    pairs = [layer_pair(name, rule) for rule, name in layer_faults()]
    pairs += [layer_pair(name, rule) for rule, name in STAND_INS.items()]
    pairs += [runtime_pair(name, rule) for rule, name in RUNTIME_FAULTS]
    for line in call(FAULTY, "--faults").stdout.splitlines():
        name, rule, profile = line.split()
        pairs.append(emulator_pair(name, rule))
        pairs[-1].faulty.flags += ["--profile", profile]
        if profile == "vulkan":  # The device's own layout may be the fault, though Direct3D allows it.
            pairs[-1].mended = fake_d3d12("reference")
    return pairs


def assert_readable(program: Program) -> None:
    assert max(map(len, program.text.splitlines())) <= COLUMNS
    assert not re.search(r"(if \(|&&|\|\|)[\s(!]*(true|false)\b|\b(true|false) (\?|&&|\|\|)", program.text)
    assert "unnamed_" not in program.text, "backends/dxbc/listing.cpp lacks a name"


def assert_tells_apart(program: Program, pair: Pair) -> None:
    wrong, right = program.run(pair.faulty), program.run(pair.mended)
    assert wrong.exit_code == 1 and "FAIL: " in wrong.stdout, wrong.stdout + wrong.stderr
    assert not re.search(r"FAIL: .* (==|!=|>=|<=|&&|\|\|) ", wrong.stdout), "it must give numbers, not C++"
    assert right.exit_code == 0 and "PASS: " in right.stdout, right.stdout + right.stderr
    assert "Validation Error" not in right.stdout + right.stderr, right.stdout + right.stderr
