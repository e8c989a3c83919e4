import pytest

from tests.rigs import pyodide as rig
from wtls_xl.cli import main


@pytest.fixture(scope="session")
def release(tmp_path_factory):
    if not rig.IS_THERE:
        pytest.skip("needs the parts of Pyodide that .ci/run fetches")
    return rig.release(tmp_path_factory.mktemp("pyodide"))


@pytest.fixture(scope="session")
def built(release, tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "wtls_xl.html"
    assert main(["page", "--pyodide", str(release), "--out", str(path)]) == 0
    return path
