"""What follows a slider on the briefing's maps. It stands apart so that the first page need not import the report."""

from dataclasses import replace

import pandas as pd

from linkcore.errors import InputError
from linkcore.i18n import _, number
from linkcore.network.verdict import is_connected
from linkcore.report.maps import Bands, time_lost_scale
from linkcore.report.programme_steps import way_label, where_headline
from linkcore.report.situation import reliability_figures
from linkcore.report.words import reliable_headline
from linkcore.scenario.model import Scenario
from linkcore.studies.programme.adopted import Adopted, adopted
from linkcore.studies.programme.outcomes import wanted
from linkcore.studies.whatif.frames import Frame
from linkcore.studies.whatif.kept_sites import judged_again, kept_sites
from linkcore.studies.whatif.words.leading import Leading, area_figure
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


def programme_sites(scenario: Scenario, _subject_id: str) -> pd.DataFrame | None:
    """None for a version of the plan that had no programme to show."""
    try:
        return kept_sites(adopted(scenario).checked) if scenario.candidates else None
    except InputError:
        return None


def programme_follower(found: Adopted) -> Follower:
    """The programme stays as it was chosen: a slider tells which of its sites would still be connected."""
    kept, listed = kept_sites(found.checked), len(wanted(found))

    def connected_ways(frame: Frame) -> pd.Series:
        return frame.sites["way"][is_connected(frame.sites)]

    def figures(frame: Frame) -> dict[str, Leading]:
        counts = connected_ways(frame).value_counts().reindex(kept["way"].value_counts().index, fill_value=0)
        by_way = {str(way): Leading(way_label(found, str(way)), number(n), n) for way, n in counts.items()}
        area = replace(area_figure(frame.field), label=_("Area where the standard dish meets the target"))
        return by_way | {"area": area}

    return Follower(
        "programme",
        "briefing_programme-map",
        figures,
        (lambda frame: where_headline(found, connected_ways(frame), listed)) if listed else None,
        sites_of=lambda scenario, _subject_id: judged_again(kept, scenario),
        key_counts_sites=True,
    )
