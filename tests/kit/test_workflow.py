"""The GitHub workflow cannot run here: it is held to its schema, and to the names that it uses."""

import fnmatch
import re
import shlex
import subprocess
import sys

import pytest
from ruamel.yaml import YAML

from tests.saved import ROOT
from wtls_xl.cli.arguments import parser
from wtls_xl.kit.release import CHECKSUMS, KIT

WORKFLOW = ROOT / ".github/workflows/build.yml"
TEXT = WORKFLOW.read_text("utf-8")
JOBS = YAML(typ="safe").load(TEXT)["jobs"]


def checked(path):
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.github-workflows", path]
    return subprocess.run(command, capture_output=True, text=True)


def test_it_fits_githubs_schema():
    check = checked(WORKFLOW)
    assert check.returncode == 0, check.stdout + check.stderr


@pytest.mark.parametrize(("right", "wrong"), [("runs-on:", "runs_on:"), ("contents: write", "contents: wirte")])
def test_the_schema_catches_a_slip(tmp_path, right, wrong):
    (tmp_path / "slip.yml").write_text(TEXT.replace(right, wrong, 1), "utf-8")
    check = checked(tmp_path / "slip.yml")
    assert check.returncode == 1 and "Schema validation errors" in check.stdout


def test_only_a_tag_that_passed_every_job_is_published():
    assert set(JOBS["publish"]["needs"]) == JOBS.keys() - {"publish"}
    assert JOBS["publish"]["if"] == "github.ref_type == 'tag'"


def test_the_commands_files_and_tests_that_it_names_exist():
    commands = re.findall(r"""(?:run: wtls-xl|wtls-xl\.cmd") ([^'\n]+)""", TEXT)
    assert [parser().parse_args(shlex.split(one)).run for one in commands] == ["release:run", "addin:selftest"]
    assert fnmatch.fnmatch(KIT, re.search(r"Get-Item (\S+)\)", TEXT)[1]) and f"--check {CHECKSUMS}\n" in TEXT
    for path, test in re.findall(r"--deselect (\S+)::(\w+)", TEXT):
        assert f"def {test}(" in (ROOT / path).read_text("utf-8")


def test_whatever_starts_the_com_server_runs_outside_the_runners_job():
    steps = [step["run"] for step in JOBS["kit"]["steps"] if ".cmd" in step.get("run", "")]
    assert len(steps) == 2 and all(step.startswith(r".github\outside-the-job.ps1 ") for step in steps)
    assert "checkout" in JOBS["kit"]["steps"][0]["uses"] and (ROOT / ".github/outside-the-job.ps1").exists()
