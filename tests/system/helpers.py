import json
import os
from functools import cache

import jsonschema
from drivers import ROOT, TILECHECK, call


def validate(document, schema_path):
    jsonschema.Draft7Validator(json.loads((ROOT / schema_path).read_bytes())).validate(document)


@cache
def listed(*flags):
    return call(TILECHECK, "list", *flags).stdout.split()


@cache
def listed_at_any_depth():
    return set(listed("--depth", "full"))


def statuses(run):
    return {case["id"]: case["status"] for case in run.report["cases"]}


def assert_whole(report, *flags):
    """The report fits its schema, and has every selected case exactly once."""
    validate(report, "reports/schemas/report.schema.json")
    assert [case["id"] for case in report["cases"]] == listed(*flags)
    assert sum(report["summary"].values()) == len(report["cases"])


def write_json(path, document):
    path.write_text(json.dumps(document, indent=1))
    return path


def problems(run):
    return [(case["id"], case["message"]) for case in run.new_failures() + run.with_status("error", "not_run")]


def rendered(page, query=""):
    """The page's body after its script has run, without the embedded data."""
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
             "--disable-component-update", "--disable-sync", f"--user-data-dir={page.parent}/profile"]
    flags += ["--no-sandbox"] if os.geteuid() == 0 else []
    run = call("chromium", *flags, "--dump-dom", page.as_uri() + query)
    return run.stdout.split('<script id="report"')[0]


def filters(*globs: str) -> list[str]:
    return [word for glob in globs for word in ("--filter", glob)]
