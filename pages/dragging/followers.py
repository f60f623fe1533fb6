"""What follows a slider on each page."""

from linkcore.present import summaries, verdicts
from linkcore.present.field_map import availability_colours
from linkcore.studies.whatif.frames import Frame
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


NETWORK = Follower("network", "network_map", _network_figures, _sites_headline, colours_sites=True)


def margins_follower(quantity: str) -> Follower:
    """The other colourings have a scale that moves with their values, or are too slow to work out at every stop."""
    paint = {"margin_db": _margin_paint, "availability_pct": _availability_paint}.get(quantity)
    headline = None if quantity == "miss_risk_pct" else _area_headline
    return Follower(f"margins {quantity}", "margin_map", _area_and_sites, headline, paint)
