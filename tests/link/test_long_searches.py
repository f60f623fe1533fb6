"""A long search leaves the sites that have settled behind. Short ones do not, and must find the same."""

import numpy as np
import pytest

import linkcore
from linkcore.link import margin
from linkcore.roots import crossing


def test_the_last_few_roots_are_found_alone():
    cubes, asked = np.append(np.full(9000, 8.0), [1.0, 27.0, 5.0]), []

    def excess_of(values):
        return lambda x: asked.append(len(values)) or x**3 - values

    ends = np.zeros(len(cubes)), np.full(len(cubes), 4.0)  # the first step, to the middle, finds the root of 8
    roots = crossing(excess_of(cubes), *ends, 1e-9, narrowed=lambda rows: excess_of(cubes[rows]))
    assert roots == pytest.approx(np.cbrt(cubes))
    assert (asked[:3], set(asked[3:])) == ([9003] * 3, {3})


@pytest.mark.parametrize(
    ("name", "subject_id", "changes"),
    [
        ("angosat", "internet", {"conditions.rain_rate_pct": 200.0}),
        ("angosat", "internet-c", {}),
        ("angosat", "telephony", {}),
        ("angosat-2", "internet", {"outages.second_hub": True}),
    ],
)
def test_a_place_has_the_same_results_in_a_long_list_as_in_a_short_one(name, subject_id, changes, monkeypatch):
    scenario, left_behind, are_few = linkcore.edit(linkcore.load_scenario(name), changes), [], margin.are_few
    monkeypatch.setattr(margin, "are_few", lambda open_: left_behind.append(are_few(open_)) or left_behind[-1])
    points = np.random.default_rng(3).uniform((-18, 11.6), (-4.4, 24.1), (16_000, 2)).T
    together = linkcore.evaluate(scenario, subject_id, *points)
    assert any(left_behind)
    apart = [linkcore.evaluate(scenario, subject_id, *part) for part in np.split(points, 4, axis=1)]
    for result in ("margin_db", "availability_pct"):
        expected = np.concatenate([getattr(part, result) for part in apart])
        np.testing.assert_allclose(getattr(together, result), expected, rtol=0, atol=1e-9)
