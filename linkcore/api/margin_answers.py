"""Margins at sites, as both the command and the library give them."""

from linkcore.api.answers import Answer, notice_for
from linkcore.io.sites.reading import SiteList
from linkcore.network.cautions import caution_sentences
from linkcore.network.connections import assess_sites
from linkcore.network.subjects import subject_of
from linkcore.network.tables import site_table
from linkcore.present import verdicts
from linkcore.scenario.model import Scenario
from linkcore.studies.coverage.list_verdicts import list_margins
from linkcore.studies.coverage.site_lists import with_extra
from linkcore.studies.coverage.words import list_cautions


def own_margins(scenario: Scenario, subject_id: str) -> Answer:
    """A row for each of the scenario's sites, indexed by its id."""
    found = assess_sites(scenario, subject_id)
    table = site_table(scenario, subject_id, found)
    notes = caution_sentences(found, table["name"].tolist())
    return Answer(table, verdicts.sites_verdict(table, found.subject), notes, notice_for(scenario, subject_id))


def listed_margins(scenario: Scenario, subject_id: str, listed: SiteList) -> Answer:
    """A row for each site of a list, judged as if the list were added to the scenario."""
    table, plan = list_margins(scenario, subject_id, listed.sites)
    summary = verdicts.sites_verdict(table, subject_of(scenario, subject_id), listed=True)
    return Answer(with_extra(table, listed), summary, list_cautions(table), notice_for(scenario, subject_id, plan))
