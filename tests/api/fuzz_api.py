"""`make fuzz-api`: schemathesis against a temporary loopback server, with real ids."""

import os
import re
import subprocess
from datetime import timedelta

import pytest

from ercotas.api.v1.root import document
from ercotas.core import clock
from procurement.models import Submission
from tests.api.calls import auction, caller, ids_for, publish_and_settle
from tests.ers import market
from tests.rrs import market as rrs

# Not every check: the market's rules rightly refuse much that the schema allows.
CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_schema_conformance",
]


def real_ids(world):
    for path in document()["paths"]:
        for name in re.findall(r"{(\w+)}", path):
            yield f'[[operations]]\ninclude-path = "{path}"'
            yield f'parameters = {{ "path.{name}" = {ids_for(world, path)[name]} }}'


@pytest.mark.parametrize("role", ["provider", "auditor"])
def test_schemathesis_finds_no_fault(role, live_server, staff, auditor, settings, tmp_path):
    settings.API_REQUESTS_PER_MINUTE = settings.API_FAILURES_PER_MINUTE = 10**6
    world = auction(staff)
    publish_and_settle(staff, world)
    term = market.open_term(staff, world.term.year.terms.all()[1], waiver_reason="Synthetic.")
    world.ids["ers"]["term_id"] = term.pk
    world.ids["rrs"]["day_id"] = rrs.open_day(staff, clock.today() + timedelta(days=4)).pk
    (tmp_path / "schemathesis.toml").write_text("\n".join(real_ids(world)))
    token, before = caller(world.owner if role == "provider" else auditor).token, Submission.objects.count()
    command = [os.environ["SCHEMATHESIS"], "run", f"{live_server.url}/api/v1/openapi.json"]
    command += ["--header", f"Authorization: Bearer {token}", "--checks", ",".join(CHECKS), "--seed", "1"]
    command += ["--phases", os.environ.get("PHASES", "examples,fuzzing"), "--max-examples", "10"]
    command += ["--max-time", os.environ.get("SECONDS_EACH", "30")]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert (Submission.objects.count() > before) == (role == "provider")
