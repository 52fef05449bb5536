import numpy as np
import pandas as pd
import pytest
from quakemains.engine.damage.k1 import k1_table_from
from quakemains.engine.damage.pipe_damage import pipe_damage
from quakemains.engine.errors import InputError
from quakemains.engine.progress import Progress
from quakemains.tests.engine.damage.pipes import pipes


def k1_of(links, rows=None):
    warnings = []
    table = None if rows is None else k1_table_from(sheet(rows))
    result = pipe_damage(links, 30.0, table, Progress(warn=warnings.append))
    return result["k1"].tolist(), warnings


def sheet(rows):
    return pd.DataFrame(rows, columns=["Material ", "JOINT", "soil", "Size", " K1"])


@pytest.mark.parametrize(
    ("material", "joint", "soil", "diameter_mm", "k1"),
    [
        ("CI", "", "", 200, 1.0),
        ("CI", "", "", 600, 1.0),
        (" ci ", None, "Corrosive", 200, 1.4),
        ("Cast Iron", "cement", "non corrosive", 600, 0.7),
        ("CI", "Rubber gasket", "corrosive", 200, 0.8),
        ("DI", "unknown", "", 600, 0.5),
        ("DI", "welded", "corrosive", 200, 0.5),
        ("STEEL", "", "", 399, 0.6),
        ("STEEL", "", "", 400, 0.15),
        ("STEEL", "welded", "corrosive", 200, 0.9),
        ("STEEL", "welded", "corrosive", 600, 0.15),
        ("STEEL", "riveted", "", 600, 1.3),
        ("riveted steel", "", "", 200, 1.3),
        ("AC", "", "", 200, 1.0),
        ("AC", "gasket", "", 200, 0.5),
        ("concrete", "welded", "", 200, 0.7),
        ("PVC", "", "", 200, 0.5),
        ("PE", "", "", 200, 0.4),
        ("ERDIP", "", "", 200, 0.15),
    ],
)
def test_built_in_table(material, joint, soil, diameter_mm, k1):
    links = pipes(material=material, joint=joint, soil=soil, diameter_mm=diameter_mm)
    assert k1_of(links) == ([k1], [])


def test_unknown_material_is_cast_iron_and_only_pipes_are_counted():
    links = pipes(4, material=["", "bamboo", "DI", ""], type=["pipe", "pipe", "pipe", "pump"])
    k1, (warning,) = k1_of(links)
    assert k1 == [1.0, 1.0, 0.5, 0.0]
    assert "2 pipes of 3" in warning and "'bamboo'" in warning and "cast iron" in warning


def test_odd_joint_and_soil_are_pointed_out():
    k1, warnings = k1_of(pipes(joint="lead", soil="clay"))
    assert k1 == [1.0] and "'lead'" in warnings[0] and "'clay'" in warnings[1]


def test_override():
    assert k1_of(pipes(3, k1_override=[2.5, np.nan, 0]))[0] == [2.5, 1.0, 0.0]
    with pytest.raises(InputError, match="'P1': k1_override is negative"):
        k1_of(pipes(2, k1_override=[1, -1]))


def test_a_users_table():
    rows = [
        [" ci", None, "ANY", "", "1,25"],
        [None, "", np.nan, " ", None],
        ["CI", "Lead", "", "", 2],
        ["CI", "cement", "", "", 9],
        ["GRP", "", "", "Large", " 0.3 "],
    ]
    links = pipes(5, material=["CI", "CI", "", "grp", "DI"], joint=["", "lead", "", "", ""])
    k1, (unknown, own, unlisted) = k1_of(links, rows)
    assert k1 == [1.25, 2.0, 1.25, 0.3, 0.5]
    assert "1 pipe of 5" in unknown and "'GRP'" in own and "1 pipe of 'DI'" in unlisted


def test_a_material_code_that_a_workbook_holds_as_a_number():
    assert k1_of(pipes(material="12"), [(12.0, "", "", "", 2.5)])[0] == [2.5]


def test_a_table_needs_only_two_columns():
    table = k1_table_from(pd.DataFrame({"material": ["CI"], "k1": [3]}))
    assert pipe_damage(pipes(), 30.0, table)["k1"].item() == 3
    with pytest.raises(InputError, match="no column 'k1'"):
        k1_table_from(pd.DataFrame({"material": ["CI"], "factor": [3]}))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([], "no rows"),
        ([["", "", "", "", 1]], "Row 1 .* no material"),
        ([["CI", "", "", "300", 1]], "small or large"),
        *(([["CI", "", "", "", k1]], "Enter a number") for k1 in ("high", "", "inf", -1)),
        ([["CI", "", "", "", 1], ["cast iron", "any", "", "", 2]], "Row 2 .* second k1"),
    ],
)
def test_bad_table(rows, message):
    with pytest.raises(InputError, match=message):
        k1_table_from(sheet(rows))
