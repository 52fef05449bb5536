import numpy as np
import pytest
from quakemains.engine.network.nearest import nearest_on_paths
from shapely.geometry import LineString, Point


def test_the_nearest_places_are_shapelys_among_short_lines_and_a_very_long_one():
    rng = np.random.default_rng(1)
    paths = [rng.uniform(0, 1000, 2) + rng.normal(0, 20, (3, 2)) for _ in range(60)]
    paths.append(np.array([(-9000.0, 400), (20_000, 600)]))
    points = rng.uniform(-200, 1200, (100, 2))
    lines = [LineString(path.tolist()) for path in paths]
    rows, shares, distances = nearest_on_paths(paths, points)
    assert len(paths) - 1 in rows
    for point, row, share, distance in zip(
        map(Point, points), rows, shares, distances, strict=True
    ):
        assert distance == pytest.approx(min(line.distance(point) for line in lines))
        assert share == pytest.approx(lines[row].project(point, normalized=True))


def test_ties_single_points_and_what_has_no_place():
    line, lost = np.array([(0.0, 0), (4, 0)]), np.full((2, 2), np.nan)
    paths = [np.empty((0, 2)), lost, line, line, np.array([(9.0, 9)])]
    rows, shares, distances = nearest_on_paths(
        paths, np.array([(1, 2), (9, 8), (np.nan, 0), (0, 1e308)])
    )
    assert list(rows[:2]) == [2, 4] and shares[0] == 0.25
    assert list(distances) == [2, 1, np.inf, np.inf]
    for nothing in ([], paths[:2]):
        assert nearest_on_paths(nothing, line)[2].tolist() == [np.inf] * 2
