"""The programme's second year: marking sites as built, the list of changes, and taking out what is not built."""

import pandas as pd
import streamlit as st

from linkcore.i18n import _, ngettext, number
from linkcore.present import style
from linkcore.scenario.model import Scenario
from linkcore.studies.programme import words
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.built import built_ids, chosen_ids
from linkcore.studies.programme.candidates import Candidates
from linkcore.studies.programme.changes import changes_from, last_changes
from linkcore.studies.programme.installed import built_among
from linkcore.studies.programme.marking import marking, taking_out
from linkcore.studies.programme.words.changes import change_table, changes_sentence
from pages.editors import candidates as listing
from pages.shared import fields, previews, state, widgets

_SHOWN = ["name", "province", "kind", "progress", "way", "equipment", "calendar_year"]


def changed_sites(scenario: Scenario, shown: Adopted) -> pd.DataFrame:
    """What the programme on the page would change, or if it is the scenario's own, what it did."""

    def compared() -> pd.DataFrame:
        return last_changes(scenario) if shown.scenario == scenario else changes_from(scenario, shown.scenario)

    return state.memo("programme_changes", (scenario, shown.scenario), compared)


def _picked(kept: Adopted, listed: Candidates) -> pd.Index:
    """The programme's sites that the controls select."""
    sites = kept.sites[kept.sites["way"] != ""]
    years = kept.calendar_year(sites["year"]).map("{:.0f}".format).mask(sites["built"], "built")
    titles = {year: _("Built") if year == "built" else year for year in sorted(years.unique())}
    ways = {"year": _("A year's sites"), "filter": _("A selection"), "one": _("One site")}
    first, second = st.columns([1, 1.6], vertical_alignment="center")
    with first:
        way = widgets.switch(_("Which sites"), "built_pick", ways)
    with second:
        if way == "year":
            # The choice does not slide on to the next year once this one is marked, so a double click marks no more.
            asked = state.remembered("built_year", next(iter(titles)))
            state.remember("built_year", asked if asked in titles else list(titles)[-1 if "built" in titles else 0])
            return sites.index[years == widgets.switch(_("Year"), "built_year", titles)]
        if way == "one":
            names = sites["name"].map(lambda name: style.shortened(name, 60)) + " · " + sites["province"]
            options = names.str.removesuffix(" · ").sort_values().to_dict()
            return pd.Index([widgets.choice(_("Site"), "site", options, label_visibility="collapsed")])
        is_picked = pd.Series(True, sites.index)
        filters = [
            ("years", years, titles, _("Any year")),
            (
                "provinces",
                sites["province"],
                {name: name for name in sorted(set(sites["province"]) - {""})},
                _("Any province"),
            ),
        ]
        for place, (name, column, options, label) in zip(st.columns(2), filters, strict=True):
            with place:
                look = {"label_visibility": "collapsed", "placeholder": label}
                if chosen := widgets.several(label, f"built_{name}", options, [], **look):
                    is_picked &= column.isin(chosen)
    keep = listing.selection(kept.scenario, listed, groups=False).keep
    return sites.index[is_picked & keep.reindex(sites.index, fill_value=keep.all())]


def _mark_button(scenario: Scenario, label: str, site_ids: pd.Index, *, built: bool) -> None:
    work = state.workspace()

    def apply() -> None:
        work.attempt("built", lambda: work.handle.edit(marking(scenario, site_ids, built=built)))

    look = {"type": "primary" if built else "secondary", "disabled": site_ids.empty}
    widgets.button(label.format(count=number(len(site_ids))), "mark_built" if built else "unmark_built", apply, **look)


def _marks(scenario: Scenario, shown: Adopted, listed: Candidates) -> None:
    picked = _picked(shown, listed)
    is_built = shown.sites.loc[picked, "built"].to_numpy()
    unbuilt, marked = picked[~is_built], picked[is_built]
    with st.container(horizontal=True, vertical_alignment="center"):
        label = ngettext("Mark {count} site as built", "Mark {count} sites as built", len(unbuilt))
        _mark_button(scenario, label, unbuilt, built=True)
        by_list = marked.intersection(list(listed.listed_as_built))
        _mark_button(scenario, _("Not built after all ({count})"), marked.difference(by_list), built=False)
        if len(by_list):
            text = _("The list itself says that {count} of these are built. To take that back, correct the list.")
            widgets.caption(text.format(count=number(len(by_list))))
    fields.refusal("built")
    table = words.schedule(shown)
    table = table[table.index.isin(picked)]
    widgets.table(table[[name for name in _SHOWN if name in table]], "programme_built", most_rows=6)


def view(scenario: Scenario, shown: Adopted, listed: Candidates) -> None:
    """Only the scenario's own programme can be marked, since a new choice may still be thrown away."""
    if shown.scenario == scenario and chosen_ids(scenario):
        _marks(scenario, shown, listed)
    else:
        widgets.info(_("Put this programme into the scenario first. You can then mark its sites as they are built."))
    if len(changed := changed_sites(scenario, shown)):
        table = change_table(shown, changed)
        widgets.section(changes_sentence(changed))
        widgets.table(table, "programme_changes", list(table.columns.drop("site_id")), 10)


def removal(scenario: Scenario, listed: Candidates) -> None:
    """Built sites go only by a second, separate step."""
    built = built_among(scenario, listed)
    if not built:
        label, key = _("Take the programme out of the scenario"), "unadopt"
    elif len(built_ids(scenario)) < len(chosen_ids(scenario)):
        label, key = _("Take out the sites that are not built"), "unadopt_rest"
    else:
        label, key, built = _("Forget the built sites, with their traffic and cost"), "unadopt_built", []
    previews.removal_button(label, "adopt", lambda: taking_out(scenario, built), key, type="tertiary")
