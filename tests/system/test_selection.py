"""--exclude, --cases and --exclude-from."""

import pytest
from drivers import TILECHECK, call, emulator, faulty
from helpers import assert_whole, filters, listed

CULPRIT = "shape.2d.r8g8_snorm"


def test_an_excluded_case_is_never_started_and_the_report_says_so():
    flags = ("--depth", "quick", "--exclude", "*r8g8_snorm*", "--exclude", "bind.far.*")
    run = faulty("kills_the_run").run(*flags)
    assert_whole(run.report, *flags)
    quick = listed("--depth", "quick")
    assert listed(*flags) == [case for case in quick if "r8g8_snorm" not in case and "bind.far." not in case]
    assert (run.exit_code, run.report["verdict"]) == (0, "incomplete")
    assert run.report["excluded"] == ["*r8g8_snorm*", "bind.far.*"]
    assert "excluded: *r8g8_snorm*, bind.far.*" in run.stdout


def test_lists_add_up_and_exclusions_win(tmp_path):
    (tmp_path / "cases").write_text(f"# Shapes\n\n  {CULPRIT}\ncount.total.r8_uint.#x#\n")
    (tmp_path / "skips").write_text("dim.1d.r8*")
    flags = ("--cases", tmp_path / "cases", "--filter", "dim.1d.*", "--exclude-from", tmp_path / "skips")
    wanted = listed(*filters(CULPRIT, "count.total.r8_uint.#x#", "dim.1d.*"))
    assert listed(*flags) == [case for case in wanted if not case.startswith("dim.1d.r8")] != wanted
    assert_whole(emulator().run(*flags).report, *flags)
    assert listed(*flags, "--shard", "2/2") == listed(*flags)[1::2]


@pytest.mark.parametrize("encoding, end", [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-8", "\r")])
def test_a_list_reads_the_same_however_it_was_saved(tmp_path, encoding, end):
    (tmp_path / "cases").write_bytes(end.join(["# \u00fcber", CULPRIT + " ", "dim.1d.*", ""]).encode(encoding))
    assert listed("--cases", tmp_path / "cases") == listed(*filters(CULPRIT, "dim.1d.*"))


@pytest.mark.parametrize("flag", ["--cases", "--exclude-from"])
def test_an_entry_that_matches_nothing_is_a_warning_and_a_malformed_one_an_error(tmp_path, flag):
    (tmp_path / "list").write_text(f"gone.since.*\n{CULPRIT}\n")
    run = call(TILECHECK, "list", flag, tmp_path / "list")
    assert run.exit_code == 0 and "'gone.since.*' matches no case" in run.stderr
    (tmp_path / "list").write_text(f"\n{CULPRIT}  # hangs\n")
    run = call(TILECHECK, "list", flag, tmp_path / "list")
    assert run.exit_code == 2 and "list:2: " in run.stderr


def test_an_exclusion_must_name_a_case_but_not_one_of_this_run():
    assert call(TILECHECK, "list", "--only", "queries", "--exclude", "bind.far.*").stderr == ""
    run = call(TILECHECK, "list", "--exclude", "bind.fra.*")
    assert run.exit_code == 2 and "did you mean 'bind.far.*'" in run.stderr
    assert "use --exclude" in call(TILECHECK, "list", "--filter", "!buffer.status.*").stderr


def test_an_empty_list_selects_nothing(tmp_path):
    (tmp_path / "cases").write_text("# None today.\n")
    run = emulator().run("--cases", tmp_path / "cases")
    assert (run.exit_code, run.report["cases"]) == (3, [])


def test_no_output_replaces_a_list(tmp_path):
    (tmp_path / "cases").write_text(CULPRIT)
    assert emulator().call("run", "--cases", tmp_path / "cases", "--journal", tmp_path / "cases").exit_code == 2
    assert (tmp_path / "cases").read_text() == CULPRIT
