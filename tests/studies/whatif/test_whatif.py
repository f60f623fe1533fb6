import numpy as np
import pytest
from pytest import approx

from linkcore import InputError, evaluate
from linkcore.geo import places
from linkcore.present.inputs import change_table
from linkcore.scenario.differences import changed_inputs
from linkcore.scenario.editing import edited
from linkcore.studies.whatif.comparison import site_changes
from linkcore.studies.whatif.sweeps import Sweeper
from linkcore.studies.whatif.words import sweep_verdict


def test_changed_inputs_are_listed_in_words(angosat):
    changes = {"satellite.lon_deg": 23, "sites.uige.equipment.vsat.dish_m": 1.8, "sites.dundo": None}
    assert [path for path, _old, _new in changed_inputs(angosat, edited(angosat, changes))] == list(changes)
    assert change_table(angosat, edited(angosat, changes)).to_numpy().tolist() == [
        ["Orbital slot", "14.5°", "23°"],
        ["Uíge › VSAT: Dish", "–", "1.8\u00a0m"],
        ["Sites › Dundo", "present", "–"],
    ]


def test_sites_that_start_and_stop_meeting_the_target(angosat):
    changes = {
        "sites.cabinda.equipment.vsat.power_w": 8,
        "sites.uige.equipment.vsat.power_w": 2,
        "sites.dundo": None,
        "sites.benguela.connections": ["internet"],
    }
    table = site_changes(angosat, edited(angosat, changes), "vsat-return")
    outcomes = {"cabinda": "gains", "uige": "loses", "dundo": "removed", "benguela": "added", "luena": "meets"}
    assert table["outcome"][list(outcomes)].to_dict() == outcomes
    assert table["margin_change_db"][["uige", "luena"]].tolist() == approx([-2.95, 0], abs=0.06)  # half the power


def test_a_sweep_is_the_budget_at_each_value(angosat):
    axes = {"satellite.lon_deg": np.array([14.5, 23, 140]), "terminals.vsat.dish_m": np.array([1.2, 1.8])}
    table = Sweeper(angosat, "vsat-forward", "uige").sweep(axes, "availability_pct")
    expected = [
        evaluate(edited(angosat, row), "vsat-forward", -7.6087, 15.0613).availability_pct
        for row in table[list(axes)].to_dict("records")
    ]
    assert table["availability_pct"].tolist() == approx(expected, nan_ok=True)
    assert table["availability_pct"].isna().tolist() == [False] * 4 + [True] * 2


def test_a_sweep_finds_where_the_target_is_crossed(angosat):
    path, study = "services.vsat-return.allowance_db", Sweeper(angosat, "vsat-return", "luena")
    table = study.sweep({path: np.linspace(0, 5, 6)}, "margin_db")
    assert f"below about {1 + study.result({}):.2f}".rstrip("0") in sweep_verdict(
        angosat, "Luena", path, table[path], table["margin_db"]
    )


def test_a_sites_own_dish_is_the_one_that_is_swept(angosat):
    study = Sweeper(
        edited(angosat, {"sites.uige.equipment.vsat.dish_m": 1.8, "sites.uige.rain_zone": "K"}), "vsat-return", "uige"
    )
    assert "terminals.vsat.dish_m" not in study.parameters
    assert study.parameters["sites.uige.equipment.vsat.dish_m"].value == 1.8
    assert study.result({"sites.uige.r001_mm_h": 42.0}) == study.result({})


def test_the_tornado_ranks_by_swing(angosat):
    table = Sweeper(angosat, "vsat-return", "uige").tornado().set_index("path")[["lower_change_db", "higher_change_db"]]
    assert table.loc["services.vsat-return.allowance_db"].tolist() == approx([0.5, -0.5])
    assert table.abs().max(axis=1).is_monotonic_decreasing
    assert "terminals.vsat.lnb_k" not in table.index  # the VSAT only sends


@pytest.mark.parametrize(
    ("text", "name", "province"),
    [
        ("UIGE", "Uíge", "Uíge"),
        ("mocamedes", "Moçâmedes", "Namibe"),
        ("ndalatando", "N'dalatando", "Cuanza Norte"),
        ("Nova Lisboa", "Huambo", "Huambo"),
        ("lobi", "Lobito", "Benguela"),
        ("12°21'S 13°40'E", "", "Benguela"),
    ],
)
def test_places_by_name_or_coordinates(angosat, text, name, province):
    place = places.locate(angosat, text)[0]
    assert (place.name, place.province) == (name, province)


def test_an_unknown_place_suggests_others(angosat):
    with pytest.raises(InputError, match="Similar names: Lobito"):
        places.locate(angosat, "Lobitto")


def test_a_moved_site_leaves_its_climate_behind(angosat):
    scenario = edited(angosat, {"sites.mbanza-kongo.hs_km": 0.5})
    moved = edited(scenario, places.moving("mbanza-kongo", places.locate(scenario, "Uíge")[0])).sites["mbanza-kongo"]
    assert (moved.name, moved.role, moved.province, moved.lat_deg, moved.hs_km) == (
        "Uíge",
        "minihub",
        "Uíge",
        -7.6087,
        None,
    )
