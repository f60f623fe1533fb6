"""The use of the transponders, as both the command and the library give it."""

from linkcore.api.answers import Answer
from linkcore.network.room.plan import capacity_plan
from linkcore.scenario.model import Scenario
from linkcore.studies.capacity import words
from linkcore.studies.capacity.usage import usage_of

# Each public column of the capacity table, and the column of the transponder table that it shows.
CAPACITY_COLUMNS = {
    "transponder": "plan_transponder",
    "spot": "plan_spot",
    "bandwidth_use_pct": "bandwidth_use_pct",
    "power_use_pct": "power_use_pct",
    "use_pct": "use_pct",
    "carriers": "carriers_needed",
    "transponders_needed": "transponders_needed",
    "status": "plan_status",
    "excess_mhz": "excess_mhz",
    "bandwidth_mhz": "plan_width_mhz",
    "services": "carried_services",
}


def transponder_use(scenario: Scenario) -> Answer:
    """A row for each transponder in use, and each spot."""
    plan = capacity_plan(scenario)
    usage = usage_of(plan)
    table = usage.used.reindex(columns=list(CAPACITY_COLUMNS.values())).set_axis(list(CAPACITY_COLUMNS), axis=1)
    notes = [words.usage_verdict(usage) if plan.needs else "", words.vsat_room_sentence(plan)]
    notes += [words.lease_sentence(plan), *words.capacity_notes(plan)]
    return Answer(table.reset_index(drop=True), words.capacity_verdict(plan), notes, scenario.notice)
