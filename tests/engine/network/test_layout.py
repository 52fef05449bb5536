import numpy as np
import pytest
from quakemains.engine.network.inp_reader import read_inp
from quakemains.engine.network.reading.layout import generated_layout
from quakemains.engine.progress import QUIET
from quakemains.tests.engine.network.every_feature import (
    SMALL,
    assert_same_tables,
    listening,
    saved,
)
from scipy.spatial import procrustes
from scipy.spatial.distance import pdist


def drawn(xy, ends):
    return np.linalg.norm(xy[ends[:, 0]] - xy[ends[:, 1]], axis=1)


def test_a_street_grid_is_recovered_from_its_pipes():
    true = np.array([(100.0 * i, 100.0 * j) for i in range(20) for j in range(12)])
    ends = np.argwhere(np.triu(np.linalg.norm(true[:, None] - true, axis=2) == 100))
    xy = generated_layout(len(true), ends, np.full(len(ends), 100.0), QUIET)
    assert procrustes(true, xy)[2] < 0.01
    assert np.median(drawn(xy, ends)) == pytest.approx(100, rel=1e-3)


def test_like_branches_and_separate_parts_do_not_overlap():
    ends = np.array([*((0, leaf) for leaf in range(1, 9)), (9, 10), (9, 10)])
    xy = generated_layout(13, ends, np.full(len(ends), 50.0), QUIET)
    assert pdist(xy).min() > 10


@pytest.mark.parametrize("coordinates", ["", "[COORDINATES]\n1 0 0\n2 0 0\n3 0 0\n9 0 0"])
def test_a_model_without_a_map_is_laid_out_in_metres(tmp_path, coordinates):
    progress, warnings = listening()
    path = saved(tmp_path, SMALL.partition("[COORD")[0] + coordinates)
    network = read_inp(path, progress)
    lengths_m = [np.linalg.norm(line[1] - line[0]) for line in network.links["path"]]
    np.testing.assert_allclose(lengths_m, network.links["length_m"], rtol=0.05)
    assert len(warnings) == 1 and "a layout was generated" in warnings[0]
    assert_same_tables(network, read_inp(path))


def test_a_part_without_coordinates_is_put_beside_the_map(tmp_path):
    progress, warnings = listening()
    text = f"{SMALL}[JUNCTIONS]\nj 0\n[RESERVOIRS]\nr 9\n[PIPES]\n5 r j 500 6 100"
    nodes = read_inp(saved(tmp_path, text), progress).nodes.set_index("id")
    assert nodes.loc[["j", "r"], "x"].between(30, 50).all() and "'j', 'r'" in warnings[0]
    assert 5 < pdist(nodes.loc[["j", "r"], ["x", "y"]])[0] < 15  # as the other pipes of 500 ft


@pytest.mark.parametrize("given", [1, 3])
def test_a_few_coordinates_hold_a_layout_in_place(tmp_path, given):
    true = {f"{i}_{j}": (5000 + 100 * i, 7000 + 100 * j) for i in range(6) for j in range(6)}
    pairs = [(a, b) for a in true for b in true if a < b and pdist([true[a], true[b]]) == 100]
    known = ["0_0", "5_0", "0_5"][:given]
    sections = {
        "JUNCTIONS": [f"{name} 0" for name in true],
        "PIPES": [f"{a}-{b} {a} {b} 100 150 100" for a, b in pairs],
        "COORDINATES": [f"{name} {true[name][0]} {true[name][1]}" for name in known],
        "OPTIONS": ["UNITS LPS"],
    }
    text = "".join(f"[{name}]\n" + "\n".join(rows) + "\n" for name, rows in sections.items())
    xy = read_inp(saved(tmp_path, text)).nodes[["x", "y"]].to_numpy()
    assert tuple(xy[0]) == true["0_0"] and pdist(xy).min() > 70
    assert given == 1 or np.abs(xy - [*true.values()]).max() < 25
