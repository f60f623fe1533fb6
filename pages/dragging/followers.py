"""What follows a slider on each page."""

from functools import partial

from linkcore.arrays import Array
from linkcore.imports import import_turn
from linkcore.present import summaries, verdicts
from linkcore.present.field_map import availability_colours
from linkcore.studies.whatif.frames import Frame, margin_table
from linkcore.studies.whatif.words import leading
from linkcore.studies.whatif.words.leading import Leading
from pages.dragging.pictures import Follower, Paint


def _area_and_sites(frame: Frame) -> dict[str, Leading]:
    connected = leading.connected_figure(frame.field.cells.subject, frame.sites)
    return {"area": leading.area_figure(frame.field), "connected": connected}


def _network_figures(frame: Frame) -> dict[str, Leading]:
    weakest = {"lowest": leading.lowest_margin_figure(frame.sites), "cut_off": leading.cut_off_figure(frame.sites)}
    return _area_and_sites(frame) | weakest


def _sites_headline(frame: Frame) -> str:
    return verdicts.sites_verdict(frame.sites, frame.field.cells.subject)


def _area_headline(frame: Frame) -> str:
    cells = frame.field.cells
    return summaries.area_verdict(cells.scenario, cells.subject, frame.field.meeting_pct)


def _margin_paint(frame: Frame) -> Paint:
    return Paint(frame.field.cells.margin_db)


def _availability_paint(frame: Frame) -> Paint:
    cells = frame.field.cells
    return Paint(availability_colours(cells.availability_pct, cells.target_pct)[0], key_moves_with="target")


def _fitted_paint(quantity: str, frame: Frame) -> Paint:
    return Paint(frame.field.values(quantity), is_fitted=True)


def _risk_follower() -> Follower:
    # Imported here, so that the first page opens sooner.
    with import_turn:
        from linkcore.propagation.variability import BAD_YEAR_CHANCE
        from linkcore.studies.risk.words import map_verdict
        from linkcore.studies.risk.years import assessed_years

    def risk_pct(frame: Frame) -> Array:
        return assessed_years(frame.field.cells)["miss_risk_pct"].to_numpy()

    return Follower(
        "margins miss_risk_pct",
        "margin_map",
        _area_and_sites,
        lambda frame: map_verdict(frame.field, assessed_years(frame.field.cells)),
        lambda frame: Paint(risk_pct(frame), fades_sites=True),
        limit=lambda frame: 100 * BAD_YEAR_CHANCE - risk_pct(frame),
    )


NETWORK = Follower(
    "network", "network_map", _network_figures, _sites_headline, sites_of=margin_table, colours_sites=True
)


def margins_follower(quantity: str) -> Follower:
    if quantity == "miss_risk_pct":
        return _risk_follower()
    paints = {"margin_db": _margin_paint, "availability_pct": _availability_paint}
    paint = paints.get(quantity, partial(_fitted_paint, quantity))
    return Follower(f"margins {quantity}", "margin_map", _area_and_sites, _area_headline, paint)
