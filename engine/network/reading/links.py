"""The links of an .inp file that EPANET has accepted, in the file's own units."""

import pandas as pd

from ..inp_text import LINK_SECTIONS, InpText, Line
from ..schema import LEAKAGE_FIELDS, LINK_FIELDS, MATERIAL_TAGS, VALVE_TYPES
from ..words import keyword
from .records import (
    Record,
    Records,
    add_rates,
    add_tags,
    code_of,
    optional_number,
    records_of,
    selected,
    table_of,
)


def read_links(text: InpText) -> pd.DataFrame:
    """The table of `LINK_FIELDS`, in the file's order."""
    links = records_of(text.of(*LINK_SECTIONS), _link)
    for line in text.of("STATUS"):
        for link in selected(links, line.words[:-1]):
            _set_status(link, line)
    for line in text.of("LEAKAGE"):
        if links[line.words[0]]["type"] == "pipe":
            links[line.words[0]].update(zip(LEAKAGE_FIELDS, map(line.value, (1, 2)), strict=True))
    _add_energy(links, text.of("ENERGY"))
    add_rates(links, text, {"BULK": "bulk_rate_per_day", "WALL": "wall_rate_per_day"}, "pipe")
    add_tags(links, text, "LINK")
    for link in links.values():
        if link.get("tag", "").upper() in MATERIAL_TAGS:
            link["material"] = link["tag"].upper()
    return table_of(links, LINK_FIELDS)


def _link(line: Line) -> Record:
    read = {"PIPES": _pipe, "PUMPS": _pump, "VALVES": _valve}[line.section]
    return {"from_node": line.words[1], "to_node": line.words[2], "length_m": 0.0} | read(line)


def _pipe(line: Line) -> Record:
    statuses = ("cv", "closed", "open")
    status = code_of(line.word(6), statuses)  # the minor loss before it may be left out
    return {
        "type": "pipe",
        "length_m": line.value(3),
        "diameter_mm": line.value(4),
        "roughness": line.value(5),
        "minor_loss": 0.0 if status else optional_number(line, 6),
        "status": status or code_of(line.word(7), statuses) or "open",
    }


def _pump(line: Line) -> Record:
    pump: Record = {"type": "pump", "status": "open", "speed": 1.0}
    names = {"HEAD": "curve", "PATT": "speed_pattern"}
    numbers = {"POWE": "power_kw", "SPEE": "speed"}
    for place in range(3, len(line.words) - 1, 2):
        if stem := keyword(line.words[place], names):
            pump[names[stem]] = line.words[place + 1]
        elif stem := keyword(line.words[place], numbers):
            pump[numbers[stem]] = line.value(place + 1)
    return pump


def _valve(line: Line) -> Record:
    kind = code_of(line.words[4], VALVE_TYPES)
    return {
        "type": kind,
        "diameter_mm": line.value(3),
        "minor_loss": optional_number(line, 6),
        "status": "active",
        **({"curve": line.word(5)} if kind == "gpv" else {"setting": line.value(5)}),
        **({"curve": line.word(7)} if kind == "pcv" else {}),
    }


def _set_status(link: Record, line: Line) -> None:
    if link["status"] == "cv":
        return
    if status := code_of(line.words[-1], ("open", "closed")):
        link["status"] = status
        if link["type"] == "pump" and status == "open":
            link["speed"] = 1.0
    elif link["type"] == "pump":
        link["speed"] = line.value(-1)
        link["status"] = "open" if link["speed"] else "closed"
    elif link["type"] not in ("pipe", "gpv"):
        link.update(setting=line.value(-1), status="active")


def _add_energy(links: Records, lines: list[Line]) -> None:
    fields = {"PRICE": "price_per_kwh", "PATT": "price_pattern", "EFFI": "efficiency_curve"}
    for line in lines:
        if keyword(line.words[0], ("PUMP",)):
            stem = keyword(line.words[-2], fields)
            value = line.value(-1) if stem == "PRICE" else line.words[-1]
            links[line.words[1]][fields[stem]] = value
