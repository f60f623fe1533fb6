import pytest

import linkcore
from linkcore.scenario.editing import edited

VIEWS = [
    *(("throughput", {"throughput_view": key}) for key in ("sites", "modes", "map", "errors")),
    *(("capacity", {"capacity_view": key}) for key in ("needs", "demand", "access", "topology", "regions")),
    *(("transponders", {"transponders_view": key}) for key in ("plan", "use", "balance")),
    *(("television", {"television_view": key}) for key in ("programmes", "dish", "level")),
]
COARSE = {"territory.grid_step_deg": 1.0}
HARD_CASES = {
    "below the horizon": {"satellite.lon_deg": 150},
    "fails in clear sky, and overloaded": {
        "traffic.price_usd_mhz": 30_000,
        "terminals.vsat.dish_m": 0.2,
        "terminals.home.dish_m": 0.2,
        "traffic.minihub.down_mbps": 100_000,
        "traffic.minihub.circuits": 1000,
        "traffic.hd_mbps": 50,
    },
}


def assert_every_view_answers(show, scenario, *pages):
    for page, choices in (view for view in VIEWS if view[0] in pages or not pages):
        app = show(page, edited(scenario, COARSE), **choices)
        assert app.headline.endswith(".")
        assert not app.error


@pytest.mark.parametrize("case", HARD_CASES)
def test_every_view_answers(show, angosat, case):
    assert_every_view_answers(show, edited(angosat, HARD_CASES[case]))


def test_the_bundled_scenarios_answer(show, angosat):
    spotted = linkcore.load_scenario("angosat-2")
    assert_every_view_answers(show, angosat, "television")
    assert_every_view_answers(show, spotted, "throughput", "capacity", "transponders")
    assert show("television", spotted).headline.endswith(".")


def test_every_view_answers_with_the_hub_alone(show, angosat):
    others = {f"sites.{key}": None for key, site in angosat.sites.items() if site.role != "hub"}
    assert_every_view_answers(show, edited(angosat, others), "capacity", "transponders")


def test_no_lease_is_shown_until_a_price_is_given(show, angosat):
    assert "Yearly lease" not in [metric.label for metric in show("capacity").metric]
    priced = show("capacity", edited(angosat, {"traffic.price_usd_mhz": 30_000}))
    assert "Yearly lease" in [metric.label for metric in priced.metric]


def test_a_viterbi_service_gives_its_bit_error_ratio(show):
    assert (
        "bit error ratio is < 10⁻⁸ in clear sky"
        in show("throughput", throughput_view="errors", service="c-trunk").headline
    )
