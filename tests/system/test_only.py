"""--only queries|data."""

import pytest
from drivers import TILECHECK, call, emulator, faulty
from helpers import assert_whole, listed, problems

QUICK = ("--depth", "quick")
QUERIES = ("--only", "queries")
DATA = ("--only", "data")


def test_the_two_kinds_split_the_suite():
    assert sorted(listed(*QUERIES) + listed(*DATA)) == listed()
    assert "fmt.excluded.r32g32b32_uint" in listed(*QUERIES)


@pytest.mark.parametrize("profile", ["direct3d", "vulkan"])
def test_a_query_submits_no_work(profile):
    driver = faulty("crashes_on_work")
    run = driver.run(*QUERIES, "--profile", profile)
    assert (run.exit_code, problems(run)) == (0, [])
    assert driver.run(*QUICK, *DATA, "--filter", "map.persist.*", "--profile", profile).exit_code == 1


@pytest.mark.parametrize("flags, words", [(QUERIES, "only queries were"), (DATA, "only data cases were")])
def test_a_run_of_one_kind_is_incomplete(flags, words):
    run = emulator().run(*QUICK, *flags)
    assert_whole(run.report, *QUICK, *flags)
    assert (run.exit_code, run.report["verdict"], run.report["only"]) == (0, "incomplete", flags[1])
    assert words in run.stdout


def test_a_failing_run_also_says_what_it_left_out():
    run = faulty("bc4_has_bc5_shape").run(*QUICK, *QUERIES)
    assert run.report["verdict"] == "nonconformant" and "only queries were tested" in run.stdout


def test_a_filter_of_the_other_kind_is_explained():
    run = call(TILECHECK, "list", *QUERIES, "--filter", "map.persist.*")
    assert run.exit_code == 2 and "matches no case with --only queries" in run.stderr


def test_queries_neither_lose_nor_drop_a_baselines_data_cases(tmp_path):
    known, driver = tmp_path / "known.json", faulty("box_in_column_order")
    driver.run(*QUICK, report=tmp_path / "all.json")
    call(TILECHECK, "baseline", tmp_path / "all.json", "-o", known)
    before = known.read_text()
    run = driver.run(*QUICK, *QUERIES, "--baseline", known, report=tmp_path / "queries.json")
    assert (run.exit_code, run.complaints) == (0, "")
    assert call(TILECHECK, "baseline", tmp_path / "queries.json", "-o", known).exit_code == 0
    assert known.read_text() == before and "map.region" in before


def test_merge_keeps_the_kind_and_refuses_a_mix(tmp_path):
    for name, shard, flags in [("a", "1/2", QUERIES), ("b", "2/2", QUERIES), ("c", "2/2", DATA)]:
        emulator().run(*QUICK, *flags, "--shard", shard, report=tmp_path / name)
    assert "only queries were tested" in call(TILECHECK, "merge", "a", "b", "-o", "all", cwd=tmp_path).stdout
    mixed = call(TILECHECK, "merge", "a", "c", "-o", "all", cwd=tmp_path)
    assert mixed.exit_code == 2 and "kind of cases" in mixed.stderr
