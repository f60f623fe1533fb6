"""What a command and the function of its name both give. Each result is worked out once, so the two cannot disagree."""

from dataclasses import dataclass

import pandas as pd

from linkcore.errors import InputError
from linkcore.network.connections import Assessment, assess_points, assess_sites
from linkcore.network.room.plan import CapacityPlan, capacity_plan
from linkcore.network.stations import site_labels
from linkcore.present import values, verdicts
from linkcore.scenario.editing import plain_letters
from linkcore.scenario.model import Scenario
from linkcore.scenario.names import suggestion


@dataclass(frozen=True)
class Answer:
    """A table, the sentence that sums it up, what else its reader must know, and the notice that travels with it."""

    table: pd.DataFrame
    summary: str
    notes: list[str]
    notice: str


def notice_for(scenario: Scenario, subject_id: str | None, plan: CapacityPlan | None = None) -> str:
    """The scenario's notice, after the warning that the margins of that connection or service need, if any."""
    overbooked = verdicts.overbooked_sentence(plan or capacity_plan(scenario), subject_id)
    return f"{overbooked} {scenario.notice}" if overbooked else scenario.notice


def site_id_of(scenario: Scenario, site: str) -> str:
    """From a site's id or its name."""
    labels = site_labels(scenario)
    by_name = {plain_letters(label): key for key, label in labels.items()}
    site_id = site if site in labels else by_name.get(plain_letters(site))
    if site_id is None:
        raise InputError(f"There is no site “{site}”. {suggestion(site, labels.values())}")
    return site_id


def at_place(scenario: Scenario, subject_id: str, place: str | tuple[float, float]) -> tuple[Assessment, str]:
    """The results at a site, or at a latitude and longitude, and the name of that place."""
    if not isinstance(place, str):
        return assess_points(scenario, subject_id, *place), values.position(*place)
    site_id = site_id_of(scenario, place)
    return assess_sites(scenario, subject_id, [site_id]), site_labels(scenario)[site_id]
