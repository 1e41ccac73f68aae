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
from itertools import permutations
from pathlib import Path
from typing import Any

from catalogue import Fault, all_faults
from drivers import FAILURES, TILECHECK, call


def is_new_failure(case: Any) -> bool:
    return case["status"] in FAILURES and case.get("baseline") != "known"


def report_of(fault: Fault, folder: Path) -> Path:
    path = folder / f"{fault.name.replace(' ', '-')}.json"
    if not path.exists():
        # lavapipe starts again after each failure of data, which makes its default depth take hours in all.
        fault.driver.run("--depth", "quick" if fault.name.startswith("layer") else "default", "--jobs", "1", report=path)
    return path


def legal_driver(fault: Fault) -> str:
    return f"{fault.name.split()[0]} {fault.name.rpartition(':')[0]} {fault.driver.flags[-1]}"


def regrouped(report: Any, folder: Path) -> Any:
    (folder / "in").write_text(json.dumps(report), encoding="utf-8")
    run = call(TILECHECK, "merge", folder / "in", "-o", folder / "out")
    if run.exit_code > 1:
        sys.exit(run.stderr)
    return json.loads((folder / "out").read_bytes())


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
        if case["status"] != "skip":
            cases.append(case)
    return {**first, "cases": cases, "trait_sets": first["trait_sets"] + second["trait_sets"]}, owned


def findings_of(report: Any, ids: set[str]) -> set[str]:
    return {case["finding"] for case in report["cases"] if case["id"] in ids}


def share(count: int, total: int) -> str:
    return f"{count} of {total} ({100 * count / max(total, 1):.0f}%)"


def measure(faults: list[Fault], pair_count: int, reports: Path, scratch: Path) -> None:
    families = defaultdict(list)
    counts = []
    for fault in faults:
        path = report_of(fault, reports)
        report = json.loads(path.read_bytes())
        report["cases"] = [case for case in report["cases"] if case["status"] != "skip"]
        found = [each for each in regrouped(report, scratch)["findings"] if each["status"] == "fail" and "known" not in each]
        if not found:
            continue  # Its rule only warns, or the quick depth misses it.
        print(f"{fault.name:56}{len(found):3}  {found[0]['summary']}", flush=True)
        counts.append(len(found))
        families[legal_driver(fault)].append(path)

    pairs = [pair for paths in families.values() for pair in permutations(paths, 2)]
    random.Random(1).shuffle(pairs)
    tried = apart = two = 0
    for pair in pairs:
        if tried == pair_count:
            break
        report, owned = overlay(*(json.loads(path.read_bytes()) for path in pair))
        if not all(owned):
            continue
        report = regrouped(report, scratch)
        first, second = (findings_of(report, ids) for ids in owned)
        tried += 1
        apart += not first & second
        two += len(first | second) == 2 and not first & second
        if first & second:
            print(f"one finding has both {pair[0].stem} and {pair[1].stem}", flush=True)

    print(f"\nOne fault gives one finding: {share(counts.count(1), len(counts))}")
    print(f"One fault gives at most two: {share(sum(count <= 2 for count in counts), len(counts))}")
    print(f"A pair shares no finding:    {share(apart, tried)}")
    print(f"A pair gives one each:       {share(two, tried)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--reports", type=Path, help="keep each fault's report in this folder, and use those it has")
    parser.add_argument("--pairs", type=int, default=200, help="how many random pairs to try")
    parser.add_argument("words", nargs="*", help="only the faults whose name has one of these")
    options = parser.parse_args()
    faults = [fault for fault in all_faults() if not options.words or any(w in fault.name for w in options.words)]
    with tempfile.TemporaryDirectory() as scratch:
        reports = options.reports or Path(scratch)
        reports.mkdir(parents=True, exist_ok=True)
        measure(faults, options.pairs, reports, Path(scratch))


if __name__ == "__main__":
    main()
