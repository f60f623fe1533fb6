"""Which row of a newer list is which site of an earlier one. A hundredth of a degree of latitude is 1.1 km."""

import numpy as np
import pandas as pd
import pytest

from linkcore.io.sites.identity import site_id_for
from linkcore.studies.programme.matching import matches


def sites(*rows):
    """Each row is a name and a latitude, and then perhaps a code and a kind."""
    table = pd.DataFrame([(*row, *("", "Posto")[len(row) - 2 :]) for row in rows])
    table.columns = ["name", "lat_deg", "site_id", "kind"]
    made = [site_id_for(name, lat_deg, 15.0) for name, lat_deg in zip(table["name"], table["lat_deg"], strict=True)]
    return table.assign(
        lon_deg=15.0, province="", set_aside="", site_id=table["site_id"].mask(table["site_id"] == "", made)
    )


@pytest.mark.parametrize(
    ("later", "is_same"),
    [
        (("Posto de Saúde Cambamba", -12.0), True),
        (("POSTO DE SAUDE CAMBAMBA", -12.04), True),  # 4.4 km
        (("Posto de Saúde Cambamba", -12.44), True),  # 49 km, but no other site has that name
        (("Posto de Saúde Cambamba", -12.46), False),
        (("Centro Cambamba", -12.015), True),
        (("P.S. Kambamba", -12.015), True),
        (("Posto de Kambamba", -12.015), True),
        (("Centro Cambamba", -12.02), False),  # 2.2 km
        (("Posto de Saúde Cambamba 2", -12.005), False),
        (("Posto 4 de Abril", -12.002), True),  # 220 m
        (("Posto 4 de Abril", -12.003), False),
        (("Escola 4 de Abril", -12.001, "", "Escola"), False),
    ],
)
def test_the_less_alike_two_names_are_the_nearer_they_must_be(later, is_same):
    earlier = sites(("Longe", -9.0), ("Posto de Saúde Cambamba", -12.0))
    assert matches(sites(later), earlier).tolist() == [1 if is_same else -1]


def test_twins_of_one_name_each_find_the_nearer_in_any_order():
    earlier = sites(("Sede", -12.0), ("Sede", -12.02), ("Sede", -14.0))
    later = sites(("Sede", -12.003), ("Sede", -12.018), ("Sede", -14.001), ("Sede", -12.035))
    for seed in range(6):
        order = np.random.default_rng(seed).permutation(4)
        assert matches(later.iloc[order], earlier).tolist() == np.array([0, 1, 2, -1])[order].tolist()


def test_a_code_finds_a_site_that_is_renamed_and_far_away():
    earlier = sites(("Alfa", -12.0, "A"), ("Bravo", -13.0, "B"), ("Charlie", -14.0, "C"))
    later = sites(("Charlie", -14.0, "C"), ("Nova", -9.0, "A"), ("Bravo", -8.0, "B"))
    assert matches(later, earlier).tolist() == [2, 0, 1]


def test_the_codes_of_another_register_match_nothing():
    earlier = sites(("Alfa", -12.0, "101"), ("Bravo", -13.0, "102"))
    later = sites(("Escola Sul", -15.0, "101"), ("Escola Norte", -7.0, "102"), ("Bravo", -13.0, "103"))
    assert matches(later, earlier).tolist() == [-1, -1, 1]


def test_a_row_that_repeats_another_is_not_the_site():
    later = sites(("Alfa", -12.001, "a"), ("Alfa", -12.001, "b")).assign(set_aside=["repeated", ""])
    assert matches(later, sites(("Alfa", -12.0))).tolist() == [-1, 0]


def test_a_name_finds_a_site_that_moved_far_only_if_it_can_be_no_other():
    earlier = sites(("Alfa", -12.0), ("Sede", -13.0), ("Sede", -14.0), ("Posto 4", -15.0), ("Bravo", -16.0, "B"))
    later = sites(("Alfa", -11.0), ("Sede", -13.1), ("Posto 4", -15.1), ("Bravo", -16.0, "B"))
    earlier, later = earlier.assign(province="Bié"), later.assign(province="Bié")
    assert matches(later, earlier).tolist() == [0, -1, -1, 4]
    assert matches(later.assign(province="Huambo"), earlier).tolist() == [-1, -1, -1, 4]
    assert matches(later, earlier, has_codes=True).tolist() == [-1, -1, -1, 4]
