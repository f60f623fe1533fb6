"""One answer about a site: Fades, Outages and the heatmap agree with Network, and every page shows the same site."""

import re

import numpy as np
import pytest

from linkcore import load_scenario
from linkcore.network.tables import site_table
from linkcore.network.verdict import OBSTACLES
from linkcore.present import values
from linkcore.present.png import to_png
from linkcore.scenario.editing import edited
from linkcore.studies.links.figures import sites_heatmap
from linkcore.studies.links.grid import SiteGrid
from pages.plans.view import WorkspaceView
from pages.shared import widgets
from tools.stress import Visit

SITE_VIEWS = [
    ("network", {}),
    ("margins", {"margins_view": "connections"}),
    ("fades", {}),
    ("budget", {}),
    ("outages", {"outages_view": "sun"}),
    ("pointing", {"pointing_view": "place"}),
    ("pointing", {"pointing_view": "loss"}),
    ("throughput", {"throughput_view": "modes"}),
    ("interference", {}),
    ("explore", {}),
]


def plain(text):
    return re.sub(r"[\\\u2060]", "", text).replace("\u00a0", " ")


def figures_of(app):
    return {plain(metric.label): plain(metric.value) for metric in app.metric}


def card_of(app):
    """The facts that Network gives for the chosen site."""
    page = "".join(part.proto.body for part in app.get("html"))
    return {name: plain(value) for name, value in re.findall("<dt>(.*?)</dt><dd>(.*?)</dd>", page)}


@pytest.fixture
def charts(monkeypatch):
    drawn = {}
    monkeypatch.setattr(widgets, "_image_button", lambda drawing, key, *_stamp: drawn.update({key: drawing}))
    return drawn


@pytest.fixture(scope="module")
def crowded(angosat):
    """Sixty more sites that ask too much of the satellite, and one in Paris."""
    places = [*np.random.default_rng(1).uniform((-14, 13.5), (-6.2, 19), (60, 2)).tolist(), (49.0, 2.0)]
    sites = {f"sites.s{n}": {"name": f"S{n}", "lat_deg": lat, "lon_deg": lon} for n, (lat, lon) in enumerate(places)}
    return edited(angosat, sites | {"traffic.vsat.down_mbps": 200, "territory.grid_step_deg": 0.5})


def test_fades_opens_on_the_margin_that_network_gives_uige(show):
    scenario = load_scenario("angosat-2")
    assert card_of(show("network", scenario, site="uige"))["Margin"] == "−0.3 dB"
    for choices in ({}, {"direction": "vsat-return"}, {"part": "vsat-return"}, {"fades_view": "causes"}):
        assert show("fades", scenario, site="uige", **choices).headline.startswith(
            "Internet: Uíge misses 99.7 % by 0.3 dB"
        )
    alone = show("fades", scenario, site="uige", part="vsat-return")
    assert plain(alone.subheader[0].value).startswith("VSAT return on its own: Uíge meets 99.7 % with 3.5 dB to spare")


@pytest.mark.parametrize("subject_id", ["internet", "telephony", "television", "vsat-return"])
def test_the_plot_and_the_months_give_the_margin_and_hours_of_network(show, angosat, charts, subject_id):
    choices = {"service": subject_id, "site": "dundo"}
    card, row = card_of(show("network", **choices)), site_table(angosat, subject_id).loc["dundo"]
    for app in (show("fades", **choices), show("outages", outages_view="months", **choices)):
        assert {"Margin", "Cut off"} <= figures_of(app).keys()
        assert figures_of(app).items() <= card.items()
    assert app.dataframe[0].value["month_outage_hours"].sum() == pytest.approx(row["outage_hours"], rel=1e-3)

    curves = {trace.name: trace for trace in charts["spare_signal"].data}
    promised = curves["At the promised rate"]
    slowest = curves.get("At the slowest rate", promised)
    assert (slowest is not promised) == (subject_id in ("internet", "vsat-return"))
    hours_a_pct = 365.25 * 24 / 100
    assert np.interp(0, promised.y, promised.x) * hours_a_pct == pytest.approx(row["outage_hours"], rel=1e-3)
    assert np.interp(0, slowest.y, slowest.x) * hours_a_pct == pytest.approx(row["cut_off_hours"], rel=1e-3)
    assert np.interp(100 - row["target_pct"], promised.x, promised.y) == pytest.approx(row["margin_db"], abs=0.005)


def test_fades_and_outages_say_what_else_stops_a_site(show, crowded):
    verdicts = site_table(crowded, "internet")["verdict"]
    no_room = verdicts.index[verdicts == "no_room"][0]
    assert "has no room on the satellite" in show("fades", crowded, site=no_room).headline
    for page, choices in (
        ("fades", {"fades_view": "month"}),
        ("outages", {"outages_view": "sun"}),
        ("outages", {"outages_view": "months"}),
    ):
        assert "is not connected (no room)" in show(page, crowded, site=no_room, **choices).headline
    for page in ("fades", "outages"):
        app = show(page, crowded, site="s60", outages_view="sun")
        assert "S60 has no service" in app.headline and not app.figures
        assert "Benguela does not take this connection" in show(page, site="benguela", outages_view="sun").headline


def test_outages_counts_the_sun_at_the_sites_own_dish_and_at_the_hub(show):
    app = show("outages", outages_view="sun", site="cabinda", sun_year=2027)
    assert app.headline.startswith("The sun slows or cuts Internet at Cabinda on 9 days of 2027")
    figures = figures_of(app)
    assert (figures["At the dish in Cabinda"], figures["At the dish in Luanda"]) == ("9 days", "2 days")
    assert (
        "VSAT return on its own at Cabinda on 2 days"
        in show("outages", outages_view="sun", site="cabinda", sun_year=2027, part="vsat-return").headline
    )


def painted_cells(drawing):
    """The rows and columns of the cells in a margin's colour, and of those in each obstacle's."""
    cells = {"margin": set(map(tuple, np.argwhere(np.isfinite(drawing.data[0].z)).tolist()))}
    for trace in (trace for trace in drawing.data[1:] if trace.fill == "toself"):
        cells[trace.name] = {(round(y), round(x)) for x, y in zip(trace.x, trace.y, strict=True) if np.isfinite(x)}
    return cells


def test_the_heatmap_marks_every_obstacle_and_paints_only_connected_sites_blue(angosat):
    table = site_table(angosat, "internet")[: len(OBSTACLES) + 2]
    verdicts = ["connected", "not_taken", *OBSTACLES]
    table = table.assign(verdict=verdicts, margin_db=[-1.0 if key == "weather" else 2.0 for key in verdicts])
    drawing = sites_heatmap(SiteGrid.of({"a": table}), [[key] for key in table.index], table["name"].to_dict(), ["A"])
    assert painted_cells(drawing) == {"margin": {(0, 0), (verdicts.index("weather"), 0)}} | {
        values.word(key): {(verdicts.index(key), 0)} for key in OBSTACLES if key != "weather"
    }
    assert [trace.name for trace in drawing.data if trace.showlegend] == [values.word(key) for key in OBSTACLES]
    assert to_png(drawing, scale=0.3).startswith(b"\x89PNG")


@pytest.mark.parametrize(("view", "column"), [("connections", 0), ("targets", 2)])
def test_the_heatmap_of_many_sites_counts_each_once_under_its_verdict(show, crowded, charts, view, column):
    headline = show("margins", crowded, margins_view=view, site="s7").headline
    drawing, counts = charts["margin_groups"], site_table(crowded, "internet")["verdict"].value_counts()
    labels = drawing.layout.yaxis.ticktext
    sizes = np.array([int(found[1]) if (found := re.match(r"<b>(\d+)", label)) else 1 for label in labels])
    assert sizes.sum() == len(crowded.sites) and len(sizes) < 20
    no_room = [row for row, at in painted_cells(drawing)["No room"] if at == column]
    assert sizes[no_room].sum() == counts["no_room"]
    assert sizes[drawing.data[0].z[:, column] >= 0].sum() == counts["connected"]
    assert view == "connections" or f"{counts['no_room']} have no room" in headline
    assert charts["margin_heatmap"].layout.yaxis.ticktext[0] == "<b>► S7</b>"


def test_a_site_chosen_on_any_page_is_the_one_that_the_next_shows(angosat):
    """Each page is given the site of the one before, and chooses another."""
    work = WorkspaceView(edited(angosat, {"territory.grid_step_deg": 0.5}), choices={"site": "luena"})
    expected = "luena"
    for (page, choices), site_id in zip([*SITE_VIEWS, SITE_VIEWS[0]], list(angosat.sites)[4:], strict=False):
        work.choices |= choices
        visit = Visit.of(page, work)
        assert visit.controls()["choice_site"].value == expected, page
        visit.controls()["choice_site"].set_value(expected := site_id)
        assert visit.run().faults() == []
        if page in ("fades", "budget", "outages", "throughput"):
            assert angosat.sites[site_id].name in plain(visit.app.title[0].value), page


def test_with_no_site_chosen_a_page_of_one_direction_opens_on_the_weakest_of_the_connection():
    scenario = load_scenario("angosat-2")
    weakest = {key: site_table(scenario, key).query("planned")["margin_db"].idxmin() for key in scenario.services}
    direction = next(key for key in ("vsat-return", "vsat-forward") if weakest[key] != "uige")
    for page in ("network", "fades", "interference"):
        visit = Visit.of(page, WorkspaceView(scenario, choices={"direction": direction}))
        assert visit.controls()["choice_site"].value == "uige", page


def test_a_point_is_shared_by_the_pages_until_a_site_is_chosen(angosat):
    work = WorkspaceView(angosat, choices={"budget_at": "point", "point": (-10, 18), "pointing_view": "place"})
    work.choices["outages_view"] = "sun"
    pages = ("budget", "outages", "pointing")
    assert all("10°S 18°E" in plain(Visit.of(page, work).app.title[0].value) for page in pages)
    fades = Visit.of("fades", work)
    fades.controls()["choice_site"].set_value("luena")
    fades.run()
    assert all("Luena" in Visit.of(page, work).app.title[0].value for page in pages)
