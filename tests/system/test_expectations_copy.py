"""What a user's copy of the expectations lacks comes from the built-in files."""

import json
import shutil

import pytest
from drivers import ROOT, TILECHECK, call, emulator
from helpers import listed, write_json

CASES = ("--filter", "shape.2d.bc1_unorm", "--filter", "*.example_square")


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(ROOT / "expectations/data", tmp_path / "data")


def edit(copy, name, change):
    document = json.loads((copy / f"{name}.json").read_text())
    change(document)
    write_json(copy / f"{name}.json", document)


def drop(entries, key, prefix):
    entries[:] = [entry for entry in entries if not entry[key].startswith(prefix)]


@pytest.mark.parametrize(
    "name, change, named",
    [
        ("rules", lambda root: drop(root["rules"], "id", "shape.2d"), "shape.2d"),
        ("rules", lambda root: root["rules"][0].pop("source"), "the field 'source'"),
        ("rules", lambda root: root["rules"][0]["level"].pop("direct3d"), "the field 'direct3d'"),
        ("formats", lambda root: drop(root["formats"], "name", "bc1_unorm"), "bc1_unorm, bc1_unorm_srgb"),
        ("formats", lambda root: root["formats"].clear(), " more"),
        ("shapes", lambda root: root.pop("msaa"), "the field 'msaa'"),
        ("shapes", lambda root: [each.pop("2d") for each in root["classes"]], "the field '2d'"),
        ("shapes", lambda root: drop(root["classes"], "name", "bc64"), "the class 'bc64'"),
        ("mips", lambda root: root["criteria"].pop(0), "mip.standard_when_aligned"),
        ("mips", lambda root: root["tiers"][3].pop("packed_arrays"), "the field 'packed_arrays'"),
        ("mips", lambda root: root["examples"][0]["packed_mips"].pop("mip.vk_aligned"), "'mip.vk_aligned'"),
        ("aliasing", lambda root: root.pop("zero"), "the field 'zero'"),
    ],
)
def test_a_gap_is_filled_and_named_once(copy, name, change, named):
    edit(copy, name, change)
    run = emulator().run(*CASES, "--jobs", 2, "--expectations", copy)
    assert (run.exit_code, run.report["cases"]) == (0, emulator().run(*CASES).report["cases"])
    assert run.complaints.count("\n") == 1 and run.complaints.endswith(f"{named}\n")
    assert listed("--expectations", copy) == listed()


@pytest.mark.parametrize("words", ["list", "explain --backend emulator --format r8_unorm --size 4x4"])
def test_each_command_says_it_once_and_only_of_a_gap(copy, words):
    assert call(TILECHECK, *words.split(), "--expectations", copy).stderr == ""
    edit(copy, "rules", lambda root: root["rules"].pop())
    assert call(TILECHECK, *words.split(), "--expectations", copy).stderr.count("this copy lacks") == 1


def test_the_users_choices_stay(copy):
    edit(copy, "rules", lambda root: root["rules"][0].update(level={"direct3d": "off"}))
    edit(copy, "mips", lambda root: drop(root["examples"], "name", "square"))
    edit(copy, "formats", lambda root: root["formats"][1].update(name="DXGI_FORMAT_R32G32B32A32_FLOAT"))
    run = emulator().run("--filter", "shape.2d.bc1_unorm", "--expectations", copy)
    assert run.case("shape.2d.bc1_unorm")["status"] == "skip" and run.stderr.endswith("lacks: the field 'vulkan'\n")
    assert not [case for case in listed("--expectations", copy) if case.endswith(".example_square")]


@pytest.mark.parametrize(
    "name, right, wrong",
    [
        ("rules", "shape.msaa", "shape.msa"),
        ("rules", "statement", "statment"),
        ("rules", "vulkan", "vulcan"),
        ("rules", "id", "idd"),
        ("formats", "r32g32b32a32_float", "r32g32b32a32_flaot"),
        ("shapes", "msaa", "msa"),
        ("mips", "mip.vk_aligned", "mip.vk_alinged"),
        ("aliasing", "zero", "zeros"),
    ],
)
def test_a_misspelling_is_no_gap(copy, name, right, wrong):
    path = copy / f"{name}.json"
    before, after = path.read_text().split(f'"{right}"', 1)
    path.write_text(f'{before}"{wrong}"{after}')
    run = call(TILECHECK, "list", "--expectations", copy)
    line = before.count("\n") + 1
    assert run.exit_code == 2 and f"{path}:{line}:" in run.stderr and f"did you mean '{right}'" in run.stderr


def test_a_rule_of_the_users_own_is_kept(copy):
    edit(copy, "rules", lambda document: document["rules"].append({**document["rules"][0], "id": "house.style"}))
    run = emulator().run(*CASES, "--expectations", copy)
    assert (run.exit_code, run.complaints) == (0, "")
