"""Edits for a form, in which a figure typed in one way takes the place of the same figure given in another."""

from typing import Any

from linkcore.link import antenna
from linkcore.scenario.footprints import Footprint
from linkcore.scenario.ground import NOISE_PARTS
from linkcore.scenario.model import Scenario
from linkcore.scenario.space import Spot, Zone

_QUOTED_SFD = ("sfd_dbw_m2", "sfd_at_gt_dbk", "sfd_at_gain_step_db")
_GAINS = ("tx_gain_dbi", "rx_gain_dbi")
_WHOLE_NOISE = ("system_k", "gt_dbk")
# For each table, the keys that each key replaces.
_RIVALS: dict[str, dict[str, tuple[str, ...]]] = {
    "beams": {"sfd_base_dbw_m2": _QUOTED_SFD, **dict.fromkeys(_QUOTED_SFD, ("sfd_base_dbw_m2",))},
    "terminals": {
        "efficiency_pct": _GAINS,
        **dict.fromkeys(_GAINS, ("efficiency_pct",)),
        "lnb_k": ("noise_figure_db", *_WHOLE_NOISE),
        "noise_figure_db": ("lnb_k", *_WHOLE_NOISE),
        "system_k": ("gt_dbk", *NOISE_PARTS),
        "gt_dbk": ("system_k", *NOISE_PARTS),
    },
    "zones": {"covers": ("outline_wkt",), "outline_wkt": ("covers",)},
    "services": {"threshold_esn0_db": ("threshold_ebn0_db",), "threshold_ebn0_db": ("threshold_esn0_db",)},
}


def _sfd_as_it_stands(scenario: Scenario, beam_id: str) -> dict[str, Any]:
    """A beam's flux as a datasheet would quote it: at its best G/T, and at the gain step of its first carrier."""
    parts: list[Zone | Spot | Footprint] = [*scenario.zones.values(), *scenario.spots.values()]
    parts += scenario.footprints.values()
    gt_dbk = max((part.gt_dbk for part in parts if part.beam == beam_id and part.gt_dbk is not None), default=0.0)
    used = (scenario.transponders[service.transponder] for service in scenario.services.values())
    step_db = next((own.gain_step_db for own in used if own.uplink_beam == beam_id), 0.0)
    base = scenario.beams[beam_id].base_dbw_m2
    return dict(zip(_QUOTED_SFD, (base and round(base - gt_dbk + step_db, 4), gt_dbk, step_db), strict=True))


def _gains_as_they_stand(scenario: Scenario, terminal_id: str) -> dict[str, Any]:
    """A dish's gains from its efficiency, at the frequencies of the first service that has it."""
    terminal, gains = scenario.terminals[terminal_id], {}
    having = [own for own in scenario.services.values() if terminal_id in (own.terminal, own.fixed_terminal)]
    for way, leg, sends in (("tx", "uplink", True), ("rx", "downlink", False)):
        first = next((own for own in having if (own.sender == terminal_id) == sends), next(iter(having), None))
        used_ghz = first and getattr(scenario.transponders[first.transponder], f"{leg}_mhz") / 1000
        f_ghz = getattr(terminal, f"{way}_at_ghz") or used_ghz
        if f_ghz and terminal.efficiency_pct and (terminal.power_w or not sends):
            gain_dbi = antenna.gain_dbi(terminal.dish_m, f_ghz, terminal.efficiency_pct / 100)
            gains[f"{way}_gain_dbi"] = round(float(gain_dbi), 2)
    return gains


def typing_in(scenario: Scenario, path: str, value: Any) -> dict[str, Any]:
    """The edit that sets a value, clears its rivals, and fills in what must go with it from what they implied."""
    owner, _dot, name = path.rpartition(".")
    table, _dot, key = owner.partition(".")
    if name == "receive_only":
        return {path: True, f"{owner}.power_set_by": "share"} if value else {path: None}
    if value is None or name not in _RIVALS.get(table, {}):
        return {path: value}
    beside: dict[str, Any] = {}
    if name in _QUOTED_SFD:
        beside = _sfd_as_it_stands(scenario, key)
    elif name in _GAINS:
        beside = _gains_as_they_stand(scenario, key)
    elif name in NOISE_PARTS:
        beside = {"feed_loss_db": 0.2, "spillover_k": 30.0}  # usual values, shown beside it for the user to correct
    entry = getattr(scenario, table)[key]
    missing = {other: new for other, new in beside.items() if getattr(entry, other) is None}
    changes = dict.fromkeys(_RIVALS[table][name]) | missing | {name: value}
    return {f"{owner}.{other}": new for other, new in changes.items()}
