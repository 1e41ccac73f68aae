"""Direct3D 11's rules, on the emulator, and its backend where no runtime is needed."""

import pytest
from drivers import BUILD, TILECHECK, Driver, call, emulator
from helpers import assert_whole, problems

ONE_FAMILY = ("--depth", "quick", "--filter", "pool.*")
HAS_HEADERS = "TILECHECK_DXVK_INCLUDE_DIR-NOTFOUND" not in (BUILD / "CMakeCache.txt").read_text()


@pytest.mark.parametrize("tier", [1, 2, 3])
def test_a_device_with_pools_conforms(tier):
    run = emulator(f"pools-tier{tier}").run()
    assert (problems(run), run.with_status("warn"), run.report["verdict"]) == ([], [], "conformant")
    skipped = {case["message"] for case in run.with_status("skip") if case["rule"].startswith("pool.")}
    assert any("may show that a tile is unmapped" in message for message in skipped) == (tier == 1)
    assert bool(skipped) == (tier < 3)
    assert "one pool at a time" in run.case("map.heaps.buffer")["message"]


def test_a_device_without_pools_skips_their_rules():
    cases = emulator().run(*ONE_FAMILY).report["cases"]
    assert {(case["status"], case["message"]) for case in cases} == {("skip", "the API has no tile pools")}


@pytest.mark.parametrize(
    "library, cause",
    [("/no/such.so", "/no/such.so: cannot open"), ("libm.so.6", "does not export D3D11CreateDevice")],
)
def test_a_missing_runtime_is_named_in_a_whole_report(library, cause):
    run = Driver(TILECHECK, ["--backend", "d3d11", "--d3d11-library", library]).run(*ONE_FAMILY)
    assert (run.exit_code, run.report["verdict"]) == (3, "unsupported")
    assert (cause if HAS_HEADERS else "this build has no Direct3D 11") in run.report["unsupported"]
    assert_whole(run.report, *ONE_FAMILY)


def test_the_list_of_devices_says_why_it_has_none():
    listing = call(TILECHECK, "devices", "--backend", "d3d11", env={"TILECHECK_D3D11_LIBRARY": "/no/such.so"}).stdout
    assert ("/no/such.so" if HAS_HEADERS else "TILECHECK_DXVK_INCLUDE_DIR") in listing
