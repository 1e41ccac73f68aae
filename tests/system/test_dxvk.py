"""The Windows program's Direct3D 11 backend under Wine, on DXVK over lavapipe."""

import os
import shutil
import subprocess

import pytest
from drivers import BASELINES, BUILD, Driver, call, layer
from helpers import assert_whole, problems
from programs import Pair, assert_readable, assert_tells_apart, export

pytestmark = pytest.mark.slow
UPDATES = "map.update.r32g32b32a32_uint.2d"
TWO_CASES = ("--filter", f"{UPDATES}.null", "--filter", f"{UPDATES}.skip")
STRICT = "strict,claims_level_clamp"


@pytest.fixture(scope="module")
def display():
    """Wine reaches Vulkan only through a display."""
    with subprocess.Popen(["Xvfb", "-displayfd", "1", "-nolisten", "tcp"], stdout=subprocess.PIPE, text=True) as server:
        yield ":" + server.stdout.readline().strip()
        server.terminate()


@pytest.fixture(scope="module")
def dxvk(tmp_path_factory, display):
    """Gives a driver, over lavapipe or over these traits of the test layer."""
    folder = tmp_path_factory.mktemp("dxvk")
    for file in (BUILD.with_name("build-windows") / "tilecheck.exe", *BUILD.glob("dxvk/*.dll")):
        shutil.copy(file, folder)
    program = folder / "tilecheck"
    program.write_text('#!/bin/sh\nexec wine "$0.exe" "$@"\n')
    program.chmod(0o755)
    env = {
        "DISPLAY": display,
        "WINEPREFIX": str(folder / "wine"),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "mscoree,mshtml=;d3d11,dxgi=n",
        "DXVK_LOG_PATH": "none",
        "DXVK_LOG_LEVEL": "error",
        "DXVK_STATE_CACHE": "0",
    }
    # Wine's services start here, or they would hold the output of the first run open.
    quiet = subprocess.DEVNULL
    os.mkdir(env["WINEPREFIX"])
    for command in (["wineserver", "--persistent"], ["wineboot"]):
        subprocess.run(command, env={**os.environ, **env}, stdout=quiet, stderr=quiet, check=True)
    yield lambda traits="": Driver(program, ["--backend", "d3d11"], {**env, **(layer(traits).env if traits else {})})
    call("wineserver", "--kill", "--wait", env=env)


def test_dxvk_matches_its_baseline(dxvk):
    run = dxvk().run("--baseline", BASELINES / "dxvk-2.6-on-lavapipe-25.0.json")
    assert run.exit_code == 0, run.stdout
    assert run.report["device"]["driver"].startswith("DXVK over lavapipe Mesa 25.0.7")
    passed = {case["rule"] for case in run.with_status("pass")}
    assert {"map.placement", "access.texture", "access.buffer", "pool.resize", "pool.barrier"} <= passed


@pytest.mark.parametrize(
    "traits, flags, cause",
    [
        ("", ["--d3d11-library", "none.dll"], "cannot load a Direct3D 11 runtime: none.dll"),
        ("", ["--d3d11-library", "version.dll"], "does not export D3D11CreateDevice"),
        ("", ["--validate"], "--validate cannot listen to the debug layer"),
        ("no_aliasing", [], "it lacks TiledResourcesTier 1"),
    ],
    ids=["missing", "wrong", "no_debug_layer", "tier0"],
)
def test_what_cannot_be_tested_is_named_in_a_whole_report(dxvk, traits, flags, cause):
    run = dxvk(traits).run(*TWO_CASES, *flags)
    assert (run.exit_code, run.report["verdict"]) == (3, "unsupported")
    assert cause in run.report["unsupported"]
    assert_whole(run.report, *TWO_CASES)


def test_a_removed_device_fails_its_case_and_the_run_goes_on(dxvk):
    run = dxvk("unbind_loses_device").run(*TWO_CASES, "--jobs", 1)
    assert_whole(run.report, *TWO_CASES)
    assert "device removed at UpdateTileMappings" in run.case(f"{UPDATES}.null")["message"]
    assert (run.case(f"{UPDATES}.skip")["status"], run.exit_code) == ("pass", 1)


def test_a_wrong_residency_status_in_the_vulkan_driver_is_caught(dxvk):
    selection = ("--filter", "null.residency.r32g32b32a32_uint.2d.*")
    legal = dxvk(STRICT).run(*selection)
    assert [case["status"] for case in legal.report["cases"]] == ["pass", "pass"], problems(legal)
    wrong = dxvk(f"{STRICT},unbound_stays_resident").run(*selection)
    assert [case["status"] for case in wrong.report["cases"]] == ["fail", "fail"]


def test_each_instruction_with_a_status_runs(dxvk):
    """Only here does CI run these programs. This lavapipe has no level clamp, and no status for a comparison."""
    names = ("fetch", "load", "sample", "sample_bias", "sample_level", "sample_grad", "gather_blue", "gather_offset")
    filters = [f"shader.{rule}.{name}.2d.*" for rule in ("value", "status") for name in names]
    run = dxvk(STRICT).run(*(word for each in filters for word in ("--filter", each)))
    assert problems(run) == []
    assert all(".descriptor_" in case["id"] for case in run.report["cases"] if case["status"] != "pass")
    passed = {tuple(case["id"].split(".")[1:3]) for case in run.with_status("pass")}
    assert passed == {(rule, name) for rule in ("value", "status") for name in names}


def export_beside(driver, case, *flags):
    """The program lies beside DXVK's libraries, and so loads them."""
    return export(driver, case, driver.program.parent, *flags)


@pytest.mark.parametrize(
    "legal, fault, case",
    [
        ("tails", "shape_transposed", "shape.2d.r16g16b16a16_snorm"),
        ("tails", "memory_offset_ignored", "map.placement.r32g32b32a32_uint.mips"),
        ("tails", "memory_offset_ignored", "pool.deferred.r32g32b32a32_uint.mips.map"),
        (STRICT, "unbound_stays_resident", "null.residency.r32g32b32a32_uint.2d.sampled"),
        ("tails", "unbind_loses_device", f"{UPDATES}.null"),
    ],
    ids=["query", "data", "deferred", "shader", "removed"],
)
def test_a_program_tells_a_fault_below_dxvk_from_its_mending(dxvk, legal, fault, case):
    pair = Pair(fault, "", dxvk(f"{legal},{fault}"), dxvk(legal))
    program = export_beside(pair.faulty, case)
    assert_tells_apart(program, pair)
    assert_readable(program)


def test_a_program_fails_when_a_thread_of_the_linux_driver_crashes(dxvk):
    """Wine gives such a process the exit code 0."""
    program = export_beside(dxvk("unbind_loses_device"), f"{UPDATES}.null")
    run = program.run(dxvk("own_thread_crashes"))
    assert (run.exit_code, "FAIL: a crash" in run.stdout) == (1, True), run.stdout


def test_a_program_shows_a_defect_of_dxvk_in_the_library_that_was_named(dxvk):
    library = dxvk().program.with_name("other.dll")
    shutil.copy(library.with_name("d3d11.dll"), library)
    program = export_beside(dxvk(), "pool.barrier.buffer.read_write.both", "--d3d11-library", library.name)
    run = program.run(dxvk())
    assert (run.exit_code, "FAIL: byte " in run.stdout) == (1, True), run.stdout
    library.unlink()
    assert program.run(dxvk()).exit_code == 2
