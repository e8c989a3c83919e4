import contextlib
import json
from pathlib import Path

import pytest

from tests import saved

BUDGET = "source,on,value,distribution,k,correction,shared\n"
BUDGET += "standard,reference,0.002,normal,2,,yes\ndigit,indication,0.001,resolution,,,no\n"


@pytest.fixture
def typed(cli, tmp_path):
    def give(readings, *options, lines="", budget=BUDGET, details="", certify=False, **files):
        """Give the JSON, or the certificate's text, or the refusal. ``lines`` are added to the budget."""
        with contextlib.chdir(tmp_path):
            for name, text in {"r.csv": readings, "b.csv": budget + lines, "d.toml": details}.items():
                Path(name).write_text(text, "utf-8")
            arguments = ["r.csv", "--budget", "b.csv", "--details", "d.toml", *options]
            for name, text in files.items():
                Path(f"{name}.csv").write_text(text, "utf-8")
                arguments += [f"--{name.replace('_', '-')}", f"{name}.csv"]
            command = ["certificate", "--out", "c.xlsx", "--force"] if certify else ["fit", "--json"]
            status, output, error = cli(*command, *arguments)
        if status or not certify:
            return error if status else json.loads(output)
        rows = saved.load((tmp_path / "c.xlsx").read_bytes())["Certificate"].values
        return "\n".join(" | ".join(str(cell) for cell in row if cell not in (None, "")) for row in rows)

    return give
