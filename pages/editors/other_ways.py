"""The Programme page's answer to "why not another way?"."""

from collections.abc import Callable

from linkcore.errors import InputError
from linkcore.i18n import _
from linkcore.studies.programme import figures, tables
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.other_ways import compare_ways
from linkcore.studies.programme.planner import Planner
from linkcore.studies.programme.words import other_ways as words
from linkcore.studies.programme.words.money import price_basis
from pages.editors import planning
from pages.shared import state, widgets


def view(shown: Adopted, make_planner: Callable[[], Planner]) -> None:
    try:
        planner = make_planner()
        with planning.stoppable(_("Planning again with each way alone…")):
            comparison = state.memo("programme_ways", (shown, planner.survey), lambda: compare_ways(shown, planner))
    except InputError as error:
        widgets.error(str(error))
        return
    widgets.section(words.answer(comparison))
    widgets.chart(figures.ways_compared(comparison), "programme_ways")
    table = tables.in_currency(shown.programme, words.table(comparison))
    basis = _("Amounts are {prices}.").format(prices=price_basis(shown.programme))
    widgets.table(table.assign(price_basis=basis), "programme_ways", list(table))
    widgets.caption(*words.explanations(comparison))
