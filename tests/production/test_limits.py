"""Past the limits in docs/files.md, the refusal is quick and fits in 1 GB of address space."""

import os
import re
import resource
import subprocess
import sys
import time
import zipfile
import zlib
from pathlib import Path

import pytest
from django.test import Client

from ercotas.core.models import Run, Upload
from ercotas.core.tabular.limits import MB
from tests.ers.market import make_provider
from tests.harness.processes import ERCOTAS, environment
from tests.production.stage import eventually, own_cluster, stage  # noqa: F401

pytestmark = [pytest.mark.production, pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")]

CAP = (1024 * MB, 1024 * MB)
CSRF = "a" * 32


def write_bomb(path, member, *, declared=None):
    """Unpacks to 2 GB. One deflated megabyte, ended on a byte boundary, is repeated to save time."""
    deflater = zlib.compressobj(wbits=-15)
    block = deflater.compress(b" " * MB) + deflater.flush(zlib.Z_FULL_FLUSH)
    with zipfile.ZipFile(path, "w") as archive:
        if member.startswith("xl/"):
            archive.writestr("xl/workbook.xml", "<workbook/>")
        archive.writestr(member, block * 2000 + deflater.flush())
        entry = archive.getinfo(member)
        entry.compress_type, entry.file_size = zipfile.ZIP_DEFLATED, declared or 2000 * MB


def write_sparse(path, size):
    with path.open("wb") as file:
        file.truncate(size)


CASES = {
    "size": (lambda path: write_sparse(path, 101 * MB), "limit of 100 MB"),
    "rows": (lambda path: path.write_bytes(b"code,name\n" + b"%45d,1\n" % 1 * 2_100_000), "2,000,000 rows"),
    "zip": (lambda path: write_bomb(path, "a.csv"), "limit of 200 MB"),
    "workbook": (lambda path: write_bomb(path, "xl/worksheets/sheet1.xml"), "limit of 200 MB"),
    "understated zip": (lambda path: write_bomb(path, "a.csv", declared=100), "damaged"),
    "understated workbook": (
        lambda path: write_bomb(path, "xl/worksheets/sheet1.xml", declared=100),
        "workbook is damaged",
    ),
}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    for name, (write, _) in CASES.items():
        write(folder / name)
    yield folder
    for name in CASES:
        (folder / name).unlink()


@pytest.mark.parametrize("name", CASES)
def test_a_command_that_loads_pandas_refuses_within_the_cap(files, name):
    with subprocess.Popen(
        [*ERCOTAS, "read_series", files / name],
        env=environment(),
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, CAP),
    ) as process:
        message = process.stderr.read()
        _, status, usage = os.wait4(process.pid, 0)
    print(f"command, {name}: {usage.ru_utime + usage.ru_stime:.1f} s of CPU, {usage.ru_maxrss // 1024} MB")
    assert os.waitstatus_to_exitcode(status) == 1
    assert CASES[name][1] in message
    assert "Traceback" not in message


def test_a_web_worker_refuses_within_the_cap_and_stores_nothing(files, stage):  # noqa: F811
    client = Client()
    client.force_login(make_provider("P"))
    master = stage.start("web", "--bind", f"127.0.0.1:{stage.port}", "--workers", 1)
    eventually(stage.is_serving)
    worker = int(Path(f"/proc/{master.pid}/task/{master.pid}/children").read_text())
    resource.prlimit(worker, resource.RLIMIT_AS, CAP)
    headers = {
        "Content-Type": "multipart/form-data; boundary=boundary",
        "Cookie": "; ".join([f"csrftoken={CSRF}", *(f"{k}={v.value}" for k, v in client.cookies.items())]),
    }
    part = "--boundary\r\nContent-Disposition: form-data; name={}\r\n\r\n".format
    opening = (part('"csrfmiddlewaretoken"') + f"{CSRF}\r\n" + part('"files"; filename="a"')).encode()
    for name, (_, message) in CASES.items():
        body, started = opening + (files / name).read_bytes() + b"\r\n--boundary--\r\n", time.monotonic()
        response = stage.request("POST", "/resources/import/", body, headers)
        peak = int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{worker}/status").read_text())[1]) // 1024
        print(f"web, {name}: {time.monotonic() - started:.1f} s, {peak} MB so far")
        assert (response.status, message in response.text) == (200, True), name
    # Only the start of the body is sent, so an answer shows that the server did not wait for the rest.
    endless = stage.request(
        "POST", "/resources/import/", opening, headers | {"Content-Length": str(50_000 * MB)}
    )
    assert endless.status == 413
    assert (Upload.objects.count(), Run.objects.count()) == (0, 0)
