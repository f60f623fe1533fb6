"""The view that places the second gateway."""

import re

import pytest

from linkcore import load_scenario
from linkcore.network.second_hub import second_hub_name
from linkcore.network.subjects import subject_of
from linkcore.scenario.editing import edited
from linkcore.scenario.second_hub import placing

KA = edited(load_scenario("angosat-2"), {"territory.grid_step_deg": 0.5})
STRICT = edited(KA, subject_of(KA, "internet").with_target(99.9))


@pytest.fixture
def view(show):
    return lambda scenario=KA, **choices: show("outages", scenario, outages_view="diversity", **choices)


def plan_of(app):
    return app.session_state["workspace"].scenario


def ring_labels(app):
    return re.findall("km: ", app.figures[0].proto.json)


def add_button(app):
    return [button for button in app.button if "place_gateway" in button.key]


def test_a_named_place_is_previewed_and_then_built_with_the_sites_that_it_promised(view, show):
    app = view(STRICT, gateway_typed="Sumbe")
    assert app.headline.startswith("A second gateway at Sumbe") and not plan_of(app).outages.second_hub
    gained = int(app.headline.rpartition("connect ")[2].split()[0])
    built = plan_of(add_button(app)[0].click().run())
    assert built.outages.second_hub and second_hub_name(built) == "Second gateway (Sumbe)"
    network = show("network", built)
    assert gained > 0 and network.metric[0].value.startswith(f"{gained} of 14")
    assert "Second gateway" in network.figures[0].proto.json


def test_a_place_outside_the_beam_cannot_be_built_and_the_present_one_stays(view):
    built = edited(KA, placing(KA, -9.7, 14.4))
    app = view(built, gateway_clicked=(-14.9, 13.5))
    assert "would be outside the gateway beam" in app.headline
    assert not add_button(app) and plan_of(app) == built


def test_a_gateway_that_an_edit_left_outside_its_beam_is_told_on_other_pages_too(view, show):
    stranded = edited(KA, {"outages.second_hub": True, "outages.second_hub_km": 700.0})
    assert "is outside the gateway beam, so it carries nothing" in view(stranded).headline
    assert any("outside the gateway beam" in line.value for line in show("network", stranded).caption)


@pytest.mark.parametrize(
    ("changes", "connection", "answer"),
    [
        (
            {"connections.internet.default_for": ()} | {f"sites.{key}.connections": () for key in KA.sites},
            "internet",
            "No site takes",
        ),
        ({}, "telephony", "is not carried by the main gateway"),
        ({"terminals.vsat.dish_m": 0.2}, "internet", "beyond the rain model"),
        ({}, "trunk-c", "at most 5 minutes a year"),
    ],
)
def test_it_says_why_there_is_nothing_to_save(view, changes, connection, answer):
    app = view(edited(KA, changes | {"outages.second_hub": True}), service=connection)
    assert answer in app.headline
    assert not plan_of(app.toggle[0].set_value(False).run()).outages.second_hub


@pytest.mark.parametrize(
    ("page", "choices"),
    [
        ("fades", {}),
        ("fades", {"fades_view": "duration"}),
        ("budget", {}),
        ("margins", {}),
    ],
)
def test_other_pages_open_with_it_on(show, page, choices):
    alone, both = (
        show(page, each, site="menongue", **choices) for each in (STRICT, edited(STRICT, placing(KA, -9.7, 14.4)))
    )
    assert both.headline != alone.headline


def test_the_map_opens_near_the_hub_with_rings_unless_the_gateway_is_far(view):
    assert len(ring_labels(view())) == 4
    assert not ring_labels(view(gateway_extent="beam")) and not ring_labels(view(gateway_typed="Sumbe"))
