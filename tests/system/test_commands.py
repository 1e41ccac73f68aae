"""The command line, and the GoogleTest face."""

import json
import re
import subprocess
from xml.etree import ElementTree

import pytest
from drivers import FAULTY, TILECHECK, Driver, call, emulator, fake_d3d12, faulty, lavapipe, layer
from helpers import assert_whole, listed


@pytest.mark.parametrize("command", ["run", "list", "devices", "explain", "baseline", "diff", "merge"])
def test_each_command_has_help_with_examples(command):
    run = call(TILECHECK, command, "--help")
    assert run.exit_code == 0 and f"Examples:\n  tilecheck {command}" in run.stdout


def test_version():
    assert re.fullmatch(r"tilecheck \d+\.\d+\.\d+\n", call(TILECHECK, "--version").stdout)


def test_devices_lists_every_backend_even_when_one_is_missing():
    run = call(TILECHECK, "devices", "--d3d12-library", "/no/such.so")
    assert run.exit_code == 0
    for words in ("lavapipe", "d3d12\n  none: cannot load", "padded-tier2"):
        assert words in run.stdout


def test_explain_gives_a_worked_example():
    run = emulator("greedy").call("explain", "--format", "R8G8B8A8_UNORM", "--size", "640x384", "--mips", 10, "--json")
    shape = [128, 128, 1]
    assert json.loads(run.stdout) == {
        "expected": {"tile_shape": shape, "packed_mips": {"min": 0, "max": 8}, "packed_tiles": {"min": 2, "max": None}},
        "reported": {"tile_shape": shape, "standard_mips": 2, "packed_mips": 8, "packed_tiles": 2, "total_tiles": 23},
    }


def test_explain_marks_a_wrong_value_and_survives_a_crash():
    run = faulty("bc4_has_bc5_shape").call("explain", "--format", "bc4_snorm", "--size", "512x512")
    assert "256x256  wrong" in run.stdout
    run = faulty("crashes").call("explain", "--format", "r8g8_snorm", "--size", "4x4")
    assert run.exit_code == 1 and "SIGSEGV" in run.stderr
    run = emulator("reference-tier2").call("explain", "--format", "r8_unorm", "--size", "64x64x64")
    assert run.exit_code == 3 and "no tiled 3D" in run.stderr and "64x32x32" in run.stdout


@pytest.mark.parametrize(
    "driver, cause",
    [
        (fake_d3d12("tier0"), "it lacks TiledResourcesTier 1"),
        (fake_d3d12("none"), "D3D12CreateDevice of libtilecheck_d3d12_runtime.so gave DXGI_ERROR_UNSUPPORTED"),
        (Driver(TILECHECK, ["--backend", "d3d12", "--d3d12-library", "/no/such.so"]), "/no/such.so: cannot open"),
        (Driver(TILECHECK, ["--backend", "d3d12", "--d3d12-library", "libm.so.6"]), "does not export D3D12Create"),
        (Driver(TILECHECK, lavapipe().flags, {"VK_DRIVER_FILES": "/no/such.json"}), "finds no driver"),
        (emulator("nobody"), "no device matches 'nobody'"),
    ],
    ids=range(6),
)
def test_with_nothing_to_test_the_cause_is_named(driver, cause):
    run = driver.run("--filter", "dim.*")
    assert_whole(run.report, "--filter", "dim.*")
    assert (run.exit_code, run.report["verdict"]) == (3, "unsupported")
    assert cause in run.stdout


def test_a_vulkan_driver_without_sparse_features_is_unsupported():
    run = layer("no_sparse").run("--filter", "dim.*")
    assert (run.exit_code, run.report["verdict"]) == (3, "unsupported")
    assert "it lacks sparseBinding" in run.stdout


def test_the_printed_command_reruns_the_failure():
    run = faulty("box_in_column_order").call("run", "--depth", "quick", "--seed", 5)
    command = re.search(r"rerun: (.*)", run.stdout)[1]
    again = subprocess.run(command, shell=True, capture_output=True, text=True, check=False)
    assert again.returncode == 1
    assert re.search(r"\n  fail map.*\n.*\n.*\n", again.stdout)[0] in run.stdout


def test_a_random_failure_is_shrunk_and_has_its_seed():
    run = faulty("null_skips").run("--filter", "map.random.buffer.0", "--seed", 9)
    steps = run.case("map.random.buffer.0")["message"].split("\nseed 9, shrunk to ")[1].splitlines()[1:]
    assert len(steps) <= 4 and any(step.startswith("  unmap") for step in steps)


def test_gtest_names_are_case_ids():
    names, suite = [], ""
    for line in call(TILECHECK, "--gtest_list_tests").stdout.splitlines():
        if line.startswith(" "):
            names.append(suite + line.strip())
        else:
            suite = line
    assert names == listed()


def test_gtest_shards_and_reports_and_contains_a_crash(tmp_path):
    cases = {}
    for shard in (0, 1):
        env = {"TILECHECK_BACKEND": "faulty", "TILECHECK_DEVICE": "crashes", "TILECHECK_DEPTH": "quick",
               "GTEST_TOTAL_SHARDS": "2", "GTEST_SHARD_INDEX": str(shard)}
        run = call(FAULTY, "--gtest_filter=shape.2d.r8*", f"--gtest_output=xml:{tmp_path}/out.xml", env=env)
        ran = {f"{case.get('classname')}.{case.get('name')}": case.find("failure") is not None
               for case in ElementTree.parse(tmp_path / "out.xml").iter("testcase")}
        assert run.exit_code == any(ran.values()) and not ran.keys() & cases.keys()
        cases |= ran
    assert sorted(cases) == listed("--depth", "quick", "--filter", "shape.2d.r8*")
    assert [name for name, failed in cases.items() if failed] == ["shape.2d.r8g8_snorm"]


def test_gtest_is_never_green_without_a_device():
    assert call(TILECHECK, "--gtest_filter=dim.*").exit_code == 2
    for device, code in [("padded", 0), ("nobody", 3)]:
        env = {"TILECHECK_BACKEND": "emulator", "TILECHECK_DEVICE": device}
        assert call(TILECHECK, "--gtest_filter=dim.*", env=env).exit_code == code


def test_gtest_refuses_bad_flags_and_stops_on_hangs():
    env = {"TILECHECK_BACKEND": "faulty", "TILECHECK_DEVICE": "always_hangs", "TILECHECK_TIMEOUT": "0.5"}
    shard = {"GTEST_TOTAL_SHARDS": "2", "GTEST_SHARD_INDEX": "0"}
    assert call(FAULTY, "--gtest_filter=shpe.*", env=env | shard).exit_code == 2
    assert call(FAULTY, "--gtest_filter=", env=env).exit_code == 2
    assert call(FAULTY, "--gtest_output=xml:/dev/null/x.xml", env=env).exit_code == 2
    run = call(FAULTY, "--gtest_filter=shape.2d.r*", env=env)
    assert (run.exit_code, run.stdout.count("timeout: ")) == (1, 5)


def test_flags_override_the_environment():
    env = {"TILECHECK_BACKEND": "d3d12", "TILECHECK_DEVICE": "padded"}
    report = Driver(TILECHECK, ["--backend", "emulator"], env).run("--filter", "dim.*").report
    assert (report["device"]["backend"], report["device"]["name"]) == ("emulator", "padded-tier4")


def test_a_report_can_go_to_a_stream_or_through_a_link(tmp_path):
    flags = (*emulator().flags, "--filter", "dim.*", "--report")
    assert json.loads(call(TILECHECK, "run", *flags, "-").stdout)["verdict"] == "incomplete"
    (tmp_path / "log").write_text("earlier\n")
    with open(tmp_path / "log", "a") as log:
        subprocess.run([TILECHECK, "run", *flags, "/dev/stdout"], stdout=log, stderr=subprocess.DEVNULL, check=True)
    assert (tmp_path / "log").read_text().startswith("earlier\n{")
    (tmp_path / "link").symlink_to("target")
    call(TILECHECK, "run", *flags, tmp_path / "link")
    assert (tmp_path / "link").is_symlink() and (tmp_path / "target").exists()
