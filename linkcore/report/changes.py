"""What differs from a baseline, with a programme told as one change and not as thousands."""

import pandas as pd

from linkcore.errors import InputError
from linkcore.i18n import NO_VALUE, _
from linkcore.present.inputs import change_table
from linkcore.scenario.differences import changed_inputs
from linkcore.scenario.editing import without_uploads
from linkcore.scenario.model import Scenario
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.candidates import without_programme
from linkcore.studies.programme.words import proposal_sentence


def network_of(scenario: Scenario) -> Scenario:
    """Without the files that were loaded, and without the candidates of its programme, if it holds one."""
    scenario = without_uploads(scenario)
    return without_programme(scenario) if scenario.candidates else scenario


def programme_text(scenario: Scenario) -> str:
    try:
        return proposal_sentence(adopted(scenario)) if scenario.candidates else NO_VALUE
    except InputError as error:  # a baseline's missing price is no reason to refuse the briefing
        return str(error)


def _own_parts(scenario: Scenario) -> tuple[object, ...]:
    return scenario.candidates, {key: site for key, site in scenario.sites.items() if key in scenario.candidates}


def changes(baseline: Scenario, scenario: Scenario) -> pd.DataFrame:
    """A row a change, indexed by its path. A programme's settings count only where there is a programme."""
    before, after = network_of(baseline), network_of(scenario)
    table = change_table(before, after).set_axis([path for path, _old, _new in changed_inputs(before, after)])
    if not scenario.candidates:
        table = table.loc[[not path.startswith("programme.") for path in table.index]]
    if _own_parts(baseline) == _own_parts(scenario):
        return table
    row = [_("Programme"), programme_text(baseline), programme_text(scenario)]
    return pd.concat([pd.DataFrame([row], ["candidates"], table.columns), table])
