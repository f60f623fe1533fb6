import pytest

from linkcore import load_scenario
from linkcore.resources import bundled_names
from linkcore.scenario.editing import edited

VIEWS = ("sun", "months", "diversity")
HARD_CASES = {
    "below the horizon": ({"satellite.lon_deg": 150}, "below the horizon"),
    "fails in clear sky": ({"terminals.vsat.dish_m": 0.2}, "even in clear sky"),
    "grazing": ({"satellite.lon_deg": 94.3}, "."),
    "a dry hub": ({"sites.luanda.r001_mm_h": 0.0}, "."),
    "a twin far out at sea": ({"outages.second_hub_km": 500.0, "outages.second_hub_bearing_deg": 270.0}, "."),
}


@pytest.mark.parametrize("case", HARD_CASES)
def test_every_view_answers(show, angosat, case):
    changes, answer = HARD_CASES[case]
    for view in VIEWS:
        app = show("outages", edited(angosat, changes), outages_view=view)
        assert answer in app.headline
        assert not app.error


@pytest.mark.parametrize("name", bundled_names())
def test_both_directions_of_each_bundled_scenario(show, name):
    scenario = load_scenario(name)
    for service in {service.direction: key for key, service in scenario.services.items()}.values():
        for view in VIEWS:
            app = show("outages", scenario, outages_view=view, service=service, budget_at="point", sun_clock="utc")
            assert app.figures
    assert len(show("pointing", scenario).dataframe[0].value) == len(scenario.sites)


def test_pointing_gives_the_loss_of_a_dish_and_the_look_from_any_point(show):
    loss = show("pointing", service="vsat-return", pointing_view="loss")
    assert loss.headline.startswith("A 1.2 m dish that is 0.2° off loses 0.31 dB. It may be 0.36° off")
    # From the equator, a satellite to the west lies due west.
    assert "270° from true north" in show("pointing", pointing_view="place", budget_at="point", point=(0, 20)).headline


def test_pointing_says_what_it_cannot_know(show, angosat):
    assert "below the horizon at every site" in show("pointing", edited(angosat, {"satellite.lon_deg": 150})).headline
    assert any("outside the validity" in line.value for line in show("pointing", compass_date="2031-01-01").caption)


def test_the_sun_calendar_has_local_dates(show):
    app = show("outages", outages_view="sun", language="pt", sun_year=2027)
    assert app.headline.endswith(" set.") and app.dataframe[0].value["local_date"][0].endswith(" de março de 2027")
