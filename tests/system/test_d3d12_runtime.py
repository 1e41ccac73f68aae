"""Loading a Direct3D 12 runtime, its debug layer, and the loss of its device."""

import shutil

import pytest
from drivers import FAKE_RUNTIME, TILECHECK, Driver, call, fake_d3d12
from helpers import assert_whole

ONE = ("--filter", "shape.2d.r8_uint")
MIXED = ("--depth", "quick", "--filter", "map.buffer.*", "--filter", "shape.2d.r8_*")


@pytest.fixture
def sdk(tmp_path):
    folder = tmp_path / "the sdk"
    folder.mkdir()
    shutil.copy(FAKE_RUNTIME, folder / "libd3d12core.so")
    return folder


def assert_unsupported(run, words):
    assert_whole(run.report, *ONE)
    assert (run.exit_code, run.report["verdict"]) == (3, "unsupported")
    assert words in run.report["unsupported"] and words in run.stdout


def test_the_agility_sdk_makes_the_device_and_the_report_has_its_version(sdk):
    driver = fake_d3d12("reference-tier3", TILECHECK_FAKE_SDK_DEVICE="reference-tier4")
    without = driver.run(*ONE).report["device"]
    assert (without["capabilities"]["tier"], without.get("runtime")) == (3, None)
    run = driver.run(*ONE, "--d3d12-sdk", sdk, "--validate")
    assert_whole(run.report, *ONE)
    device = run.report["device"]
    assert (run.exit_code, device["capabilities"]["tier"], device["runtime"]) == (0, 4, "libd3d12core.so, SDK 619")
    assert device["runtime"] in run.stdout
    listing = call(TILECHECK, "devices", *driver.flags, "--d3d12-sdk", sdk.name, env=driver.env, cwd=sdk.parent)
    assert device["runtime"] in listing.stdout


def test_the_command_that_reruns_a_failure_keeps_the_sdk(sdk):
    driver = fake_d3d12("reference", TILECHECK_FAKE_TROUBLE="remove:GetResourceTiling", TILECHECK_D3D12_SDK=str(sdk))
    assert f"--d3d12-sdk '{sdk}'" in driver.run(*ONE).stdout


def test_a_wrong_sdk_is_named_and_never_replaced_by_the_systems(sdk):
    def run(**env):
        return fake_d3d12("reference", **env).run(*ONE, "--d3d12-sdk", sdk)

    assert_unsupported(run(TILECHECK_FAKE_OLD_LOADER="1"), "cannot load an Agility SDK")
    core = sdk / "libd3d12core.so"
    shutil.copy(FAKE_RUNTIME.with_name("layer") / "libtilecheck_layer.so", core)
    assert_unsupported(run(), f"{core} does not export D3D12SDKVersion")
    core.write_text("not a library")
    assert_unsupported(run(), f"cannot load {core}")
    core.unlink()
    assert_unsupported(run(), f"there is no {core}")


@pytest.mark.parametrize(
    "name, words",
    [("missing.so", "No such file"), ("text.so", "invalid ELF header"), (".", "Is a directory")],
)
def test_a_library_that_does_not_load_gives_the_reason_and_a_whole_report(tmp_path, name, words):
    (tmp_path / "text.so").write_text("not a library" * 100)
    run = Driver(TILECHECK, ["--backend", "d3d12", "--d3d12-library", f"{tmp_path}/{name}"]).run(*ONE)
    assert_unsupported(run, words)
    assert f"cannot load a Direct3D 12 runtime: {tmp_path}/{name}" in run.stdout


def test_no_flood_of_messages_pushes_out_the_debug_layers_first_error():
    run = fake_d3d12("reference", TILECHECK_FAKE_TROUBLE="complain:GetResourceTiling").run(*ONE, "--validate")
    (case,) = run.with_status("error")
    assert case["message"].endswith("validation errors, the first: the first error")


@pytest.mark.parametrize("method, rule", [("UpdateTileMappings", "map.buffer"), ("GetResourceTiling", "shape.2d")])
def test_a_removed_device_fails_its_case_and_the_run_goes_on(method, rule):
    run = fake_d3d12("reference", TILECHECK_FAKE_TROUBLE=f"remove:{method}").run(*MIXED)
    assert_whole(run.report, *MIXED)
    assert rule in {case["rule"] for case in run.new_failures()}
    assert all(f"device removed at {method}: DXGI_ERROR_DEVICE_HUNG" in case["message"] for case in run.new_failures())
    assert (run.exit_code, run.report["summary"]["not_run"]) == (1, 0)


@pytest.mark.parametrize("jobs", [0, 1])
def test_a_device_that_never_comes_back_stops_the_run_with_a_whole_report(tmp_path, jobs):
    env = {"TILECHECK_FAKE_TROUBLE": "unplug:UpdateTileMappings", "TILECHECK_TEST_FOLDER": str(tmp_path)}
    run = fake_d3d12("reference", **env).run(*MIXED, "--jobs", jobs)
    assert_whole(run.report, *MIXED)
    (case,) = run.new_failures()
    assert "device removed at UpdateTileMappings" in case["message"]
    assert "could not be opened again" in run.report["stopped"] and "DXGI_ERROR_DEVICE_REMOVED" in run.stdout
    assert (run.exit_code, run.report["verdict"]) == (1, "nonconformant") and run.with_status("not_run")
