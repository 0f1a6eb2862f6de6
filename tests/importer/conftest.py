import json
from dataclasses import dataclass

import pytest
import typer
from typer.testing import CliRunner

from fireground.commands.import_ import import_file


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def reports(self):
        return [json.loads(line) for line in self.out.splitlines()]

    def of(self, unit):
        own = [report for report in self.reports if report["data"].get("unit") == unit]
        return [(report["type"].removeprefix("unit."), report["occurred_at"]) for report in own]


@pytest.fixture
def run(tmp_path):
    app = typer.Typer()
    app.command()(import_file)

    def run(content, *options):
        file = tmp_path / "export.csv"
        file.write_bytes(content.encode() if isinstance(content, str) else content)
        result = CliRunner().invoke(app, [str(file), *options], catch_exceptions=False)
        return Run(result.exit_code, result.stdout, result.stderr)

    return run


@pytest.fixture
def dry_run(run):
    return lambda content, *options: run(content, "--dry-run", "--timezone", "America/Chicago", *options)
