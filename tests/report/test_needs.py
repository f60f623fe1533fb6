"""The briefing's step on what the sites lack, for the obstacles that no dish mends."""

from linkcore.network.tables import site_table
from linkcore.network.verdict import tally
from linkcore.report.story import story_of
from linkcore.scenario.editing import edited


def test_a_site_that_cannot_send_its_peak_rate_is_not_shown_as_content_with_its_dish(angosat):
    scenario = edited(angosat, {"sites.lubango.demand.up_mbps": 12.0})
    assert tally(site_table(scenario, "internet")).stopped == {"weather": 1, "equipment": 1}
    bars = story_of(scenario, "internet").step("needs").picture
    assert dict(zip(bars.categories, bars.series[0].values, strict=True))["The planned dish"] == 14 - 2
