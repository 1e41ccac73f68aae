"""`baseline` drops the globs that name no case any more."""

import json

import pytest
from drivers import TILECHECK, call, faulty, globs_of
from helpers import listed, write_json

FAILING, GONE = "shape.2d.bc4_snorm", "shape.2d.gone_*"


@pytest.mark.parametrize("flags, stale", [((), set()), (("--filter", "shape.2d.*"), {GONE, "no.such.*"})])
def test_only_a_whole_run_drops_them_and_deeper_cases_stay(tmp_path, flags, stale):
    deeper = min(set(listed()) - set(listed("--depth", "quick")))
    entries = [
        {"cases": [FAILING, GONE, deeper], "status": "fail", "reason": "traced"},
        {"cases": ["no.such.*"], "status": "crash", "flaky": True, "reason": "old"},
    ]
    known = write_json(tmp_path / "known.json", {"schema_version": 2, "edition": 2, "known": entries})
    faulty("bc4_has_bc5_shape").run("--depth", "quick", *flags, report=tmp_path / "report.json")
    assert call(TILECHECK, "baseline", tmp_path / "report.json", "-o", known).exit_code == 0
    globs = {glob for entry in json.loads(known.read_text())["known"] for glob in globs_of(entry["cases"])}
    assert globs == {FAILING, deeper} | stale
