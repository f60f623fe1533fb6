"""What an edit would do to a kept programme, where the connections alone do not tell it."""

from dataclasses import replace

import pandas as pd

from linkcore.errors import InputError
from linkcore.i18n import N_
from linkcore.network.effect import DELETED, PROGRAMME, ConnectionEffect, Effect
from linkcore.network.verdict import Tally
from linkcore.scenario.model import Scenario
from linkcore.studies.programme.adopted import adopted

# The parts of a scenario, besides its sites, by which a programme can lose a site that no connection loses.
_BEYOND_CONNECTIONS = ("candidates", "programme", "territory", "uploads", "connections")


def _reasons(scenario: Scenario) -> pd.Series:
    """For each site that the programme chose, why it is not connected. Empty where it is."""
    if not scenario.candidates:
        return pd.Series(dtype="str")
    chosen = [key for key, candidate in scenario.candidates.items() if candidate.way]
    return adopted(scenario).checked.loc[chosen, "reason"]


def _tally(reasons: pd.Series) -> Tally:
    stopped = reasons[reasons != ""].value_counts()
    return Tally(int((reasons == "").sum()), {str(reason): int(count) for reason, count in stopped.items()})


def _may_lose_unseen(before: Scenario, after: Scenario) -> bool:
    """Other equipment at a site can cost only that site's connections, and the hops that end there."""
    if any(getattr(before, part) != getattr(after, part) for part in _BEYOND_CONNECTIONS):
        return True
    return before.sites.keys() != after.sites.keys() or any(
        site is not after.sites[key] and vars(site) | {"equipment": {}} != vars(after.sites[key]) | {"equipment": {}}
        for key, site in before.sites.items()
    )


def with_programme(effect: Effect) -> Effect:
    """The same effect, led by the programme's own count if it loses a site that no connection loses.

    A site on fibre is one: it takes no connection, but is lost when the fibre is removed.
    """
    if not _may_lose_unseen(effect.scenario, effect.edited):
        return effect
    try:
        before, after = _reasons(effect.scenario), _reasons(effect.edited)
    except InputError:  # such a programme has no count, and its page says why
        return effect
    fates = after.reindex(before.index[before == ""], fill_value=DELETED)
    if set(fates.index[fates != ""]) <= effect.lost_ids:
        return effect
    lost = {str(reason): list(ids) for reason, ids in fates[fates != ""].groupby(fates).groups.items()}
    whole = ConnectionEffect(N_("Programme"), _tally(before), _tally(after), lost, 0.0, 0.0)
    return replace(effect, connections={PROGRAMME: whole, **effect.connections})
