"""A link at its modem's most robust mode. Under the promised rate it is slow; under this mode it is cut off."""

from copy import copy
from dataclasses import replace

from linkcore.link.budget import Budget
from linkcore.network.links import Link


def slowest_budget(link: Link) -> Budget:
    """The link's own budget, against the threshold of its slowest mode."""
    service, budget = link.service, copy(link.budget)
    threshold_db = service.slowest_mode.required_esn0_db(service.allowance_db)
    budget.carrier = replace(budget.carrier, required_esn0_db=threshold_db)
    return budget
