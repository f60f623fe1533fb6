"""What follows a slider on the briefing's map. It stands apart so that the first page need not import the report."""

from linkcore.report.maps import Bands, time_lost_scale
from linkcore.report.situation import reliability_figures
from linkcore.report.words import reliable_headline
from linkcore.studies.whatif.frames import Frame
from pages.dragging.pictures import Follower, Paint


def _headline(frame: Frame) -> str:
    cells = frame.field.cells
    return reliable_headline(cells.scenario, cells.subject, frame.field.meeting_pct)


def _paint(frame: Frame) -> Paint:
    cells = frame.field.cells
    bands = Bands.around(cells.target_pct)
    edges = time_lost_scale(bands.edges_pct).tolist()
    return Paint(time_lost_scale(cells.availability_pct), (edges, bands.colours), key_moves_with="target")


RELIABILITY = Follower(
    "reliability", "briefing_reliable", lambda frame: reliability_figures(frame.field), _headline, _paint
)
