"""The sheets of a programme's workbook that a bidder works from."""

from dataclasses import replace
from itertools import accumulate

import pandas as pd

from linkcore.i18n import _
from linkcore.report.programme_tables import Listing, priced
from linkcore.report.sheets import Layout
from linkcore.studies.programme import lot_bills, tender
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.commissioning import commissioning
from linkcore.studies.programme.words import outdated_sentence
from linkcore.studies.programme.words import tender as words

_SITES = Layout(widest=46)  # the frozen column of names must leave most of the screen to the rest


def _sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def lot_summary(programme: Adopted) -> Listing:
    about = _sentences(outdated_sentence(programme), words.lots_sentence(programme), words.shared_sentence())
    added = ["tendered_sites", "new_vsats", *lot_bills.AMOUNTS]
    return priced(programme, _("Lots"), lot_bills.lot_table(programme), added, about)


def bill_of_each_lot(programme: Adopted) -> Listing:
    """Each bill ends with its total, since it is handed out alone."""
    parts = []
    for lot, bill in lot_bills.bills(programme).items():
        total = pd.DataFrame([{"price_item": _("Total of the lot"), **bill[lot_bills.AMOUNTS].sum()}])
        items = bill.assign(**{name: bill[name].where(bill[name] != 0) for name in lot_bills.AMOUNTS})
        parts.append(pd.concat([items, total]).assign(lot=lot)[["lot", *bill]])
    about = _("Filter by lot to see one bill. Each is printed on a page of its own.")
    ends = {end - 1 for end in accumulate(map(len, parts))}
    listing = priced(programme, _("Bill of each lot"), pd.concat(parts, ignore_index=True), [], about)
    return replace(listing, layout=Layout(grouped_by=0, subtotals=ends))


def sites_to_build(programme: Adopted) -> Listing:
    table = words.site_rows(programme)
    to_fill = [place for place, name in enumerate(table) if name in words.TO_FILL_IN]
    back = _("Fill in the yellow columns at commissioning. This workbook can then be loaded as the list of sites.")
    about = _sentences(outdated_sentence(programme), words.acceptance_sentence(programme), back)
    grouped_by = list(table).index("lot")
    layout = replace(_SITES, pages_across=2 if table.shape[1] > 16 else 1, grouped_by=grouped_by, to_fill=to_fill)
    return Listing(_("Sites to build"), about, table, layout=layout)


def specifications(programme: Adopted) -> list[Listing]:
    """What goes with the sites' rows."""
    carriers = _("The expected Es/N0 holds on these carriers. The operator assigns the exact frequencies.")
    ground = _("These sites need no VSAT. Lengths and masts are estimates, to be confirmed by a survey.")
    return [
        Listing(_("Links without a VSAT"), ground, words.ground_rows(programme), layout=_SITES),
        Listing(_("Test carriers"), carriers, tender.tested_carriers(programme)),
        Listing(_("Service levels"), words.levels_sentence(), words.level_rows(programme)),
    ]


def sites_built(programme: Adopted) -> Listing:
    about = _("These are not tendered again. Their running costs are in the programme's bill.")
    return Listing(_("Already built"), about, words.built_rows(programme), layout=_SITES)


def measurements(programme: Adopted) -> Listing:
    result = commissioning(programme)
    about = _sentences(words.commissioning_headline(result), *words.commissioning_sentences(result))
    return Listing(_("Commissioning"), about, words.commissioning_rows(result), layout=_SITES)
