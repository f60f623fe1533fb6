"""The equipment that meets a target, as both the command and the library give it."""

import pandas as pd

from linkcore.api.answers import Answer, at_place, notice_for, site_id_of
from linkcore.errors import InputError
from linkcore.network.connections import assess_sites
from linkcore.network.stations import site_labels
from linkcore.network.subjects import planned_ids, subject_of
from linkcore.scenario.model import Scenario
from linkcore.studies.sizing import words
from linkcore.studies.sizing.amplifiers import amplifiers, hub_ids
from linkcore.studies.sizing.bill import Unknown, solved_table

# The columns that come before the solved sizes.
ABOUT_COLUMNS = ("name", "lat_deg", "lon_deg", "service", "target_pct", "coverage")


def sizes(scenario: Scenario, subject_id: str, solve: Unknown, place: str | tuple[float, float] | None) -> Answer:
    """At one place, or else at every site that takes the connection, indexed by its id."""
    subject, site_ids = subject_of(scenario, subject_id), None
    if place is None:
        site_ids, labels = planned_ids(scenario, subject_id), site_labels(scenario)
        found, names = assess_sites(scenario, subject_id, site_ids), [labels[key] for key in site_ids]
    else:
        found, name = at_place(scenario, subject_id, place)
        names = [name]
    about = names, found.terminals.lat_deg, found.terminals.lon_deg, subject_id, subject.target_pct, found.coverage
    table = pd.DataFrame(dict(zip(ABOUT_COLUMNS, about, strict=True)))
    table = table.join(solved_table(found, solve, whole_mesh=place is None))
    if site_ids is None:
        summary = words.site_verdict(table.iloc[0], solve, subject.target_pct)
    else:
        summary, table = " ".join(words.limit_sentences(table)), table.set_axis(list(site_ids))
    summary = f"{summary} {words.gateway_sentence(found, table)}".strip()
    notes = words.method_notes(found, solve, whole_mesh=place is None)
    return Answer(table, summary, notes, notice_for(scenario, subject_id))


def hub_sizes(scenario: Scenario, site: str | None) -> Answer:
    """A row for each amplifier of the hubs, or of one site."""
    site_ids = hub_ids(scenario) if site is None else [site_id_of(scenario, site)]
    if not site_ids:
        raise InputError("The scenario has no hub, so there is no amplifier to size.")
    table = amplifiers(scenario, site_ids)
    summary = words.amplifier_verdict(scenario, scenario.sites[site_ids[0]].name, table)
    return Answer(table, summary, [], notice_for(scenario, None))
