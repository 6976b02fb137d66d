"""Damaged files are read or refused, and never crash a reader. `make fuzz` runs this for longer."""

import os
import random
import re
import time

import pytest

from ercotas.core.errors import Refusal
from ercotas.core.tabular import Source
from tests.input.readers import READERS

SECONDS = float(os.environ.get("FUZZ_SECONDS", 0))
QUICK_TRIES = 15
WORDS = (
    *("", " ", "0", "-0", "-1", "25", "24:00", "02:00 DST", "00:00", "Y", "true", "Total", "%", "5%", "1,5%"),
    *("999999999999999", "1e14", "1e-40", "1e999", "nan", "inf", "9" * 5000, "²", "٣", "(5)", "$", "1,234"),
    *(
        "1900-01-01",
        "2200-12-31",
        "2200-12-31 24:00",
        "9999-12",
        "0000-01",
        "0001-01-01 00:00:00",
        "79999.99",
    ),
    *("2024-03-10", "2024-11-03", "2024-03-10 02:30", "2024-11-03T01:00:00-06:00", "31/12/2024", "1.2.24"),
    *(
        "#N/A",
        '"',
        '""',
        "\0",
        "\n",
        "\r",
        ",",
        ";",
        "\t",
        "|",
        "\ufeff",
        "😀",
        "sep=;\n",
        "null",
        "[]",
        "{}",
    ),
)


def damage(content, rng):
    parts = re.split(rb"([,\n]|: )", content)
    lines = content.splitlines(keepends=True) or [b""]
    at, line, word = rng.randrange(len(content) + 1), rng.randrange(len(lines)), rng.choice(WORDS).encode()
    match rng.randrange(12):
        case 0:
            return content[:at] + rng.randbytes(1) + content[at + 1 :]
        case 1:
            return content[:at] + word + content[at:]
        case 2:
            return content[:at]
        case 3:
            lines[line : line + 1] = rng.choice([[], [lines[line], rng.choice(lines)]])
            return b"".join(lines)
        case 4:
            return content.replace(b",", rng.choice([b";", b"\t"])).replace(b".", rng.choice([b".", b","]))
        case 5:
            return content.replace(rng.choice(parts) or b"0", word[:40])
    parts[rng.randrange(0, len(parts), 2)] = word
    return b"".join(parts)


@pytest.mark.parametrize("name", READERS)
def test_a_damaged_file_is_read_or_refused(name):
    clean, read = READERS[name]
    clean = clean.encode() if isinstance(clean, str) else clean
    assert read(Source("clean", clean))
    rng, stop = random.Random(name + os.environ.get("FUZZ_SEED", "")), time.monotonic() + SECONDS
    tries, crashes = 0, {}
    while tries < QUICK_TRIES or time.monotonic() < stop:
        tries, content = tries + 1, clean
        for _ in range(rng.choice((1, 1, 2, 4))):
            content = damage(content, rng)
        try:
            read(Source("damaged", content))
        except Refusal:
            pass
        except Exception as error:
            crashes.setdefault(f"{error!r:.60}", content[:400])
    print(f"{name}: {tries:,} files")
    assert not crashes, "\n".join(f"{error}: {content!r}" for error, content in crashes.items())
