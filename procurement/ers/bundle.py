"""An audit bundle's layout: a clearing's inputs and awards in a zip. Needs no database."""

import io
import json
import re
import zipfile
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from pathlib import PurePosixPath
from typing import Any, get_args

from ercotas.core.errors import BadInput, Problem
from ercotas.core.tabular import Source, cells
from ercotas.core.tabular.limits import MB
from ercotas.core.tabular.source import file_fault
from procurement.draw import sha256_hex
from procurement.ers.rules.offers import ClearingRules
from procurement.ers.rules.rulebooks import Pricing

OFFERS, PERIODS, AWARDS, MANIFEST = "offers.csv", "periods.csv", "awards.csv", "manifest.json"
TABLES = (OFFERS, PERIODS, AWARDS)
MEMBER_BYTES = 50 * MB


@dataclass(frozen=True)
class Manifest:
    """Its fields are the keys of manifest.json. It holds nothing that changes after publication."""

    term: str
    rules: str
    pricing: Pricing
    min_mw: Decimal
    min_ws_mw: Decimal
    excluded: list[str]
    reason: str
    secret: str
    commitment: str
    seed: str
    files: Mapping[str, str]

    def clearing_rules(self) -> ClearingRules:
        return ClearingRules(self.pricing, self.min_mw, self.min_ws_mw)

    def _plain(self) -> dict[str, Any]:
        return vars(self) | {"min_mw": f"{self.min_mw:.3f}", "min_ws_mw": f"{self.min_ws_mw:.3f}"}

    def as_json(self) -> str:
        return json.dumps(self._plain(), indent=2) + "\n"

    def fingerprint(self) -> str:
        """Of everything but the awards, which follow from the rest."""
        inputs = self._plain() | {"files": {name: self.files[name] for name in (OFFERS, PERIODS)}}
        return sha256_hex(json.dumps(inputs, sort_keys=True, separators=(",", ":")))


def pack(manifest: Manifest, tables: Mapping[str, str]) -> bytes:
    """Undated and uncompressed, so that a clearing gives the same bytes on any day and machine."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, text in {**tables, MANIFEST: manifest.as_json()}.items():
            member = zipfile.ZipInfo(name)
            member.create_system, member.external_attr = 3, 0o100644 << 16
            archive.writestr(member, text)
    return out.getvalue()


def unpack(source: Source) -> tuple[Manifest, dict[str, Source]]:
    try:
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            files = {
                name: _read_member(archive, name, member)
                for name, member in _members(archive, source.name).items()
            }
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        OSError,
        OverflowError,
        RuntimeError,
        ValueError,
    ) as error:
        raise file_fault(source.name, "This is not a zip, or it is damaged. Download it again.") from error
    return _read_manifest(files.pop(MANIFEST)), files


def _members(archive: zipfile.ZipFile, zip_name: str) -> dict[str, zipfile.ZipInfo]:
    """By file name alone, as a bundle that was unzipped and zipped again has gained a folder."""
    found: dict[str, zipfile.ZipInfo] = {}
    wanted, faults = (*TABLES, MANIFEST), []
    for member in archive.infolist():
        path = PurePosixPath(member.filename.replace("\\", "/"))
        if member.filename.endswith("/") or "__MACOSX" in path.parts or path.name == ".DS_Store":
            continue
        if path.name not in wanted:
            faults.append(f"{member.filename!r} is no part of a bundle.")
        elif found.setdefault(path.name, member) is not member:
            faults.append(f"The bundle holds {path.name} more than once.")
    faults[:0] = [f"The bundle has no {name}." for name in wanted if name not in found]
    if faults:
        raise BadInput(Problem(fault, file=zip_name) for fault in faults[:20])
    return found


def _read_member(archive: zipfile.ZipFile, name: str, member: zipfile.ZipInfo) -> Source:
    # Python bounds what it unpacks only for these two methods.
    if member.flag_bits & 1 or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise file_fault(name, "This is encrypted or unusually compressed. Use the bundle as downloaded.")
    if member.file_size > MEMBER_BYTES:
        raise file_fault(name, f"This unpacks to over {MEMBER_BYTES // MB} MB, which no real bundle does.")
    with archive.open(member) as stream:
        return Source(name, stream.read(MEMBER_BYTES + 1))


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError("This must be text.")
    return value


def _hex(value: object) -> str:
    if not re.fullmatch("[0-9a-f]{64}", text := _text(value)):
        raise ValueError("This must be 64 hexadecimal digits, in lower case.")
    return text


def _codes(value: object) -> list[str]:
    if not isinstance(value, list):
        raise ValueError("This must be a list of resource codes.")
    return [_text(each) for each in value]


def _hashes(value: object) -> dict[str, str]:
    if not isinstance(value, dict) or set(value) != set(TABLES):
        raise ValueError(f"This must give the SHA-256 of each of {', '.join(TABLES)}.")
    return {name: _hex(value[name]) for name in TABLES}


_KEYS: dict[str, Callable[[Any], Any]] = {
    **dict.fromkeys(("term", "rules", "reason"), _text),
    **dict.fromkeys(("min_mw", "min_ws_mw"), cells.number(places=3, minimum=0)),
    **dict.fromkeys(("secret", "commitment", "seed"), _hex),
    "pricing": cells.choice(*get_args(Pricing)),
    "excluded": _codes,
    "files": _hashes,
}


def _read_manifest(source: Source) -> Manifest:
    try:
        given = json.loads(source.content, parse_float=str)
    except (ValueError, RecursionError) as error:
        raise file_fault(MANIFEST, f"This is not valid JSON: {error}.") from error
    if not isinstance(given, dict):
        raise file_fault(MANIFEST, "This must be a JSON object.")
    values, problems = {}, []
    for key, parse in _KEYS.items():
        try:
            values[key] = parse(given[key])
        except KeyError:
            problems.append(Problem(f'"{key}" is missing.', file=MANIFEST))
        except ValueError as error:
            problems.append(Problem(f'"{key}": {error}', file=MANIFEST))
    if problems:
        raise BadInput(problems)
    return Manifest(**values)
