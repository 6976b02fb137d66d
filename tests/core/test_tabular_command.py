import os
import subprocess
import sys

import pytest

SCRIPT = """
import sys
from ercotas.core.file_command import FileCommand, amount, iso_date
from ercotas.core.tabular import Column, Source, cells, read_table

class Scale(FileCommand):
    def add_arguments(self, parser):
        parser.add_argument("file")
        parser.add_argument("--by", type=amount, default=1)
        parser.add_argument("--on", type=iso_date)

    def table(self, **options):
        table = read_table(Source.from_path(options["file"]), [Column("mw", cells.decimal)])
        table.raise_problems()
        self.note("Scaled.")
        return ["é"], ([row["mw"] * options["by"]] for row in table.rows)

Scale().run_from_argv(["ercotas", "scale", *sys.argv[1:]])
"""


@pytest.fixture
def run(tmp_path):
    def run(text, *arguments, stdout=subprocess.PIPE):
        (tmp_path / "f.csv").write_text(text)
        env = os.environ | {"DJANGO_SETTINGS_MODULE": "no_such_settings", "PYTHONIOENCODING": "ascii"}
        command = [sys.executable, "-c", SCRIPT, tmp_path / "f.csv", *arguments]
        done = subprocess.run(command, stdout=stdout, stderr=subprocess.PIPE, env=env, encoding="utf-8")
        return done.returncode, done.stdout, done.stderr.splitlines()

    return run


def test_the_table_goes_to_stdout_in_utf8_without_any_settings(run):
    assert run("mw\n2\n", "--by", "$1,000") == (0, "é\n2000\n", ["Scaled."])


def test_bad_input_exits_1_with_a_line_for_each_problem(run):
    lines = [f"f.csv, row {row}, column mw, value 'x': This is not a number." for row in (2, 4)]
    assert run("mw\nx\n1\nx\n") == (1, "", lines)


def test_a_bad_argument_exits_1(run):
    code, output, errors = run("mw\n2\n", "--on", "01/02/2024")
    assert (code, output) == (1, "")
    assert "year-month-day" in errors[-1]


def test_a_closed_pipe_is_no_error(run):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer) as pipe:
        assert run("mw\n2\n", stdout=pipe) == (0, None, ["Scaled."])
