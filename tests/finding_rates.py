"""Measures findings on the catalogue: one fault should give one finding, and a pair of faults two.

A pair is two faults' reports laid over each other, and grouped anew by `tilecheck merge`. A case that both fail shows
the first fault. Only faults that build on the same legal driver are paired, and only if each keeps a failure.
"""

import argparse
import json
import random
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from itertools import permutations
from pathlib import Path
from typing import Any

from catalogue import Fault, all_faults
from drivers import FAILURES, TILECHECK, call

FITTED = Path(__file__).with_name("fitted_faults.txt")


def is_new_failure(case: Any) -> bool:
    return case["status"] in FAILURES and case.get("baseline") != "known"


def report_of(fault: Fault, folder: Path, depth: str) -> Path:
    path = folder / f"{fault.name.replace(' ', '-')}.json"
    if not path.exists():
        fault.driver.run("--depth", depth, "--jobs", "1", report=path)
    return path


def legal_driver(fault: Fault) -> str:
    return f"{fault.name.split()[0]} {fault.name.rpartition(':')[0]} {fault.driver.flags[-1]}"


def regrouped(report: Any) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        given, made = Path(folder, "given.json"), Path(folder, "made.json")
        cases = [case for case in report["cases"] if case["status"] != "skip"]
        given.write_text(json.dumps({**report, "cases": cases}), encoding="utf-8")
        run = call(TILECHECK, "merge", given, "-o", made)
        if run.exit_code > 1:
            sys.exit(run.stderr)
        return json.loads(made.read_bytes())


def overlay(first: Any, second: Any) -> tuple[Any, list[set[str]]]:
    """The report of a driver with both faults, and the cases that each of them fails."""
    others = {case["id"]: case for case in second["cases"]}
    cases = []
    owned: list[set[str]] = [set(), set()]
    for case in first["cases"]:
        other = others.get(case["id"], case)
        if is_new_failure(case):
            owned[0].add(case["id"])
        elif is_new_failure(other):
            owned[1].add(case["id"])
            case = {**other, "traits": other["traits"] + len(first["trait_sets"])} if "traits" in other else other
        cases.append(case)
    return {**first, "cases": cases, "trait_sets": first["trait_sets"] + second["trait_sets"]}, owned


def summaries_of(path: Path) -> list[str]:
    findings = regrouped(json.loads(path.read_bytes()))["findings"]
    return [each["summary"] for each in findings if each["status"] == "fail" and "known" not in each]


def findings_of_pair(pair: tuple[Path, ...]) -> list[set[str]]:
    """For each fault, the findings that hold its failures; nothing if one fault hides the other."""
    report, owned = overlay(*(json.loads(path.read_bytes()) for path in pair))
    if not all(owned):
        return []
    cases = regrouped(report)["cases"]
    return [{case["finding"] for case in cases if case["id"] in ids} for ids in owned]


def show(title: str, outcomes: list[bool]) -> None:
    print(f"{title:32}{sum(outcomes)} of {len(outcomes)} ({100 * sum(outcomes) / max(len(outcomes), 1):.0f}%)")


def measure(faults: list[Fault], paths: list[Path], pair_count: int, pool: Executor) -> None:
    families = defaultdict(list)
    counts = []
    for fault, path, summaries in zip(faults, paths, pool.map(summaries_of, paths)):
        if summaries:  # Otherwise its rule only warns, or the depth misses it.
            print(f"{fault.name:56}{len(summaries):3}  {summaries[0]}", flush=True)
            counts.append(len(summaries))
            families[legal_driver(fault)].append(path)

    pairs = [pair for family in families.values() for pair in permutations(family, 2)]
    pairs = random.Random(1).sample(pairs, min(pair_count, len(pairs)))
    visible = []
    for pair, found in zip(pairs, pool.map(findings_of_pair, pairs)):
        if found:
            visible.append(found)
        if found and found[0] & found[1]:
            print(f"one finding has both {pair[0].stem} and {pair[1].stem}", flush=True)

    print()
    show("One fault gives one finding", [count == 1 for count in counts])
    show("One fault gives at most two", [count <= 2 for count in counts])
    show("A pair shares no finding", [not a & b for a, b in visible])
    show("A pair gives one each", [len(a) == len(b) == 1 and a != b for a, b in visible])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--reports", type=Path, help="keep each fault's report in this folder, and use those it has")
    parser.add_argument("--depth", default="quick", help="the default depth is far slower")
    parser.add_argument("--pairs", type=int, default=200, help="how many random pairs to try")
    parser.add_argument("--jobs", type=int, help="processes; one a core by default")
    parser.add_argument("--faults", choices=["fitted", "held-out"], help=f"only those in {FITTED.name}, or the others")
    parser.add_argument("words", nargs="*", help="only the faults whose name has one of these")
    options = parser.parse_args()
    faults = [fault for fault in all_faults() if not options.words or any(w in fault.name for w in options.words)]
    if options.faults:
        fitted = FITTED.read_text(encoding="utf-8").splitlines()
        faults = [fault for fault in faults if (fault.name in fitted) == (options.faults == "fitted")]
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(options.jobs) as pool:
        folder = options.reports or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        paths = list(pool.map(partial(report_of, folder=folder, depth=options.depth), faults))
        measure(faults, paths, options.pairs, pool)


if __name__ == "__main__":
    main()
