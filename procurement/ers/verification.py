"""Checking an audit bundle's hashes and draw, and clearing it again. Needs no database."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

from ercotas.core import wording
from ercotas.core.errors import BadInput
from ercotas.core.tabular import Column, Source, cells, read_table
from procurement.draw import make_seed, sha256_hex
from procurement.ers.bundle import AWARDS, OFFERS, PERIODS, Manifest, unpack
from procurement.ers.files import AWARD_HEADER, award_rows, read_book
from procurement.ers.rules.clearing import clear

AWARD_COLUMNS = (
    Column("resource", cells.code),
    Column("period", cells.code),
    Column("outcome", lambda cell: cells.text(cell).lower()),
    Column("awarded_mw", cells.decimal),
    Column("clearing_price", cells.decimal, blank=True),
    Column("cost", cells.decimal),
    Column("reason", blank=True, default=""),
)
_COMPARED = ("outcome", "awarded_mw", "clearing_price", "cost")


class Finding(NamedTuple):
    check: str
    result: Literal["ok", "FAILED", "note"]
    detail: str


def verify(source: Source, fingerprint: str | None = None) -> list[Finding]:
    """Everything that was checked. `fingerprint` is the one on the results page, if the user gave it."""
    manifest, files = unpack(source)
    hashes = {name: sha256_hex(file.content) for name, file in sorted(files.items())}
    findings = [
        Finding("clearing", "note", cells.text(_describe(manifest))),
        *(_compare(name, "Its SHA-256", hashes[name], manifest.files[name]) for name in hashes),
        _compare("commitment", "The secret's SHA-256", sha256_hex(manifest.secret), manifest.commitment),
        _compare(
            "seed",
            "The seed of this secret and book",
            make_seed(manifest.secret, hashes[OFFERS]),
            manifest.seed,
        ),
    ]
    try:
        findings += _check_awards(manifest, files)
    except BadInput as bad:
        findings += [Finding("awards", "FAILED", f"Cannot be checked. {each}") for each in bad.problems]
    found = replace(manifest, files=hashes).fingerprint()
    if fingerprint is None:
        return [*findings, Finding("fingerprint", "note", found)]
    return [*findings, _compare("fingerprint", "The inputs' fingerprint", found, fingerprint, "you gave")]


def _describe(manifest: Manifest) -> str:
    text = (
        f"{manifest.term} under rulebook {manifest.rules}: {manifest.pricing} pricing, at least "
        f"{manifest.min_mw:f} MW, or {manifest.min_ws_mw:f} MW if weather-sensitive."
    )
    if manifest.excluded:
        text += f" Left out: {', '.join(manifest.excluded)}."
    return f"{text} Corrected because: {manifest.reason}" if manifest.reason else text


def _compare(check: str, what: str, found: str, stated: str, by: str = "the manifest has") -> Finding:
    if found == stated:
        return Finding(check, "ok", found)
    return Finding(check, "FAILED", f"{what} is {found} but {by} {stated}.")


def _check_awards(manifest: Manifest, files: Mapping[str, Source]) -> Iterator[Finding]:
    offers, periods = read_book(files[OFFERS], files[PERIODS])
    table = read_table(files[AWARDS], AWARD_COLUMNS)
    table.raise_problems()
    results = clear(offers, periods, manifest.clearing_rules(), manifest.seed, frozenset(manifest.excluded))
    rows = award_rows(award for result in results for award in result.awards)
    unmatched = {row[:2]: dict(zip(AWARD_HEADER, row, strict=True)) for row in rows}
    faults, reworded = [], 0
    for row in table.rows:
        name = f"{row['resource']} {row['period']}"
        if (due := unmatched.pop((row["resource"], row["period"]), None)) is None:
            faults.append(f"{name} is extra: row {row.number} has no offer of its own.")
        elif changes := [
            f"{column} is {_shown(row[column])} but clears as {_shown(due[column])}"
            for column in _COMPARED
            if row[column] != due[column]
        ]:
            faults.append(f"{name} differs: {'; '.join(changes)}.")
        else:
            reworded += row["reason"] != due["reason"]
    faults += [f"{resource} {period} is missing from {AWARDS}." for resource, period in unmatched]
    yield from (Finding("awards", "FAILED", fault) for fault in faults)
    if not faults:
        yield Finding(
            "awards", "ok", f"Clearing {wording.count(len(rows), 'offer')} again gave the same awards."
        )
    if reworded:
        yield Finding("reasons", "note", f"Reasons in other words, which is no failure: {reworded:,}.")


def _shown(value: object) -> str:
    return "blank" if value is None else str(value)
