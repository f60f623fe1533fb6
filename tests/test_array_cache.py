"""The cache that is keyed on the content of arrays."""

import numpy as np
import pytest

from linkcore.array_cache import cached_on_arrays, kept_if_repeated


@pytest.fixture
def doubling():
    calls = []

    @cached_on_arrays(megabytes=1)
    def doubled(values):
        calls.append(len(values))
        return 2 * values

    return doubled, calls


def test_a_long_array_that_is_changed_in_place_is_not_taken_for_the_same(doubling):
    (doubled, calls), values = doubling, np.zeros(20_000)
    assert doubled(values) is doubled(values.copy())
    values[-1] = 4
    assert (doubled(values)[-1], len(calls)) == (8, 2)


def test_a_result_that_is_larger_than_the_cache_is_given_and_not_kept(doubling):
    (doubled, calls), values = doubling, np.ones(200_000)
    assert (doubled(values).sum(), doubled(values).sum(), len(calls)) == (400_000, 400_000, 2)


def test_large_results_are_shared_within_a_block_and_kept_only_from_its_second_time(doubling):
    (doubled, calls), points = doubling, np.random.default_rng().random(20_000)
    for _time in range(3):
        with kept_if_repeated(points):
            assert doubled(points) is doubled(points)
            doubled(points[:3])
    assert calls == [20_000, 3, 20_000]
