"""Other builds of the program: installed, packaged, sanitized, and for Windows."""

import json
import re
import shutil

import pytest
from drivers import BUILD, ROOT, Driver, call, emulator, lavapipe, lavapipe_baseline
from helpers import problems
from programs import build

QUICK = ("run", "--backend", "emulator", "--depth", "quick")
pytestmark = pytest.mark.slow


def test_a_clone_builds_installs_and_packages_a_program_that_stands_alone(tmp_path):
    origin, clone = tmp_path / "origin", tmp_path / "a clone"
    git = ["git", "--git-dir", origin, "--work-tree", ROOT, "-c", "user.name=test", "-c", "user.email=test@invalid"]
    for command in (["init"], ["add", "--all"], ["commit", "--message", "The working tree"]):
        assert call(*git, *command, cwd=ROOT).exit_code == 0
    assert call("git", "clone", origin.as_uri(), clone).exit_code == 0
    for command in (
        # Unoptimised, which takes half the time.
        ["cmake", "-B", "build", "-DCMAKE_BUILD_TYPE=None", "-DCMAKE_UNITY_BUILD=ON"],
        ["cmake", "--build", "build", "--parallel", 2],
        ["cmake", "--install", "build", "--prefix", tmp_path / "prefix"],
        ["cpack", "--config", "build/CPackConfig.cmake", "-B", tmp_path / "package"],
    ):
        run = call(*command, cwd=clone)
        assert run.exit_code == 0, run.stdout + run.stderr
    shutil.rmtree(clone)
    package = next(tmp_path.glob("package/*.deb"))
    assert "libfmt" in call("dpkg-deb", "--field", package, "Depends").stdout
    call("dpkg-deb", "-x", package, tmp_path / "unpacked")
    for prefix in (tmp_path / "prefix", tmp_path / "unpacked/usr"):
        assert "verdict: conformant" in call(prefix / "bin/tilecheck", *QUICK, cwd=tmp_path).stdout
        program, source = prefix / "bin/tilecheck", tmp_path / "bug.cpp"
        installed = Driver(program, lavapipe().flags)
        assert installed.run("--depth", "quick", "--baseline", lavapipe_baseline()).exit_code == 0
        assert installed.call("repro", "fmt.aspects.d32_float", "-o", source).exit_code == 0
        assert build(source).run(installed).exit_code == 1
        assert (prefix / "share/tilecheck/schemas/report.schema.json").exists()


@pytest.mark.parametrize("device, jobs", [("positional-tier4", 2), ("padded-tier1", 2), ("greedy-tier3", 0)])
def test_the_emulators_suite_is_clean_under_sanitizers(tmp_path, device, jobs):
    program = BUILD.with_name("build-sanitize") / "tilecheck"
    depth = "default" if jobs else "quick"
    flags = ["--jobs", jobs, "--depth", depth, "--timeout", 300, "--junit", tmp_path / "j", "--html", tmp_path / "h"]
    run = Driver(program, emulator(device).flags).run(*flags, report=tmp_path / "r.json")
    assert (problems(run), run.exit_code, run.complaints) == ([], 0, "")
    assert call(program, "baseline", tmp_path / "r.json", "-o", tmp_path / "b.json").exit_code == 0


def test_the_windows_program_runs_under_wine(tmp_path):
    program = shutil.copy(BUILD.with_name("build-windows") / "tilecheck.exe", tmp_path)
    imports = re.findall(r"DLL Name: (\S+)", call("x86_64-w64-mingw32-objdump", "-p", program).stdout)
    assert {name.lower() for name in imports} <= {"kernel32.dll", "msvcrt.dll", "shell32.dll", "version.dll"}
    env = {"WINEPREFIX": str(tmp_path / "wine"), "WINEDEBUG": "-all", "WINEDLLOVERRIDES": "mscoree,mshtml="}
    script = """
        wine tilecheck.exe run --backend emulator --jobs 2 --report émulateur.json >/dev/null; echo $?
        wine tilecheck.exe run --backend d3d12 --report d3d12.json >/dev/null; echo $?
        wine tilecheck.exe compare "$PWD/d3d12.json" >/dev/null; echo $?
        wine tilecheck.exe run --backend d3d12 --d3d12-library ./d3d12.json --report library.json >/dev/null; echo $?
        wine tilecheck.exe run --backend d3d12 --d3d12-sdk . --report sdk.json >/dev/null; echo $?
        wineserver --kill --wait"""
    run = call("xvfb-run", "--auto-servernum", "sh", "-c", script, env={**env, "LC_ALL": "C.UTF-8"}, cwd=tmp_path)
    assert run.stdout.split() == ["0", "3", "0", "3", "3"], run.stderr
    report = json.loads((tmp_path / "émulateur.json").read_text())
    assert (report["verdict"], report["cases"]) == ("conformant", emulator().run().report["cases"])
    for name, words in [("d3d12", "TiledResourcesTier"), ("library", "not a library"), ("sdk", "\\D3D12Core.dll")]:
        assert words in json.loads((tmp_path / f"{name}.json").read_text())["unsupported"]
