"""Link budget: the sheet and the levels, for one site or point. A connection shows each direction."""

from pages.shared.navigation import opening

with opening():
    import html

    import numpy as np
    import pandas as pd
    import streamlit as st

    from linkcore.arrays import single_value
    from linkcore.i18n import _, number
    from linkcore.io.formats.export import to_json
    from linkcore.network.cautions import caution_sentences
    from linkcore.present import columns, summaries, values, verdicts
    from linkcore.studies.links.figures import level_diagram
    from linkcore.studies.links.record import connection_record
    from linkcore.studies.links.sheet import (
        CASE_LABELS,
        SECTION_LABELS,
        in_worst_month_pct,
        levels,
        sheet_cases,
        sheets,
        side_by_side,
    )
    from linkcore.studies.links.words import LINE_HELP, direction_names, line_decimals, typed_sentence
    from linkcore.terms import tip
    from pages.shared import fields, widgets
    from pages.shared.places import choose_place
    from pages.shared.results import current

KEY_LINES = ("eirp_dbw", "cn_db", "cni_db", "above_threshold_db")

now = current()
scenario, subject = now.scenario, now.subject
top = st.container()
with st.container(horizontal=True, vertical_alignment="bottom"):
    where = choose_place(now)
    st.space("stretch")
    fades_place = st.container(width="content")
    view = widgets.switch(_("View"), "budget_view", {"sheet": _("Sheet"), "levels": _("Levels")})
found, row = where.results(subject.id), where.row(subject.id)
directions = list(zip(direction_names(found), found.links, strict=True))


def show_figures() -> None:
    budget = found.links[0].budget
    up_ms = np.nan if budget.carrier.receive_only else budget.uplink.look.delay_ms  # its sender's place is not known
    delay_ms = single_value(up_ms + budget.downlink.look.delay_ms)
    shown = {
        "margin_db": values.margin(row["margin_db"]),
        "availability_pct": values.availability(row["availability_pct"]),
        "worst_month_pct": values.availability(single_value(in_worst_month_pct(found.availability_pct))),
        "cut_off_hours": values.downtime(row["working_pct"]),
        "limiting_leg": values.word(row["limiting_leg"]),
        "coverage": values.word(row["coverage"]),
    }
    *places, last = st.columns(len(shown) + 1)
    for place, (key, text) in zip(places, shown.items(), strict=True):
        weaker = (
            directions[single_value(found.limiting_link)][0] if key == "limiting_leg" and len(directions) > 1 else ""
        )
        with place:
            widgets.figure(columns.label(key), text, weaker, columns.explanation(key))
    with last:
        about = _(
            "The time to go up to the satellite and down again. In a star network, a call between two sites "
            "makes this trip twice."
        )
        widgets.figure(_("Delay, one hop"), values.amount(delay_ms, "ms", 0), explanation=about)


def sheet_html() -> str:
    """The lines down, and each direction's four kinds of weather across."""
    lines, cases = side_by_side(found), list(CASE_LABELS)

    def cells(tag: str, texts: list[str], kind: str = "") -> str:
        return "".join(f'<{tag} class="{kind}">{html.escape(text)}</{tag}>' for text in texts)

    def numbers(tag: str, texts: list[str]) -> str:
        return cells(tag, texts[:1], "number parted") + cells(tag, texts[1:], "number")

    alone = _("{direction}: {margin} on its own")
    titles = [
        alone.format(direction=title, margin=values.margin(single_value(link.margin_db))) for title, link in directions
    ]
    spanning = "".join(f'<th colspan="{len(cases)}" class="direction">{html.escape(title)}</th>' for title in titles)
    head = f'<tr><th colspan="3"></th>{spanning}<th></th></tr>' * subject.is_connection
    weathers = numbers("th", [_(label) for label in CASE_LABELS.values()]) * len(directions)
    head += f"<tr>{cells('th', [_('Part'), _('Line'), _('Unit')])}{weathers}{cells('th', [_('Input')])}</tr>"
    body = []
    for line, first in zip(lines.to_dict("records"), ~lines["section"].duplicated(), strict=True):
        about = cells("td", [_(SECTION_LABELS[line["section"]]) * first, _(line["label"]), line["unit"]])
        decimals = line_decimals(line["unit"])
        figures = (numbers("td", [number(line[f"{case} {n}"], decimals) for case in cases]) for n in range(len(titles)))
        kind, about_line = (
            "first " * first + "key" * (line["name"] in KEY_LINES),
            html.escape(tip(line["label"], _(LINE_HELP.get(line["name"], "")))),
        )
        marked = cells("td", [_("assumed") * line["assumed"]])
        body.append(f'<tr class="{kind}" title="{about_line}">{about}{"".join(figures)}{marked}</tr>')
    return f'<table class="sheet"><thead>{head}</thead><tbody>{"".join(body)}</tbody></table>'


def typed_fades() -> None:
    """For checking an operator's budget. Only the sheet and the levels use them."""
    with st.popover(_("Typed fades"), icon=":material/edit:"):
        widgets.caption(
            _(
                "Type an operator's losses here to check its budget line by line. Where you leave a field empty, "
                "the ITU's figure is used."
            )
        )
        for service_id, service in zip(subject.service_ids, subject.services, strict=True):
            legs = ("downlink",) if service.receive_only else ("uplink", "downlink")
            widgets.section(_(service.title))
            fields.form(
                f"services.{service_id}", [f"sheet_{leg}_{kind}_db" for leg in legs for kind in ("clear", "fade")], 2
            )


def show_sheet() -> None:
    st.html(sheet_html())
    text = _(
        "The rain columns use the fade that is exceeded for {up} of the year on the uplink ({f_up}), and "
        "for {down} on the downlink ({f_down})."
    )
    for title, link in directions:
        rain = text.format(
            up=values.amount(single_value(link.faded_to.uplink_pct), "%", 3),
            down=values.amount(single_value(link.faded_to.downlink_pct), "%", 3),
            f_up=values.amount(link.budget.uplink.f_ghz, "GHz", 3),
            f_down=values.amount(link.budget.downlink.f_ghz, "GHz", 3),
        )
        if link.on_sheet is not link or link.service.receive_only:
            rain = ""
        widgets.caption(
            f"{title}:", "" if subject.is_mesh else summaries.service_path(scenario, link.service) + ".", rain
        )
    joint = _(
        "The connection's margin is lower, because all of its directions must work at once, and one storm "
        "can fade two ends that are close."
    )
    shares = (
        _(
            "The hub's rain may last longer than the target allows, because the second gateway carries the traffic for "
            "most of it. The margin is the signal to spare when that rain falls on one leg and the other is clear."
        )
        if any(link.hub_pair for link in found.links)
        else _(
            "The uplink's and the downlink's shares of the year add up to the outage that the target allows. The "
            "margin is the signal to spare when that rain falls on one leg and the other is clear."
        )
    )
    widgets.caption(
        shares * any(link.on_sheet is link and not link.service.receive_only for link in found.links),
        joint if subject.is_connection else "",
    )
    with st.container(horizontal=True):
        widgets.download(sheets(found), "budget")
        notice = widgets.notice()
        widgets.download_file(
            _("Download JSON"), lambda: to_json(connection_record(found) | {"notice": notice}).encode(), "budget.json"
        )


def show_levels() -> None:
    tables = {}
    for index, (place, (title, link)) in enumerate(zip(st.columns(len(directions)), directions, strict=True)):
        cases = sheet_cases(link)
        own = {key: levels(link, cases[key]) for key in ("clear", "both_rain")}
        tables[title] = pd.concat(own, names=["case"]).reset_index(level=0)
        with place:
            widgets.section(title)
            widgets.chart(level_diagram(own), f"levels_{index}" if index else "levels")
    widgets.caption(
        _("The levels at the satellite and at the ground do not yet include the gain of the receiving antenna.")
    )
    widgets.download(pd.concat([table.assign(direction=title) for title, table in tables.items()]), "levels")


with top:
    widgets.headline(verdicts.row_verdict(row))
if single_value(found.served):
    show_figures()
    with fades_place:
        typed_fades()
    widgets.notes(filter(None, [typed_sentence(found), *caution_sentences(found)]))
    {"sheet": show_sheet, "levels": show_levels}[view]()
