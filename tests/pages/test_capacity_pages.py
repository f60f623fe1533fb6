import linkcore
from linkcore.scenario.editing import edited

# Every page's first view is tried on the hard scenarios elsewhere, so these are mostly the later ones.
LATER_VIEWS = {
    "throughput": ["modes", "map", "errors"],
    "capacity": ["access", "topology", "regions"],
    "transponders": ["use", "balance"],
    "television": ["dish", "level"],
}
OVERLOADED = {
    "traffic.price_usd_mhz": 30_000,
    "terminals.vsat.dish_m": 0.2,
    "terminals.home.dish_m": 0.2,
    "traffic.minihub.down_mbps": 100_000,
    "traffic.minihub.circuits": 1000,
    "traffic.hd_mbps": 50,
}


def assert_views_answer(show, scenario, views):
    coarse = edited(scenario, {"territory.grid_step_deg": 1.0})
    for page, keys in views.items():
        for key in keys:
            app = show(page, coarse, **{f"{page}_view": key})
            assert app.headline.endswith(".")
            assert not app.error


def test_below_the_horizon(show, angosat):
    assert_views_answer(show, edited(angosat, {"satellite.lon_deg": 150}), LATER_VIEWS)


def test_failing_in_clear_sky_and_overloaded(show, angosat):
    views = {
        "throughput": ["sites", "modes", "map"],
        "capacity": ["needs"],
        "transponders": ["plan", "use", "balance"],
        "television": ["programmes", "dish"],
    }
    assert_views_answer(show, edited(angosat, OVERLOADED), views)


def test_spots(show):
    views = {"throughput": ["map"], "capacity": ["access"], "transponders": ["use"]}
    assert_views_answer(show, linkcore.load_scenario("angosat-2"), views)


def test_the_hub_alone(show, angosat):
    lone = edited(angosat, {"sites": {"luanda": angosat.sites["luanda"]}})
    assert_views_answer(show, lone, {"capacity": LATER_VIEWS["capacity"], "transponders": ["use"]})


def test_a_sites_own_demand_comes_and_goes(show, angosat):
    app = show("capacity", capacity_view="demand", site="luena")
    app.text_input("own_luena_up_mbps").set_value("3").run()
    assert app.session_state["workspace"].scenario.sites["luena"].demand.up_mbps == 3
    app.text_input("own_luena_up_mbps").set_value("").run()
    assert app.session_state["workspace"].scenario == angosat


def test_a_site_does_not_call_itself(show):
    headline = show("capacity", capacity_view="topology", call_from="luena", call_to="luena").headline
    assert headline.count("Luena") == 1


def test_no_lease_is_shown_until_a_price_is_given(show, angosat):
    assert "Yearly lease" not in [metric.label for metric in show("capacity").metric]
    priced = show("capacity", edited(angosat, {"traffic.price_usd_mhz": 30_000}))
    assert "Yearly lease" in [metric.label for metric in priced.metric]


def test_a_viterbi_service_gives_its_bit_error_ratio(show):
    assert (
        "bit error ratio is < 10⁻⁸ in clear sky"
        in show("throughput", throughput_view="errors", service="c-trunk").headline
    )
