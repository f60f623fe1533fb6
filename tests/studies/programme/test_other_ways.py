"""The mix beside each way alone."""

import pandas as pd
import pytest

import linkcore
from linkcore.present.png import to_png
from linkcore.scenario.editing import edited
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.figures import ways_compared
from linkcore.studies.programme.other_ways import compare_ways, kept_comparison
from linkcore.studies.programme.planner import Planner
from linkcore.studies.programme.price_files import price_table
from linkcore.studies.programme.prices import pricing
from linkcore.studies.programme.required import requiring
from linkcore.studies.programme.words import other_ways as words

pytestmark = pytest.mark.filterwarnings("ignore::linkcore.InputWarning")

SITES = pd.DataFrame(
    {
        "name": ["Alfa", "Bravo", "Charlie", "Delta"],
        "lat": [-12.31, -11.62, -13.48, -14.21],
        "lon": [16.21, 17.43, 18.12, 15.64],
        "type": ["Hospital", "Health post", "Health post", "Health post"],
        "mains": "yes",
        "population": [1000, 200, 30, 4],
    }
)
# 0.01° south of Alfa is 1.106 km, which takes 1.44 km of fibre. The other node is at Bravo's door.
FIBRE = {"programme.fibre_lat_deg": [-12.32, -11.62], "programme.fibre_lon_deg": [16.21, 17.43]}


@pytest.fixture(scope="module")
def network(angosat):
    """A bought service costs US$100 a year and nothing else, whatever the profile."""
    changes = {"programme.hops": False, "programme.discount_pct": 0.0} | pricing("fibre", 1000, 1000, 1000)
    for item in price_table(angosat).index:
        if item.startswith(("bought-", "business-")):
            changes |= pricing(item, *[100 * item.endswith("service")] * 3)
    return edited(angosat, changes)


def compared(scenario, changes=(), **options):
    return kept_comparison(linkcore.plan(edited(scenario, dict(changes)), SITES, **options))


def ways_in(comparison, way):
    return set(comparison.plans[way].programme.costed["way"]) - {""}


def test_each_way_alone_by_hand(network):
    comparison = compared(network, FIBRE)
    table = words.table(comparison)
    figures = ["connected_sites", "connected_hospitals", "people_served", "capital_usd"]
    assert table.loc["fibre", figures].tolist() == [2, 1, 1200, pytest.approx(1440 + 3 * 2200)]  # a spare too
    assert table.loc["bought", [*figures, "yearly_usd", "cost_usd"]].tolist() == [4, 1, 1234, 0, 400, 4000]
    assert [ways_in(comparison, way) for way in table.index] == [{"vsat", "fibre"}, {"vsat"}, {"fibre"}, {"bought"}]
    assert table.loc["bought", "way_remark"] == "Licence not known; availability not computed"
    said = words.answer(comparison)
    assert "would connect 4 clinics for US$4,000, and the programme 4 for" in said and "licence is not known" in said
    assert said.endswith("Fibre alone would connect 2 clinics.")
    assert to_png(ways_compared(comparison)).startswith(b"\x89PNG")


def test_every_way_has_the_same_money(network):
    table = words.table(compared(network, FIBRE, budget_usd=3500))
    assert table.loc["bought", "connected_sites"] == 3 and table["cost_usd"].max() <= 3500


@pytest.mark.parametrize(
    ("changes", "remark", "said"),
    [
        ({}, "No fibre is loaded", "because none is loaded"),
        ({"programme.fibre_routes_wkt": "LINESTRING (16 -12, 17 -12)"}, "The fibre has no nodes", "have no nodes"),
    ],
)
def test_no_fibre_is_not_shown_as_zero(network, changes, remark, said):
    comparison = compared(network, changes)
    row = words.table(comparison).loc["fibre"]
    assert row.drop(["way_compared", "way_remark"]).isna().all() and row["way_remark"] == remark
    assert said in words.answer(comparison) and ways_compared(comparison).data[1].text[2].strip() == remark


def test_the_bought_service_keeps_to_its_area_while_it_is_off(network):
    comparison = compared(network, {"programme.bought_area_wkt": "POLYGON ((16 -13, 17 -13, 17 -12, 16 -12, 16 -13))"})
    assert comparison.plans["bought"].programme.totals.sites == 1
    assert "would connect only 1 clinic, and the programme 4" in words.answer(comparison)


def test_only_the_satellite_pays_for_a_second_gateway(network):
    table = words.table(compared(network, FIBRE | {"outages.second_hub": True}))
    assert table.loc[["fibre", "bought"], "capital_usd"].tolist() == [pytest.approx(1440 + 3 * 2200), 0]


def test_each_way_stays_alone_when_a_second_gateway_is_tried(network):
    comparison = compared(network, FIBRE | {"programme.second_hub_choice": "try", "outages.second_hub": True})
    assert [ways_in(comparison, way) for way in ("vsat", "fibre", "bought")] == [{"vsat"}, {"fibre"}, {"bought"}]
    assert words.table(comparison)["capital_usd"].max() < 1.5e6


def test_built_sites_stay_in_every_plan(network):
    planned = linkcore.plan(edited(network, FIBRE), SITES)
    comparison = kept_comparison(edited(planned, {"candidates.delta.built": True}))
    assert ways_in(comparison, "fibre") == {"fibre", "vsat"} and comparison.plans["fibre"].programme.totals.sites == 3
    assert "Every plan keeps the sites that are already built." in words.explanations(comparison)


def test_a_way_that_cannot_keep_a_rule_gives_its_nearest_plan(network):
    rules = requiring(network.programme, "profile", "post")
    comparison = compared(network, FIBRE | rules, budget_usd=1e6)
    table = words.table(comparison)
    assert table.loc["fibre", ["connected_sites", "way_remark"]].tolist() == [
        2,
        "Misses the rule to connect all health posts",
    ]
    assert words.answer(comparison).endswith(
        "misses the rule to connect all health posts: its nearest plan connects 2 clinics."
    )
    assert "Fibre alone: the nearest plan connects 1 of the 3 health posts." in words.explanations(comparison)
    assert table.at["vsat", "way_remark"] == "" and not comparison.is_chosen_again


def test_a_way_that_is_too_dear_for_every_site_gives_the_most_that_it_can(network):
    table = words.table(compared(network, FIBRE, goal="cost", bought=True, budget_usd=4000))
    assert table.loc[["mix", "vsat"], "connected_sites"].tolist() == [4, 0]
    assert table.at["vsat", "way_remark"] == "Misses the rule to connect every site in its reach"


def test_an_outdated_programme_is_not_set_against_fresh_plans(network):
    kept = linkcore.plan(network, SITES, budget_usd=1000)
    comparison = kept_comparison(edited(kept, FIBRE | {"programme.budget_usd": None}))
    table = words.table(comparison)
    assert (comparison.shown.totals.sites, table.at["mix", "connected_sites"]) == (0, 4)
    assert (
        ways_in(comparison, "mix") == {"vsat", "fibre"} and table.at["mix", "way_compared"] == "The mix, chosen again"
    )


def test_the_mix_is_never_worse_than_a_way_that_it_may_use(network):
    """As if the search had stopped short: the programme on show lacks a site that it could have had."""
    planned = linkcore.plan(network, SITES, bought=True)
    short = edited(planned, {"candidates.delta.way": None, "candidates.delta.reason": "budget"})
    comparison = compare_ways(adopted(short))
    assert (comparison.shown.totals.sites, comparison.mix.totals.sites) == (3, 4) and comparison.is_chosen_again
    assert "which connects 3 clinics" in words.explanations(comparison)[0]


def test_comparing_leaves_the_planner_as_it_was(network):
    shown = adopted(linkcore.plan(edited(network, FIBRE), SITES))
    planner = Planner(shown.scenario, shown.candidates)
    compare_ways(shown, planner)
    assert planner.propose(None).programme.totals == shown.totals
