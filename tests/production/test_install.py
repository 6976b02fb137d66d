"""As a user installs it: in a new environment outside the checkout, and without our pins."""

import os
import re
import subprocess
import sys
import zipfile

import pytest

from tests.harness.processes import ROOT, environment, start_ercotas, wait_until
from tests.harness.visitor import Visitor

PACKAGES = ["ercotas", "procurement", "requirements"]


def run(*command):
    done = subprocess.run(
        command, env=environment(PYTHONPATH=""), capture_output=True, text=True, timeout=900
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture
def wheel(tmp_path):
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT)
    return next(tmp_path.glob("ercotas-*.whl"))


def test_the_wheel_holds_the_tracked_source_and_templates_and_nothing_else(wheel):
    if not (ROOT / ".git").exists():
        pytest.skip("This is not a git checkout")
    tracked = run("git", "-c", f"safe.directory={ROOT}", "-C", ROOT, "ls-files", *PACKAGES, "templates")
    expected = {re.sub("^templates/", "ercotas/templates/", name) for name in tracked.splitlines()}
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == expected


def test_an_installed_copy_serves_the_demo(request, open_folder):
    """INSTALL_FROM names another source than the wheel, such as `git+file:///…`."""
    source = os.environ.get("INSTALL_FROM") or request.getfixturevalue("wheel")
    scripts, log = open_folder / "venv/bin", open_folder / "log"
    run(sys.executable, "-m", "venv", "--without-pip", scripts.parent)
    run(sys.executable, "-m", "pip", "--python", scripts / "python", "install", "--no-compile", source)
    place = {"program": [scripts / "ercotas"], "cwd": open_folder, "PYTHONPATH": ""}
    with (
        log.open("w") as output,
        start_ercotas(
            "serve", "--demo", "--port", 0, output=output, ERCOTAS_HOME=open_folder / "data", **place
        ) as server,
    ):
        wait_until(lambda: "Ctrl-C" in log.read_text() or server.poll() is not None, seconds=600)
        assert server.poll() is None, log.read_text()
        staff = Visitor(re.search(r"ready at (\S+)/", log.read_text())[1])
        staff.log_in(*re.search(r"Staff +(\S+) +(\S+)", log.read_text()).groups())
        home = staff.get("/")
        assert ("synthetic data" in home.text, "No worker has answered" in home.text) == (True, False)
        assert ".callout" in staff.get(home.link("/static/core/components.css")).text
        assert "plotly.js" in staff.get(staff.get("/ers/over-time/").link(r"/static/plotly/\S+js")).text
        assert "SwaggerUIBundle" in staff.get(staff.get("/api/v1/docs").link(r"\S+bundle.js")).text
        assert '"paths"' in staff.get("/api/v1/openapi.json").text
        assert "Providers" in staff.get("/admin/").text
        server.terminate()
        assert server.wait(60) == 0
    assert "Traceback" not in log.read_text()
