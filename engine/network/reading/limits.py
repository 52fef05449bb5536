"""The largest file that is read. Beyond these, an import would exhaust memory or seem to hang."""

from collections import Counter
from pathlib import Path

from ...errors import InputError
from ..inp_text import InpText
from ..words import keyword

MAX_MEGABYTES = 200
MAX_LINES = 2_000_000
# The time that these take grows with the square of their number.
MAX_NAMED = 50_000
MAX_DEMANDS_AT_A_JUNCTION = 10_000
MAX_RANGES_TIMES_FEATURES = 20_000_000

_REMEDY = "Check that it is the right file, or export a part of the model."


def limited_bytes(path: Path) -> bytes:
    """The file's content. One that is too large is refused unread."""
    size = path.stat().st_size
    if not path.is_file():
        raise InputError("It is not a file. Choose an EPANET .inp file.")
    if size > MAX_MEGABYTES * 10**6:
        raise InputError(
            f"It is {size / 1e6:,.1f} MB, and the limit is {MAX_MEGABYTES} MB. {_REMEDY}"
        )
    data = path.read_bytes()
    _limit(max(data.count(b"\n"), data.count(b"\r")), MAX_LINES, "lines")
    return data


def check_counts(text: InpText) -> None:
    """Refuse a file with too many of the things that are searched one by one."""
    for section in ("PATTERNS", "CURVES"):
        _limit(len({line.words[0] for line in text.of(section)}), MAX_NAMED, section.lower())
    valves = [line for line in text.of("VALVES") if keyword(line.word(4), ("PRV", "PSV", "FCV"))]
    _limit(len(valves), MAX_NAMED, "pressure and flow control valves")
    demands = Counter(line.words[0] for line in text.of("DEMANDS"))
    _limit(max(demands.values(), default=0), MAX_DEMANDS_AT_A_JUNCTION, "demands at one junction")
    ranges = sum(len(line.words) > 2 for line in text.of("STATUS", "QUALITY"))
    ranges += sum(len(line.words) > 3 for line in text.of("REACTIONS"))
    features = len(text.of("JUNCTIONS", "PIPES")) + 1
    _limit(ranges, MAX_RANGES_TIMES_FEATURES // features, "lines that name a range of ids")


def _limit(count: int, most: int, things: str) -> None:
    if count > most:
        raise InputError(f"It has {count:,} {things}, and the limit is {most:,}. {_REMEDY}")
