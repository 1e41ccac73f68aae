"""Bad input is refused with its cause, and files read the same however they were saved."""

import json
import shutil

import pytest
from drivers import ROOT, TILECHECK, call, emulator, faulty
from helpers import validate, write_json

ONE = ("--filter", "shape.2d.bc4_snorm")
KNOWN = {"schema_version": 1, "known": [{"cases": "shape.2d.bc4_*", "status": "fail", "reason": "naïve"}]}
SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: b"\xfe\xff" + text.encode("utf-16-be"),
    "utf-16-le-bare": lambda text: text.encode("utf-16-le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "utf-32-be-bare": lambda text: text.encode("utf-32-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "floats": lambda text: json.dumps(json.loads(text, parse_int=float)).encode(),
    "comments": lambda text: ("// why\n" + text.replace("{", "{ /* note */", 1)).encode(),
}


@pytest.fixture
def expectations(tmp_path):
    return shutil.copytree(ROOT / "expectations/data", tmp_path / "data")


@pytest.mark.parametrize("name", ["shapes", "formats", "mips", "aliasing", "rules"])
def test_expectations_fit_their_schemas(name):
    document = json.loads((ROOT / f"expectations/data/{name}.json").read_text())
    validate(document, f"expectations/schemas/{name}.schema.json")


@pytest.mark.parametrize(
    "name, old, new, case, status",
    [
        ("shapes", "[512, 256, 1]", "[256, 512, 1]", "shape.2d.bc1_unorm", "fail"),
        ("shapes", '"divisor": [2, 2]', '"divisor": [4, 1]', "shape.msaa.r8_unorm.4x", "fail"),
        ("shapes", '"tile_bytes": 65536', '"tile_bytes": 32768', "shape.bytes.r8_uint.2d", "fail"),
        ("formats", '"class": "8"', '"class": "16"', "shape.2d.r8_typeless", "fail"),
        ("mips", '"tiles": [15, 6]', '"tiles": [15, 7]', "count.subresource.example_uneven", "fail"),
        ("mips", 'least": "full"', 'least": "all"', "mip.standard_when_full.r8_uint.1x1", "fail"),
        ("rules", '"direct3d": "fail"', '"direct3d": "off"', "shape.2d.r8_unorm", "skip"),
    ],
)
def test_a_changed_expectation_changes_a_result(expectations, name, old, new, case, status):
    path = expectations / f"{name}.json"
    path.write_text(path.read_text().replace(old, new, 1))
    before = emulator("greedy").run("--filter", case)
    after = emulator("greedy").run("--filter", case, "--expectations", expectations)
    assert (before.case(case)["status"], after.case(case)["status"]) == ("pass", status)
    assert before.report["expectations_hash"] != after.report["expectations_hash"]


@pytest.mark.parametrize("saving", SAVINGS)
def test_files_read_the_same_however_they_are_saved(tmp_path, expectations, saving):
    driver = faulty("bc4_has_bc5_shape")
    known = tmp_path / "known.json"
    known.write_text(json.dumps(KNOWN, indent=1, ensure_ascii=False))
    clean = driver.run(*ONE, "--baseline", known, "--expectations", expectations, report=tmp_path / "clean.json")
    report = shutil.copy(tmp_path / "clean.json", tmp_path / "report.json")
    for path in (known, report, *expectations.iterdir()):
        path.write_bytes(SAVINGS[saving](path.read_text()))
    run = driver.run(*ONE, "--baseline", known, "--expectations", expectations)
    assert (run.exit_code, {**run.report, "command": []}) == (0, {**clean.report, "command": []})
    assert call(TILECHECK, "diff", report, tmp_path / "clean.json").exit_code == 0


@pytest.mark.parametrize(
    "content, cause",
    [
        (b"", ":1:1: malformed JSON"),
        (b'{"schema_version": 1,\n"known": [],}', ":2:13: malformed JSON"),
        (b'{"schema_version": 4, "other": 1}', "schema version 4 is newer"),
        (b'{"schema_version": 1}', "the key 'known' is missing"),
        (json.dumps(KNOWN).replace('"fail"', '"fial"').encode(), "at /known/0/status: unknown value 'fial'; did"),
        (json.dumps(KNOWN).replace("shape.2d", "Shape.2D").encode(), "this can match no case"),
        (json.dumps(KNOWN).replace("shape.2d", "shape.{2d").encode(), "a '{' is not closed"),
        (json.dumps(KNOWN).replace("shape.2d", "{a,{b,c}}").encode(), "this can match no case"),
        (json.dumps(KNOWN, ensure_ascii=False).encode("cp1252"), "UTF-8"),
        ('{\n"\ud800"}'.encode("utf-16", "surrogatepass"), "2: malformed UTF-16"),
        (json.dumps(KNOWN).encode("utf-16") + b" ", "ends inside a character"),
    ],
)
def test_a_bad_baseline_is_refused_before_anything_is_written(tmp_path, content, cause):
    path = tmp_path / "known.json"
    path.write_bytes(content)
    run = emulator().run("--baseline", path)
    assert (run.exit_code, run.report, run.stdout) == (2, None, "")
    assert str(path) in run.stderr and cause in run.stderr


def test_a_shard_with_sorted_keys_still_merges(tmp_path):
    for shard in (1, 2):
        run = emulator().run("--filter", "shape.2d.bc4_*", "--shard", f"{shard}/2")
        (tmp_path / f"{shard}.json").write_text(json.dumps(run.report, sort_keys=shard == 2))
    assert call(TILECHECK, "merge", "1.json", "2.json", "-o", "all.json", cwd=tmp_path).exit_code == 0


@pytest.mark.parametrize("name, word", [("formats", "r8_uint"), ("rules", "driver")])
def test_a_control_character_does_not_cut_a_message_short(expectations, name, word):
    path = expectations / f"{name}.json"
    path.write_text(path.read_text().replace(f'"{word}"', f'"{word}\\u0000"', 1))
    run = call(TILECHECK, "list", "--expectations", expectations)
    assert f"'{word}\\x00'; did you mean '{word}'" in run.stderr


def test_a_huge_file_is_refused_by_its_size(tmp_path):
    with open(tmp_path / "huge.json", "wb") as file:
        file.truncate(1 << 33)
    run = call(TILECHECK, "diff", tmp_path / "huge.json", "/dev/null")
    assert run.exit_code == 2 and "larger than the limit of 256 MiB" in run.stderr


def test_bad_expectations_name_their_file(expectations):
    path = expectations / "aliasing.json"
    path.write_text(path.read_text().replace('"r8_snorm"', '"r8_snrom"', 1))
    run = call(TILECHECK, "list", "--expectations", expectations)
    assert run.exit_code == 2 and f"{path}:" in run.stderr and "did you mean 'r8_snorm'" in run.stderr
    path.unlink()
    assert "aliasing.json: cannot read" in call(TILECHECK, "list", "--expectations", expectations).stderr


@pytest.mark.parametrize(
    "words, cause",
    [
        ("", "no command given"),
        ("rnu", "unknown command 'rnu'; did you mean 'run'?"),
        ("run", "--backend is required"),
        ("run --bakend vulkan", "unknown flag '--bakend'; did you mean '--backend'?"),
        ("run --backend vulcan", "did you mean 'vulkan'?"),
        ("run --backend emulator --jobs -1", "--jobs"),
        ("run --backend emulator --timeout nan", "--timeout: 'nan'"),
        ("run --backend emulator --shard 0/2", "--shard: '0' is not a whole number from 1 to 2"),
        ("run --backend emulator --filter shape.2d", "matches no case; did you mean 'shape.2d.*'?"),
        ("run --backend emulator --filter dim.* --filter map.buffer.4194304", "it needs --depth full"),
        ("run --backend emulator --report /no/such/r.json", "/no/such/r.json: cannot write"),
        ("run --backend emulator --report --fail-fast", "--report: the value is missing"),
        ("run --backend emulator --html .", "it names a folder"),
        ("run --backend emulator --report a --junit ./a", "also uses this file"),
        ("explain --backend emulator --format bc1_unrom --size 4x4", "did you mean 'bc1_unorm'?"),
        ("explain --backend emulator --format r8_unorm --size 4x4 --mips 4", "at most 3 mips"),
        ("diff a", "takes 2 reports"),
    ],
)
def test_bad_arguments(tmp_path, words, cause):
    run = call(TILECHECK, *words.split(), cwd=tmp_path)
    assert (run.exit_code, run.stdout, list(tmp_path.iterdir())) == (2, "", [])
    assert cause in run.stderr


def test_a_file_that_is_no_baseline_is_not_overwritten(tmp_path):
    emulator().run(*ONE, report=tmp_path / "report.json")
    other = write_json(tmp_path / "other.json", {"precious": 1})
    assert call(TILECHECK, "baseline", tmp_path / "report.json", "-o", other).exit_code == 2
    assert json.loads(other.read_text()) == {"precious": 1}
