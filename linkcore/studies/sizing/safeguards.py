"""What keeps a solution for some sites' target from disconnecting any site, or overbooking the satellite."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd

from linkcore.link.modems import modcods
from linkcore.network.effect import effect_of
from linkcore.scenario.model import Scenario


def using_modcod(service_id: str, name: str) -> dict[str, Any]:
    """The edit that changes a service's MODCOD, at all of its sites."""
    return {f"services.{service_id}.modcod": name}


def harmless_modcod(scenario: Scenario, service_id: str, wanted: str) -> str:
    """`wanted` if it does no harm. Or else the fastest mode on the way up to it that does none, or the present one."""
    service = scenario.services[service_id]

    def harms(name: str) -> bool:
        return effect_of(scenario, using_modcod(service_id, name)).is_harmful

    if wanted == service.modcod or not harms(wanted):
        return wanted
    on_the_way = [
        mode.name
        for mode in service.ladder
        if mode.info_bits_per_symbol > service.mode.info_bits_per_symbol
        and modcods()[mode.name].esn0_db < modcods()[wanted].esn0_db
    ]
    return [service.modcod, *on_the_way][bisect_left(on_the_way, True, key=harms)]


def harmless_sizes(
    scenario: Scenario,
    wanted: pd.Series,
    present: pd.Series,
    catalogue: Sequence[float],
    fitting: Callable[[pd.Series], dict[str, Any]],
) -> pd.Series:
    """The sizes `wanted`, by site, with each cut taken back one standard size at a time until the cuts do no harm.

    `fitting` gives the edit that fits some sizes.
    """
    sizes, present = wanted.copy(), present[wanted.index]
    if not (sizes < present).any():
        return sizes
    uncut = effect_of(scenario, fitting(sizes[sizes > present]))
    while len(cut_ids := sizes.index[sizes < present]):
        effect = effect_of(scenario, fitting(sizes[sizes != present]))
        lost_ids = effect.lost_ids - uncut.lost_ids
        if not lost_ids and (uncut.is_harmful or not effect.is_harmful):
            break
        # All the cuts are to blame if room runs out, or if the sites lost were not cut, as mesh partners may be.
        is_crowded = any(change.overbooks for change in effect.connections.values())
        lost_cut_ids = [] if is_crowded else [key for key in cut_ids if key in lost_ids]
        for key in lost_cut_ids or cut_ids:
            sizes[key] = min([present[key], *(size for size in catalogue if size > sizes[key])])
    return sizes
