"""The story as a PowerPoint deck: a cover, a summary, a slide a step, the connections, and the basis of it all.

A programme has only its steps, and then an annex: its bill, its rates and its assumptions.
"""

import datetime
import io
import math
from typing import Any

from linkcore.i18n import LANGUAGES, _, ngettext, number
from linkcore.present import columns, style
from linkcore.present.png import to_png
from linkcore.report import programme_tables
from linkcore.report import slide_parts as parts
from linkcore.report.bars import PALE, Bars
from linkcore.report.findings import Step
from linkcore.report.maps import cover_map
from linkcore.report.programme_tables import Listing
from linkcore.report.slide_charts import add_chart
from linkcore.report.slide_parts import BODY_WIDTH, LEFT, NAVY, WHITE, Box, Words
from linkcore.report.story import Story
from linkcore.report.tables import connections_in_words
from linkcore.report.words import in_annex
from linkcore.studies.links.words import connections_verdict
from linkcore.studies.programme.words import assumptions

_BODY = Box(LEFT, 1.62, BODY_WIDTH, 4.98)
_PICTURE_WIDTH, _NARROW_PICTURE_WIDTH, _GUTTER = 8.3, 6.9, 0.45
_MAP_PX = 415  # the least height at which a map's labels keep clear of each other
_MOST_ROWS = 13
_MOST_CONNECTIONS = 12


def _page(deck: Any, story: Story, topic: str, headline: str, note: str = "") -> Any:
    """The notices go at its foot, unless its own note gives them."""
    notices = [notice for notice in story.provenance.notices if notice not in note]
    slide = deck.slides.add_slide(deck.slide_layouts[1])
    parts.write(slide.shapes.title, parts.TITLE, [Words(headline, 24, NAVY, bold=True, after=4)])
    parts.add_text(slide, Box(LEFT, 0.33, BODY_WIDTH, 0.25), Words(topic, 13, style.GOOD, bold=True))
    parts.add_text(slide, Box(LEFT, 6.76, BODY_WIDTH, 0.34), Words(" ".join(notices), 10, style.MUTED))
    parts.add_footer(slide, story.provenance.stamp)
    return slide


def _marked(story: Story, topic: str) -> str:
    return in_annex(topic) if story.programme else topic


def _cover(deck: Any, story: Story) -> None:
    slide, provenance = deck.slides.add_slide(deck.slide_layouts[0]), story.provenance
    parts.write(slide.shapes.title, parts.COVER_TITLE, [Words(story.title, 40, WHITE, bold=True)])
    lines = [
        Words(story.subtitle, 20, WHITE, after=26),
        *(Words(notice, 14, PALE, after=8) for notice in provenance.notices),
        Words(provenance.stamp, 12, PALE),
    ]
    parts.write(slide.placeholders[1], parts.COVER_SUBTITLE, lines)
    sites = story.programme.costed.query("connected") if story.programme else story.findings.sites
    drawing = cover_map(story.findings.scenario, sites, NAVY)
    parts.add_picture(slide, Box(7.2, 0.75, 5.6, 6), to_png(drawing, 448, 480, scale=2.5), story.title)


def _summary(deck: Any, story: Story) -> None:
    slide = _page(deck, story, _("Summary"), story.step("sites").headline)
    rows = [row for row in story.summary() if row[0] != story.topics["sites"]]
    cells = [[[Words(topic, 17, style.GOOD, bold=True)], [Words(text, 17)]] for topic, text in rows]
    parts.add_table(slide, _BODY, [1, 3.9], cells)


def _listing(deck: Any, story: Story, listing: Listing, shares: list[float]) -> None:
    """A long one goes on over further slides, so that it can still be read."""
    if listing.table.empty:
        return
    text, topic = listing.text, _marked(story, listing.title)
    last = len(text) - 1 if listing.total else None
    rows = [
        [[Words(style.shortened(cell, 120) or " ", 14, bold=index == last)] for cell in row]
        for index, row in enumerate(text.to_numpy())
    ]
    count = math.ceil(len(rows) / _MOST_ROWS)
    size = math.ceil(len(rows) / count)
    for page in range(count):
        slide = _page(deck, story, f"{topic} ({page + 1}/{count})" if count > 1 else topic, listing.about)
        shown = rows[page * size : (page + 1) * size]
        parts.add_table(slide, _BODY, shares, [_headings(text.columns), *shown], listing.numeric)


def _step(deck: Any, story: Story, topic: str, step: Step) -> None:
    slide, body = _page(deck, story, topic, step.headline, step.note), _BODY
    panel = body._replace(width=_NARROW_PICTURE_WIDTH if step.is_wordy else _PICTURE_WIDTH)
    if isinstance(step.picture, Bars):
        add_chart(slide, panel, step.picture)
    else:
        png = to_png(step.picture, round(_MAP_PX * panel.width / panel.height), _MAP_PX, scale=3)
        parts.add_picture(slide, panel, png, step.headline)
    size = 32 if all(len(value) < 14 for value, _label in step.figures) else 26
    lines = [
        words
        for value, label in step.figures
        for words in (Words(value, size, style.GOOD, bold=True), Words(label, 16, after=16))
    ]
    side = body._replace(left=LEFT + panel.width + _GUTTER, width=BODY_WIDTH - panel.width - _GUTTER)
    parts.add_text(slide, side, *lines, *(Words(note, 13, style.MUTED, after=5) for note in step.notes))


def _headings(names: Any) -> list[list[Words]]:
    return [[Words(name, 13, style.MUTED, bold=True)] for name in names]


def _connections(deck: Any, story: Story) -> None:
    table = story.findings.connections
    if table.empty or not table["planned_sites"].any():
        return
    words, short = connections_in_words(table), table["connected_sites"] < table["planned_sites"]
    slide = _page(deck, story, _("Every connection"), connections_verdict(table))
    shown = words.loc[short[words.index].sort_values(ascending=False, kind="stable").index[:_MOST_CONNECTIONS]]
    rows = [
        [
            [Words(style.shortened(cell, 60), 16, style.BAD if short[key] else style.INK, bool(short[key]))]
            for cell in row
        ]
        for key, row in shown.iterrows()
    ]
    if hidden := len(words) - len(shown):
        more = ngettext("{count} more in the report", "{count} more in the report", hidden).format(count=number(hidden))
        rows.append([[Words(text, 13, style.MUTED)] for text in (more, *[" "] * (shown.shape[1] - 1))])
    parts.add_table(slide, _BODY, [2.6, 1.6, 1.1, 1.3, 1.9, 1.5], [_headings(shown.columns), *rows], range(1, 6))


def _basis(deck: Any, story: Story) -> None:
    provenance = story.provenance
    headline = _("These results are a forecast, and rest on these assumptions.")
    slide = _page(deck, story, _marked(story, _("Assumptions and sources")), headline)
    if story.programme:
        terms = _("A kit is one size of dish with one amplifier. The reserve is spare signal, for ageing and poor aim.")
        rests_on = [
            *assumptions(story.programme),
            terms if story.programme.programme.most_kits or story.programme.programme.reserve_db else "",
            _("Contention is how many sites share one peak rate in the busy hour."),
            _("Only weather is counted, not failures of power or equipment."),
        ]
        parts.add_text(slide, _BODY._replace(width=7.4), *(Words(text, 17, after=12) for text in rests_on))
    else:
        table = provenance.assumptions[["input", "value", "origin"]]
        rows = [[[Words(style.shortened(cell, 90), 13)] for cell in row] for row in table.itertuples(index=False)]
        headings = _headings(map(columns.label, table))
        parts.add_table(slide, _BODY._replace(width=7.4), [3.5, 2.4, 1.1], [headings, *rows])
    lines = [
        words
        for key, (label, text) in provenance.facts.items()
        if key in ("baseline", "itu_editions", "credits")
        for words in (Words(label, 13, style.MUTED, bold=True, after=2), Words(text, 12, after=12))
    ]
    rest = Words(_("The report and the workbook list every assumption."), 12, after=12)
    note = Words(_(story.findings.scenario.territory.note), 12, style.MUTED)
    parts.add_text(slide, Box(LEFT + 7.9, _BODY.top + 0.1, BODY_WIDTH - 7.9, _BODY.height - 0.1), *lines, rest, note)


def to_pptx(story: Story) -> bytes:
    deck = parts.new_deck()
    _cover(deck, story)
    if not story.programme:
        _summary(deck, story)
    for key, topic in story.topics.items():
        _step(deck, story, topic, story.step(key))
    if story.programme:
        _listing(deck, story, programme_tables.materials(story.programme), [3.6, 1.2, 1.4, 1.6, 1.8])
        _listing(deck, story, programme_tables.profiles(story.programme), [2, 3.6, 1.1, 1.2, 1.2, 1.2])
    else:
        _connections(deck, story)
    _basis(deck, story)
    about, locale = deck.core_properties, LANGUAGES[story.language].replace("_", "-")
    about.title, about.subject, about.language = story.title[:255], story.provenance.stamp[-255:], locale
    about.author = about.last_modified_by = about.comments = ""
    about.created = about.modified = datetime.datetime.now(datetime.UTC)
    for slide in deck.slides:  # or a spelling checker underlines every word
        for run in slide.element.xpath(".//a:rPr"):
            run.set("lang", "pt-PT" if story.language == "pt" else locale)
    deck.save(file := io.BytesIO())
    return file.getvalue()
