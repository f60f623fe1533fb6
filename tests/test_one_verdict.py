"""Pages, commands and exports agree on who is connected and on room, and their headlines say so."""

import html
import io
import json
import re
from collections import Counter
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pptx import Presentation

from linkcore import load_scenario, programme
from linkcore.i18n import speaking
from linkcore.report.formats import export
from linkcore.report.story import story_of
from linkcore.scenario.editing import edited
from linkcore.scenario.reading import bundled_edition
from linkcore.scenario.uploads import upload_of
from linkcore.scenario.writing import to_toml
from linkcore.studies.coverage.site_lists import adopting, read_list
from linkcore.studies.programme.columns import REASONS
from linkcore.workspace import lists, new_list
from pages.plans.view import WorkspaceView
from pages.shared import widgets
from tools.stress import Visit

ROOT = Path(__file__).parents[1]


def plain(text):
    return re.sub(r"[\\\u2060]", "", text).replace("\u00a0", " ")


def slide_texts(story):
    for slide in Presentation(io.BytesIO(export(story, "pptx"))).slides:
        yield plain(" ".join(slide.element.xpath(".//a:t/text()")))


@pytest.fixture(scope="module", params=[("angosat", 1), ("angosat-2", 2)], ids=lambda case: case[0])
def crowded(request):
    """A seeded network in which each obstacle stops some sites, and room stops the most."""
    name, seed = request.param
    places = [
        *np.random.default_rng(seed).uniform((-14, 13.5), (-6.2, 19), (70, 2)).tolist(),
        (-5.1, 12.3),
        (49.0, 2.0),
    ]
    sites = {f"sites.s{n}": {"name": f"S{n}", "lat_deg": lat, "lon_deg": lon} for n, (lat, lon) in enumerate(places)}
    return edited(load_scenario(name), sites | {"traffic.vsat.down_mbps": 200, "territory.grid_step_deg": 0.5})


@pytest.fixture
def answers(crowded, cli, tmp_path):
    """What the commands say: the count of each verdict, and how far the satellite is booked."""
    (path := tmp_path / "plan.toml").write_text(to_toml(crowded), encoding="utf-8")
    rows = json.loads(cli("margins", "--service", "internet", "--scenario", path, "--format", "json").stdout)
    capacity = cli("capacity", "--scenario", path, "--format", "json")
    booked_pct = int(re.search(r"Internet needs ([\d,]+) % of its room", plain(capacity.stderr))[1].replace(",", ""))
    assert 0 < max(row["use_pct"] for row in json.loads(capacity.stdout)) - booked_pct < 100  # part of one carrier
    counts = pd.Series([row["verdict"] for row in rows if row["planned"]]).value_counts()
    assert counts.index[0] == "no_room" and len(counts) == 4
    return counts, f"{booked_pct:,.0f} %"


def test_the_pages_agree_with_the_commands(crowded, answers):
    counts, booked = answers
    connected, total = counts["connected"], counts.sum()
    lead = f"Internet: the satellite has no room for {counts['no_room']} of {total} sites."

    def visit(page, start=crowded, **choices):
        work = WorkspaceView(start, choices=choices)
        work.edit("", dict(crowded))
        return Visit.of(page, work).app

    for page, choices in (("network", {}), ("scenario", {}), ("briefing", {"briefing_step": "sites"})):
        headline = plain(visit(page, **choices).title[0].value)
        assert headline.startswith(lead) and f" {connected} are connected." in headline, page
    assert plain(visit("network").metric[0].value) == f"{connected} of {total}"
    assert f"{connected} of {total} now" in plain(visit("compare", load_scenario(crowded.name)).title[0].value)
    assert f"Internet ({total - connected} of {total})" in plain(
        visit("margins", margins_view="connections").title[0].value
    )
    assert plain(visit("solve").title[0].value).startswith(f"{counts['no_room']} sites have no room")
    assert visit("provinces").dataframe[0].value["connected_sites"][0] == connected
    room = visit("capacity").dataframe[0].value.set_index("connection").loc["Internet"]
    assert (room["connected_sites"], f"{room['room_needed_pct']:,.0f} %") == (connected, booked)
    assert f"Internet needs {booked} of its room" in plain(visit("transponders").title[0].value)
    ways = visit("backhaul", backhaul_view="sites").dataframe[0].value["vsat_verdict"]
    assert (ways == "Is connected").sum() == connected


MARGIN_PAGES = ["network", "margins", "fades", "budget", "scenario", "compare", "explore", "solve", "provinces"]


@pytest.mark.parametrize("page", [*MARGIN_PAGES, "throughput", "interference", "outages", "exports"])
def test_a_page_with_margins_says_that_the_satellite_is_overbooked(angosat, page):
    scenario = edited(angosat, {"traffic.vsat.down_mbps": 200, "territory.grid_step_deg": 0.5})
    captions = [plain(caption.value) for caption in Visit.of(page, WorkspaceView(scenario)).app.caption]
    assert sum("overbooked for" in text and "cannot all have" in text for text in captions) == 1


def test_a_sweep_says_where_it_would_overbook_the_satellite(angosat):
    choices = {"service": "telephony", "sweep_x": "terminals.mesh.power_w"}  # twice the power takes over 100 %
    captions = Visit.of("explore", WorkspaceView(angosat, choices=choices)).app.caption
    # The calls fill 13 carriers. Each takes 11.8 % of the power, so 8 fit.
    assert any("= 16 W, the demand needs 162 % of its room" in plain(caption.value) for caption in captions)


def test_the_exports_agree_with_the_commands(crowded, answers):
    counts, booked = answers
    story = story_of(crowded, "internet")
    features = json.loads(export(story, "geojson"))["features"]
    verdicts = pd.Series([own["properties"]["verdict"] for own in features if own["properties"].get("planned")])
    assert verdicts.value_counts().to_dict() == counts.to_dict()
    heading, first, *_rest = openpyxl.load_workbook(io.BytesIO(export(story, "xlsx")))["Connections"].values
    row = dict(zip(heading, first, strict=True))
    assert (row["Connected"], row["No room"]) == (counts["connected"], counts["no_room"])
    assert f"{row['Room needed (%)']:,.0f} %" == booked
    slides, report = list(slide_texts(story)), plain(export(story, "html").decode())
    for text in (slides[1], report):
        assert f"no room for {counts['no_room']} of {counts.sum()} sites" in text
        assert f"{counts['connected']} are connected" in text
    assert all(f"overbooked for Internet ({booked} of its room)" in text for text in [*slides, report])


@pytest.mark.parametrize("name", ["angosat", "angosat-2"])
def test_the_briefing_on_the_sample_clinics_leads_with_the_lack_of_room(name, shared):
    scenario = load_scenario(name)
    clinics = read_list(scenario, (shared / "samples" / "health_facilities.csv").read_bytes(), "clinics.csv").sites
    story = story_of(edited(scenario, adopting(scenario, "internet", clinics)), "internet")
    assert re.match(r"Internet: the satellite has no room for [\d,]+ of 1,449 sites", story.step("sites").headline)
    assert "more room on the satellite" in story.step("needs").headline.partition(".")[0]
    assert story.step("satellite").headline.startswith("The demand does not fit the satellite")


def test_clinics_saved_in_format_1_need_65_transponders_of_22(shared):
    """There they took telephony and television too, and they keep them."""
    scenario = bundled_edition("angosat", 1)
    clinics = read_list(scenario, (shared / "samples" / "health_facilities.csv").read_bytes(), "clinics.csv").sites
    everything = {"connections": ["internet", "telephony", "television"]}
    saved = edited(
        scenario, {path: site | everything for path, site in adopting(scenario, "internet", clinics).items()}
    )
    assert "65 in all (the satellite has 22)" in story_of(saved, "internet").step("satellite").figures[1][1]


@pytest.mark.parametrize("language", ["en", "pt"])
@pytest.mark.parametrize("name", ["angosat", "angosat-2"])
def test_a_minister_is_not_briefed_on_directions_or_transponders(name, language):
    scenario = edited(load_scenario(name), {"territory.grid_step_deg": 0.5})
    with speaking(language):
        story = story_of(scenario, scenario.default_connection)
    jargon = re.compile(
        "|".join([r"VSAT (return|retorno|forward|ida)\b", *(rf"\b{key}\b" for key in scenario.transponders)])
    )
    charts = " ".join(" ".join(getattr(step.picture, "categories", ())) for step in story.steps.values())
    assert [found[0] for text in [*slide_texts(story), charts] if (found := jargon.search(text))] == []


def test_whether_a_margin_meets_its_target_is_decided_in_one_place():
    retyped = re.compile(r"margins?(_db)?\"?\]?\)? (>=|<) 0(?![.\d])")
    sources = [path for folder in ("linkcore", "pages") for path in (ROOT / folder).rglob("*.py")]
    assert [path.name for path in sources if retyped.search(path.read_text(encoding="utf-8"))] == ["availability.py"]


# Rows whose outcome follows from the row itself: latitude, longitude, status and demand.
PLANTED = {
    "Nowhere": (",,,", "position"),
    "Lisbon": ("38.72,-9.14,,", "position"),
    "Unsigned": ("12.19,15.87,,", "position"),
    "Shut": ("-12.2,15.9,Closed,", "closed"),
    "Online": ("-12.3,15.9,Connected,", "existing"),
    "Tokyo": ("35.7,139.7,,", "no_coverage"),  # confirmed, and under the horizon
    "Greedy": ("-14.1,19.9,,5000", "equipment"),  # more than a transponder carries
    "Unwanted": ("-14.2,19.8,,", "forced_out"),
}
NO_SITE, NO_LINK = ("position", "repeated", "closed", "existing"), ("no_coverage", "weather", "equipment")


def seeded_list(seed):
    """Thirty villages, a repeat of the first, and the planted rows, shuffled."""
    random = np.random.default_rng(seed)
    places = random.uniform((-15, 14), (-8.5, 20), (30, 2))
    rows = [f"V{n},V{n},{lat:.4f},{lon:.4f},," for n, (lat, lon) in enumerate(places)]
    rows += [f"{name},{name},{cells}" for name, (cells, _reason) in PLANTED.items()]
    return "\n".join(["id,name,lat,lon,status,demand_mbps", *random.permutation(rows), rows[0], ""])


def charted(app):
    """The outcome chart's bars, by name."""
    figure = next(json.loads(own.proto.spec) for own in app.get("plotly_chart") if "Rows in the file" in own.proto.spec)
    names = [re.sub("</?b>", "", name) for name in figure["layout"]["yaxis"]["ticktext"]]
    return {name: int(text.lstrip("−")) for name, text in zip(names, figure["data"][-1]["text"], strict=True)}


def briefed(app):
    """The briefing's bars by name, and all that its step says. Both are plain HTML."""
    markup = " ".join(element.proto.body for element in app.get("html"))
    rows = re.findall(r"<em[^>]*>(.*?)</em>.*?<span>−?(\d+)</span>", markup)
    return {html.unescape(name): int(count) for name, count in rows}, plain(app.title[0].value + html.unescape(markup))


def chart_of(reasons, last):
    """What the chart must show for each row's reason. Its pieces and its last bar add up to the rows."""
    counts, rows = Counter(reasons), len(reasons)
    sites = rows - sum(counts[key] for key in NO_SITE)
    bars = {"Rows in the file": rows, "Sites to connect": sites}
    bars["A link can work"] = sites - sum(counts[key] for key in NO_LINK)
    return bars | {last: counts[""]} | {REASONS[key]: count for key, count in counts.items() if key}


def tampering(scenario):
    """One chosen site is left with telephony alone, and another is moved to Huambo."""
    first, second, *_rest = (key for key, row in scenario.candidates.items() if row.way == "vsat")
    return {
        f"sites.{first}.connections": ["telephony"],
        f"sites.{second}.lat_deg": -12.7,
        f"sites.{second}.lon_deg": 15.7,
    }


@pytest.mark.parametrize(
    ("name", "seed", "before", "after"),
    [
        ("angosat", 3, {}, {}),
        ("angosat", 6, {}, tampering),
        ("angosat-2", 4, {"programme.profiles.post": {"down_mbps": 8}}, {}),
        # Chosen for a target that few can meet, which is then lowered: the kept programme is older than its network.
        ("angosat-2", 5, {"services.vsat-return.target_pct": 99.99}, {"services.vsat-return.target_pct": 99.7}),
    ],
)
def test_every_page_command_and_export_gives_each_row_the_same_outcome(
    name, seed, before, after, cli, tmp_path, monkeypatch
):
    text, file, saved = seeded_list(seed), tmp_path / "list.csv", tmp_path / "plan.toml"
    file.write_text(text)
    names = [line.split(",")[1] for line in text.splitlines()[1:]]
    scenario = edited(load_scenario(name), before | {"territory.grid_step_deg": 1.0})
    scenario = edited(scenario, new_list.loading_list(scenario, upload_of("list.csv", text.encode())))
    scenario = edited(scenario, lists.choosing(scenario, confirmed=("Tokyo",), forced_out=("Unwanted", "Greedy")))
    saved.write_text(to_toml(scenario), encoding="utf-8")
    planned = cli("plan", file, "--scenario", saved, "--budget", 100_000, "--save", saved, "--format", "json")
    scenario = load_scenario(saved)
    scenario = edited(scenario, after(scenario) if callable(after) else after)
    saved.write_text(to_toml(scenario), encoding="utf-8")

    by_site = json.loads(cli("coverage", file, "--by-site", "--scenario", saved, "--format", "json").stdout)
    assert [row["name"] for row in by_site] == names
    checked = [row["reason"] or "" for row in by_site]
    final = programme(scenario)["reason"].tolist()
    if not after:
        assert [row["reason"] or "" for row in json.loads(planned.stdout)] == final
    final.insert(names.index("Nowhere"), "position")
    assert {key: final[names.index(key)] for key in PLANTED} == {key: own[1] for key, own in PLANTED.items()}
    assert final[-1] == "repeated" and ("removed" if callable(after) else "outdated" if after else "budget") in final
    assert checked == [reason if reason in (*NO_SITE, *NO_LINK) else "" for reason in final]

    downloads = {}
    monkeypatch.setattr(widgets, "download_file", lambda _label, made, ending, **_: downloads.update({ending: made}))
    work = WorkspaceView(scenario, choices={"programme_view": "sites", "briefing_step": "outcomes"})
    pages = {page: Visit.of(page, work).app for page in ("coverage", "programme", "briefing")}
    whole = chart_of(final, "Connected")
    assert charted(pages["coverage"]) == chart_of(checked, "A link can work")
    bars, said = briefed(pages["briefing"])
    assert charted(pages["programme"]) == bars == whole
    sites, working, connected = (whole[key] for key in ("Sites to connect", "A link can work", "Connected"))
    told = f"has {len(names)} rows: {sites} sites to connect. A link can work at {working}, and the programme connects"
    assert plain(pages["coverage"].title[0].value).startswith(f"A link can work at {working} of {sites} sites")
    assert f"{connected or 'none'} of {sites} sites" in plain(pages["programme"].title[0].value)
    assert f"{told} {connected}." in said

    def downloaded(key):
        return pd.read_csv(io.BytesIO(downloads[key]()), keep_default_na=False)

    assert downloaded("coverage.csv")["reason"].tolist() == checked
    each_site = downloaded("programme_sites.csv")
    assert sorted(zip(each_site["name"], each_site["left_out"], strict=True)) == sorted(zip(names, final, strict=True))
    story = story_of(scenario, "internet")
    book = openpyxl.load_workbook(io.BytesIO(export(story, "xlsx")))
    left_out = [(row[0], row[3]) for row in book["Left out"].values if row[0] in names]
    assert sorted(left_out) == sorted((key, REASONS[own]) for key, own in zip(names, final, strict=True) if own)
    counts = {row[0]: row[1] for row in book["Rows of the list"].values if row[0] in whole}
    assert counts.items() <= whole.items() and sum(counts.values()) == len(names)
    if not before:
        assert any(told in slide for slide in slide_texts(story)) and told in plain(export(story, "html").decode())
