"""Rain risk, as both the command and the library give it."""

from linkcore.api.answers import Answer, notice_for
from linkcore.errors import InputError
from linkcore.network.cautions import caution_sentences
from linkcore.network.connections import assess_sites
from linkcore.network.subjects import planned_ids
from linkcore.scenario.model import Scenario
from linkcore.studies.risk import words
from linkcore.studies.risk.exposure import carried_sites
from linkcore.studies.risk.outlook import outlook
from linkcore.studies.risk.together import main_shares
from linkcore.studies.risk.years import site_years


def _cautions(scenario: Scenario, subject_id: str) -> list[str]:
    site_ids = planned_ids(scenario, subject_id)
    return caution_sentences(
        assess_sites(scenario, subject_id, site_ids), [scenario.sites[key].name for key in site_ids]
    )


def site_risks(scenario: Scenario, subject_id: str) -> Answer:
    """A row for each site that takes the connection or hangs on a hop behind one, indexed by its id."""
    risk, sites = outlook(scenario, subject_id), carried_sites(scenario, subject_id)
    if sites.empty:
        raise InputError(words.no_sites_sentence(risk))
    table = site_years(scenario, sites)
    notes = [words.left_out_sentence(risk.exposed), *words.range_sentences(table), words.ratio_sentence(scenario)]
    notes += _cautions(scenario, subject_id)
    return Answer(table, words.years_verdict(risk), notes, notice_for(scenario, subject_id))


def shared_risks(scenario: Scenario, subject_id: str) -> Answer:
    """A row for each main share of the sites, with the hours a year in which at least so many fail at once."""
    risk = outlook(scenario, subject_id)
    left_out = words.left_out_sentence(risk.exposed)
    if risk.exposed.sites.empty:
        raise InputError(f"{words.no_sites_sentence(risk)} {left_out}".strip())
    table = main_shares(risk.curve)
    notes = [left_out, words.sampling_sentence(table), *_cautions(scenario, subject_id)]
    return Answer(table, words.together_verdict(risk), notes, notice_for(scenario, subject_id))
