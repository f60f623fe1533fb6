"""`linkcore capacity`: how much of each transponder the demand takes."""

import click

from linkcore.cli import options
from linkcore.network.room.plan import capacity_plan
from linkcore.scenario.model import Scenario
from linkcore.studies.capacity import words
from linkcore.studies.capacity.usage import usage_of

# Each column of the command, and the column of the transponder table that it shows.
_COLUMNS = {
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


@click.command()
@options.scenario_option
@options.format_option
def capacity(scenario: Scenario, form: str) -> None:
    """Whether the demand fits the satellite.

    It prints a row for each transponder in use, and for each spot if there are spot beams. A transponder that is
    booked past 100 % cannot carry its demand.
    """
    plan = capacity_plan(scenario)
    usage = usage_of(plan)
    table = usage.used.reindex(columns=list(_COLUMNS.values()))
    if form == "table":
        options.print_table(table, form, [name for name in table if usage.spots or name != "plan_spot"])
    else:
        options.print_table(table.set_axis(list(_COLUMNS), axis=1), form)
    said = [words.capacity_verdict(plan), words.usage_verdict(usage) if plan.needs else ""]
    said += [words.vsat_room_sentence(plan), words.lease_sentence(plan), *words.capacity_notes(plan)]
    options.tell([*said, scenario.notice])
