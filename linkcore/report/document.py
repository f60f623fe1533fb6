"""The story and its evidence as one HTML file, which prints to A4."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from linkcore.i18n import _
from linkcore.network.cautions import caution_sentences, map_caution_sentences
from linkcore.network.room.plan import capacity_plan
from linkcore.network.tables import weakest_first
from linkcore.network.verdict import OBSTACLES, is_left_out
from linkcore.present import columns, summaries, verdicts
from linkcore.report import markup, programme_tables
from linkcore.report.bars import Bars
from linkcore.report.changes import changes
from linkcore.report.findings import Step
from linkcore.report.gallery import gallery
from linkcore.report.markup import Html, notes, tag
from linkcore.report.provenance import input_paths, input_table, section_of
from linkcore.report.story import Story
from linkcore.report.tables import at_weakest_site, services_table
from linkcore.report.words import in_annex
from linkcore.scenario.origins import origin
from linkcore.studies.backhaul import words as backhaul
from linkcore.studies.backhaul.hops import saved_hops_table
from linkcore.studies.capacity import words as capacity
from linkcore.studies.capacity.usage import usage_of
from linkcore.studies.coverage import words as coverage
from linkcore.studies.interference import words as interference
from linkcore.studies.interference.limits import limits_table
from linkcore.studies.links.sheet import sheet
from linkcore.studies.links.words import connections_verdict, sheet_as_text, typed_sentence
from linkcore.studies.programme.words import assumptions

_STEP_PX = 660, 430  # two to a page
_MAP_PX = 720, 740  # one to a page
_MOST_PROFILES = 12
_MOST_SCHEDULED = 150
_FEW_SITES = 5  # which need no page of their own
_SOURCES = ("itu_editions", "credits")


def _exhibit(story: Story, name: str, *more: str, size_px: tuple[int, int | None] = (860, None)) -> Html:
    figures = gallery(story)
    if name not in figures:
        return Html()
    title, draw = figures[name]
    (sentence, *details), drawing = draw()
    heading = tag("p.topic", title), tag("h3", sentence)
    return tag("article", *heading, markup.image(drawing, title, *size_px), notes([*details, *more]))


def _summary(story: Story) -> list[Html]:
    return [markup.definitions((topic, tag("p", text)) for topic, text in story.summary())]


def _step(topic: str, step: Step) -> Html:
    is_chart = isinstance(step.picture, Bars)
    picture = markup.chart(step.picture) if is_chart else markup.image(step.picture, step.headline, *_STEP_PX)
    figures = tag("div.figures", *(tag("p", tag("b", value), label) for value, label in step.figures))
    return tag(
        "article",
        tag("p.topic", topic),
        tag("h3", step.headline),
        tag("div.step", picture, figures),
        notes(step.notes),
    )


def _findings(story: Story) -> list[Html]:
    return [_step(topic, story.step(key)) for key, topic in story.topics.items()]


def _listings(story: Story) -> list[Html]:
    """A long list of sites is for the workbook."""
    if not (found := story.programme):
        return []
    listings, is_short = (
        programme_tables.summaries(found),
        len(found.costed) + found.programme.unread_rows <= _MOST_SCHEDULED,
    )
    if is_short:
        chosen = programme_tables.schedule(found)
        listings += [
            replace(chosen, table=chosen.table.loc[:, : chosen.table.columns[7 + ("progress" in chosen.table)]]),
            programme_tables.left_out(found),
        ]
    articles = [
        tag(
            "article.dense totalled" if own.total else "article.dense",
            tag("h3", own.title),
            notes([own.about]),
            markup.text_table(own.text, own.numeric),
        )
        for own in listings
        if len(own.table)
    ]
    return [
        *articles,
        notes([_("The workbook lists every site, with its equipment, cost and year, or why it is left out.")]),
    ]


def _changes(story: Story) -> list[Html]:
    found = story.findings
    changed = changes(found.baseline or found.scenario, found.scenario)
    return [tag("div.dense changes", markup.table(changed, list(changed)))]


def _maps(story: Story) -> list[Html]:
    found, scenario = story.findings, story.findings.scenario
    caveats = *summaries.map_caveats(scenario, found.subject), *map_caution_sentences(found.field.cells)
    overbooked = verdicts.overbooked_sentence(story.findings.plan, found.subject.id)
    brackets = _(
        "A margin in brackets is at a site that does not take the service. It shows what the site would get if it did."
    )
    return [
        _exhibit(story, "margin-map", columns.explanation("margin_db"), *caveats, overbooked, size_px=_MAP_PX),
        _exhibit(story, "site-map", brackets, overbooked, size_px=_MAP_PX),
    ]


def _services(story: Story) -> list[Html]:
    found, services = story.findings, services_table(story.findings)
    connections, shown = found.connections, ["connection", "planned_sites", "connected_sites"]
    shown += [*(f"{key}_sites" for key in OBSTACLES if len(connections) and connections[f"{key}_sites"].any())]
    shown += ["room_needed_pct", "outage_hours", "cut_off_hours"]
    people = ["population", "on_target_people"] if found.provinces["population"].notna().any() else []
    counts = ["planned_sites", "connected_sites"]
    return [
        tag("h3", connections_verdict(connections)),
        markup.table(connections, shown, connections["connected_sites"] < connections["planned_sites"])
        if len(connections)
        else Html(),
        tag("h3", _("Each service on its own")),
        markup.table(services, list(services), services["sites_on_target"] < services["planned_sites"]),
        tag("h3", coverage.province_verdict(found.scenario, verdicts.subject_name(found.subject), found.provinces)),
        markup.table(found.provinces, ["province", "covered_pct", "on_target_pct", *people, *counts]),
        notes([coverage.people_method(found.scenario, found.provinces), _(found.scenario.territory.note)]),
    ]


def _sites(story: Story) -> list[Html]:
    found, subject = story.findings, story.findings.subject
    sites = weakest_first(found.sites).sort_values("planned", ascending=False, kind="stable")
    shown = ["name", "role", "province", "verdict", "dish_m", "margin_db", "availability_pct", "outage_hours"]
    return [
        tag("h3", verdicts.sites_verdict(sites, subject)),
        notes(
            [
                verdicts.overbooked_sentence(story.findings.plan, subject.id),
                *caution_sentences(found.assessment(subject.id), found.sites["name"].tolist()),
            ]
        ),
        tag(
            "div.dense",
            markup.table(sites, [*shown, "cut_off_hours", *["partner"] * subject.is_mesh], is_left_out(sites)),
        ),
    ]


def _with_programme(story: Story) -> Html:
    return tag("p.note lead", _("The existing sites and the programme's together.") if story.programme else "")


def _capacity(story: Story) -> list[Html]:
    plan = capacity_plan(story.findings.scenario)
    usage, sizes = usage_of(plan), ["busy_mbps", "occupied_mhz", "power_equivalent_mhz", "leased_mhz", "unmet_mbps"]
    return [
        _with_programme(story),
        tag("h3", capacity.capacity_verdict(plan)),
        markup.table(plan.table, ["plan_service", "plan_transponder", *sizes], plan.table["unmet_mbps"] > 0),
        notes([*capacity.capacity_notes(plan), capacity.lease_sentence(plan)]),
        _exhibit(story, "transponders", capacity.usage_explanation(usage), *capacity.fault_sentences(usage)),
    ]


def _compliance(story: Story) -> list[Html]:
    scenario = story.findings.scenario
    table = limits_table(scenario).sort_values("limit_headroom_db", kind="stable")
    shown = table.columns.drop(["service", "limit_angle_deg"]).tolist()
    measured = table.dropna(subset="limit_headroom_db")
    others = table.drop(measured.index).groupby(["limit_check", "limit_verdict"], as_index=False, sort=False)
    others = others["limit_service"].agg(", ".join)
    how = _(
        "Each check is made in clear sky, at the worst planned site, and against the neighbouring satellite "
        "that interferes most."
    )
    return [
        _with_programme(story),
        tag("h3", interference.limits_verdict(table)),
        notes([how, *interference.limits_notes(scenario, table)]),
        tag("div.dense", markup.table(measured, shown, measured["limit_verdict"] == "fail")),
        tag("div.dense", markup.table(others, ["limit_check", "limit_verdict", "limit_service"])),
    ]


def _hops(story: Story) -> list[Html]:
    hops, table = story.findings.scenario.hops, saved_hops_table(story.findings.scenario)
    if not hops:
        return []
    profiles = [
        _exhibit(story, f"hop-{key}", *backhaul.hop_caveats(hop), size_px=(860, 380))
        for key, hop in list(hops.items())[:_MOST_PROFILES]
    ]
    listed = markup.table(table, backhaul.SAVED_COLUMNS, table["hop_verdict"] != "works")
    return [_exhibit(story, "hops", size_px=(860, 340)), listed, *profiles]


def _budgets(story: Story) -> list[Html]:
    found, budgets = story.findings, []
    for key in dict.fromkeys([*found.subject.service_ids, *found.scenario.services]):
        weakest, name = at_weakest_site(found, key)
        link = weakest.links[0]
        budgets.append(
            tag(
                "article.dense budget",
                tag("p.topic", f"{_(link.service.title)} · {summaries.service_path(found.scenario, link.service)}"),
                tag("h3", verdicts.link_verdict(weakest, name)),
                markup.text_table(sheet_as_text(sheet(link)), range(3, 7)) if link.served.all() else "",
                notes(
                    [
                        verdicts.overbooked_sentence(story.findings.plan, key),
                        typed_sentence(weakest),
                        *caution_sentences(link),
                    ]
                ),
            )
        )
    return [tag("p.note lead", _("Each service on its own, at its weakest site.")), *budgets]


def _method(story: Story) -> list[Html]:
    paragraphs = [
        _(
            "Each link is worked out from the sending dish, through the satellite, to the receiving dish. Gas, cloud, "
            "rain and scintillation on both paths follow the ITU-R recommendations and climate maps listed below."
        ),
        _(
            "The margin is how much weaker the signal could be while still meeting the availability target. At "
            "0 dB or more, the target is met. The hours count the weather of an average year, so a wet year is "
            "worse. Sun outages, and failures of power or equipment, add to them."
        ),
        _(
            "A connection needs all of its directions at once. A site is connected if it is covered, the connection "
            "meets its target there, and the satellite has room for its demand. Sites get room in the scenario's order."
        ),
        _(
            "The fingerprint is a code that changes whenever any input does. Two exports with the same "
            "fingerprint were made from the same inputs."
        ),
        coverage.edge_explained(story.findings.scenario),
    ]
    facts = [fact for key, fact in story.provenance.facts.items() if key in _SOURCES]
    return [*(tag("p", text) for text in paragraphs), markup.definitions(facts)]


def _assumptions(story: Story) -> list[Html]:
    scenario = story.findings.scenario
    lines = defaultdict(list)
    for row in input_table(scenario, input_paths(scenario, sourced=False)).itertuples():
        owner, _colon, label = row.input.rpartition(": ")
        mark = f" ({row.origin})" if origin(scenario, row.input_key) == "user" else ""
        lines[owner or section_of(row.input_key)].append(f"{label}: {row.value}{mark}")
    about = _(
        "All of these are assumed, unless marked as yours. The workbook also lists the inputs that have a source."
    )
    return [
        tag("h3", _("Main assumptions")),
        notes(assumptions(story.programme) if story.programme else ()),
        markup.table(story.provenance.assumptions, ["input", "value", "origin"]),
        tag("h3", _("Every assumption")),
        notes([about]),
        tag("div.inputs", markup.definitions((owner, " · ".join(own)) for owner, own in lines.items())),
    ]


def _style(story: Story) -> Html:
    """The stamp goes into the page's margin as CSS text, with every character escaped."""
    stamp = "".join(f"\\{ord(letter):06x}" for letter in story.provenance.stamp[-140:])
    look = "font: 7.5pt Arial, sans-serif; color: #5f6b78;"
    margins = f'@bottom-left {{ content: "{stamp}"; {look} }} @bottom-right {{ content: counter(page); {look} }}'
    return Html(Path(__file__).with_suffix(".css").read_text(encoding="utf-8") + f"@page {{ {margins} }}")


def _parts(story: Story) -> list[tuple[str, str, list[Html], bool]]:
    """Each part's id, title and content, and whether it starts a page."""
    whole_network = [
        ("capacity", _("Capacity"), _capacity(story), True),
        ("compliance", _("Compliance"), _compliance(story), True),
        ("hops", _("Microwave hops"), _hops(story), True),
    ]
    basis = [
        ("method", _("Method and sources"), _method(story), True),
        ("assumptions", _("Assumptions"), _assumptions(story), False),
        ("changes", _("What changed"), _changes(story), False),
    ]
    if story.programme:
        annex = [("bill", _("The programme in figures"), _listings(story), True), *whole_network, *basis]
        marked = [(key, in_annex(title), content, new_page) for key, title, content, new_page in annex]
        return [("programme", _("The programme"), _findings(story), True), *marked]
    return [
        ("findings", _("Findings"), _findings(story), True),
        ("maps", _("Maps"), _maps(story), True),
        ("services", _("Connections and provinces"), _services(story), True),
        *whole_network,
        ("sites", _("Sites"), _sites(story), len(story.findings.sites) > _FEW_SITES),
        ("budgets", _("Link budgets"), _budgets(story), True),
        *basis,
    ]


def to_html(story: Story) -> bytes:
    parts = [part for part in _parts(story) if any(part[2])]
    links = [
        piece
        for key, title, *_rest in parts
        for piece in (" | " if story.programme else " · ", tag("a", title, href=f"#{key}"))
    ][1:]
    lines = (tag("p", text) for text in (*story.provenance.notices, story.provenance.stamp))
    body = tag(
        "body",
        tag("header", tag("h1", story.title), tag("p.subtitle", story.subtitle), *lines),
        tag("section.summary", tag("h2", _("Summary")), *_summary(story), tag("nav", *links), id="summary"),
        *(
            tag("section.page" if new_page else "section", tag("h2", title), *content, id=key)
            for key, title, content, new_page in parts
        ),
    )
    meta = Html('<meta charset="utf-8"><meta name="viewport" content="width=device-width">')
    head = tag("head", meta, tag("title", story.title), tag("style", _style(story)))
    return ("<!doctype html>\n" + tag("html", head, body, lang=story.language)).encode()
