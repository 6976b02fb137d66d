"""Which of point and comma is a file's decimal mark, judged by the numbers that can be read only one way."""

import re
from dataclasses import dataclass

_BEFORE = r'[-+−($" \xa0]{0,6}'
_AFTER = r'[-)$%" \xa0]{0,6}'
_NUMBER = re.compile(rf"({_BEFORE})([\d.,](?:[\d.,]|[ \xa0\u202f'’]\d)*)((?:[eE][-+]?\d+)?{_AFTER})")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_COMMA_DECIMAL = re.compile(r"(?:\d*|[1-9]\d{0,2}(?:[. \xa0\u202f'’]\d{3})+),\d+|[1-9]\d{0,2}(?:\.\d{3}){2,}")
_POINT_DECIMAL = re.compile(r"(?:\d*|[1-9]\d{0,2}(?:[, \xa0\u202f'’]\d{3})+)\.\d+|[1-9]\d{0,2}(?:,\d{3}){2,}")
_TO_POINT = str.maketrans({",": ".", ".": None})
_SAMPLE_CHARACTERS = 300_000


def looks_numeric(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


@dataclass(frozen=True)
class Notation:
    """The default is the US one, which is also what the cell parsers read."""

    decimal_comma: bool = False
    commas_allowed: bool = False
    # The marks whose meaning in `1,234` or `1.234` the file leaves open.
    doubtful: str = ""

    @classmethod
    def of(cls, text: str, delimiter: str) -> "Notation":
        if delimiter == ",":
            return cls()
        fields = set(text[:_SAMPLE_CHARACTERS].rpartition("\n")[0].replace("\n", delimiter).split(delimiter))
        found = {match[2] for field in fields if (match := _NUMBER.fullmatch(field))}
        clear = [digits for digits in found if not _EITHER_WAY.fullmatch(digits)]
        commas = [digits for digits in clear if _COMMA_DECIMAL.fullmatch(digits)]
        points = [digits for digits in clear if _POINT_DECIMAL.fullmatch(digits)]
        if commas and not points:
            return cls(True, True, "" if any("." in digits for digits in commas) else ".")
        if delimiter != ";" and not commas:
            return cls()
        if points and not commas:
            return cls(False, True, "" if any("," in digits for digits in points) else ",")
        return cls(False, True, ".,")

    def plain(self, text: str) -> str:
        """Rewrite a number with a decimal point. Other text is left alone; a doubtful number raises."""
        match = _NUMBER.fullmatch(text) if self.commas_allowed else None
        if not match:
            return text
        before, digits, after = match.groups()
        if _EITHER_WAY.fullmatch(digits):
            if digits[-4] in self.doubtful:
                whole, rest = digits[:-4], digits[-3:]
                raise ValueError(
                    f"It is not clear from this file whether this is {whole}{rest} or has three decimals. "
                    f"Write {whole}{rest}, or {digits}0 for the decimals."
                )
            has_comma = self.decimal_comma
        else:
            has_comma = _COMMA_DECIMAL.fullmatch(digits) is not None
        return before + digits.translate(_TO_POINT) + after if has_comma else text
