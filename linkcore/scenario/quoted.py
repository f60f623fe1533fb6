"""Figures as datasheets quote them: whether they fit the carriers that use them, and how they follow an edit."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from linkcore.i18n import _
from linkcore.link import antenna, radio
from linkcore.link.modems import modcods
from linkcore.scenario.contradictions import amount, check_agreement, contradiction
from linkcore.scenario.ground import DISH_RANGE_M, EFFICIENCY_RANGE_PCT, SYSTEM_RANGE_K, Terminal
from linkcore.scenario.services import Service

if TYPE_CHECKING:
    from linkcore.scenario.model import Scenario

# A datasheet rounds each figure, often to 0.1 dB, and quotes a nominal efficiency for a whole band.
_GAIN_TOLERANCE_DB = 0.3
_GT_TOLERANCE_DB = 0.15


def _checked_gain_dbi(terminal: Terminal, way: str, f_ghz: float) -> float:
    """The gain of a terminal that sends (`tx`) or receives (`rx`), at the frequency at which it is quoted."""
    name, at_ghz = f"{way}_gain_dbi", getattr(terminal, f"{way}_at_ghz") or f_ghz
    if radio.band_of(1000 * at_ghz, leg := "uplink" if way == "tx" else "downlink") != radio.band_of(1000 * f_ghz, leg):
        why = _("{key} is {quoted}, but its carrier is in another band, at {used}.")
        raise ValueError(why.format(key=f"{way}_at_ghz", quoted=amount(at_ghz, "_ghz"), used=amount(f_ghz, "_ghz")))
    quoted_dbi = getattr(terminal, name)
    if terminal.efficiency_pct is not None:
        implied_dbi = float(antenna.gain_dbi(terminal.dish_m, at_ghz, terminal.efficiency_pct / 100))
        if quoted_dbi is None:
            return implied_dbi
        check_agreement(terminal, "efficiency_pct", implied_dbi, name, _GAIN_TOLERANCE_DB)
    share_pct = 100 * float(antenna.efficiency(quoted_dbi, terminal.dish_m, at_ghz))
    if not EFFICIENCY_RANGE_PCT[0] - 0.5 <= share_pct <= EFFICIENCY_RANGE_PCT[1] + 0.5:
        why = _(
            "At {frequency} that is an efficiency of {share}, but a dish has 20 to 95 %. Check the gain, its "
            "frequency and the dish's size."
        )
        why = why.format(frequency=amount(at_ghz, "_ghz"), share=amount(round(share_pct), "_pct"))
        raise contradiction(terminal, name, "dish_m", why)
    return float(quoted_dbi)


def _check_receiver(terminal: Terminal, f_ghz: float) -> None:
    gain_dbi = _checked_gain_dbi(terminal, "rx", f_ghz)
    if terminal.gt_dbk is None:
        return
    if terminal.system_k is not None:
        implied_dbk = gain_dbi - float(radio.to_db(terminal.system_k))
        check_agreement(terminal, "system_k", implied_dbk, "gt_dbk", _GT_TOLERANCE_DB)
    system_k = float(radio.from_db(gain_dbi - terminal.gt_dbk))
    if not SYSTEM_RANGE_K[0] <= system_k <= SYSTEM_RANGE_K[1]:
        why = _(
            "Together they mean a system temperature of {value}, which no station has. Check both against the "
            "datasheet."
        )
        second = "dish_m" if terminal.rx_gain_dbi is None else "rx_gain_dbi"
        raise contradiction(terminal, "gt_dbk", second, why.format(value=amount(round(system_k, 1), "_k")))


def _uses(scenario: "Scenario", service: Service) -> Iterator[tuple[str, bool]]:
    """Each terminal type that has a part in a service, and whether it sends."""
    for terminal_id, sites, sends in (
        (service.fixed_terminal, [scenario.sites[service.fixed_site]], service.direction == "forward"),
        (service.terminal, scenario.sites.values(), service.direction == "return"),
    ):
        own = (site.equipment[terminal_id].terminal for site in sites if terminal_id in site.equipment)
        for key in dict.fromkeys([terminal_id, *filter(None, own)]):
            if service.topology == "mesh" and scenario.terminals[service.terminal].power_w is not None:
                yield key, not sends
            if not (sends and service.receive_only):
                yield key, sends


def check_quoted_figures(scenario: "Scenario") -> None:
    """Raises a `ValueError` where figures cannot all be true at the frequencies of a service that uses them."""
    for service_id, service in scenario.services.items():
        transponder = scenario.transponders[service.transponder]
        if scenario.beams[transponder.uplink_beam].base_dbw_m2 is None and not service.receive_only:
            message = _(
                "Service {service} goes up through beam {beam}, but no saturation flux (SFD) is given for that beam. "
                "Enter it from the satellite's datasheet."
            )
            raise ValueError(message.format(service=service_id, beam=transponder.uplink_beam))
        for key, sends in _uses(scenario, service):
            terminal = scenario.terminals[key]
            try:
                if not sends:
                    _check_receiver(terminal, transponder.downlink_mhz / 1000)
                elif terminal.can_send:
                    _checked_gain_dbi(terminal, "tx", transponder.uplink_mhz / 1000)
                else:
                    raise ValueError(_("To send, it needs tx_loss_db, and efficiency_pct or tx_gain_dbi."))
            except ValueError as error:
                message = _("Terminal {terminal}, in service {service}: {cause}")
                raise ValueError(message.format(terminal=key, service=service_id, cause=error)) from None


def figures_following(part: object, name: str, value: Any) -> dict[str, Any]:
    """The quoted figures of a terminal or a service that must move when one of its values does."""
    if isinstance(part, Terminal) and name == "dish_m":
        is_dish = isinstance(value, int | float) and DISH_RANGE_M[0] <= value <= DISH_RANGE_M[1]
        return part.figures_for(value) if is_dish else {}
    if isinstance(part, Service) and name == "modcod" and str(value) in modcods():
        figures = part.figures_for(value)
        return figures if modcods()[value].modem == part.mode.modem else dict.fromkeys(figures)  # another modem's
    return {}


def with_figures_following(scenario: "Scenario", changes: Mapping[str, Any]) -> dict[str, Any]:
    """The same edit, with the figures that were quoted for a dish size or a MODCOD moved to the new one.

    Otherwise a larger dish would keep the gain of the smaller, and a faster MODCOD the threshold of the slower.
    """
    following: dict[str, Any] = {}
    for path, value in changes.items():
        owner, _dot, name = path.rpartition(".")
        table, _dot, key = owner.partition(".")
        part = getattr(scenario, table).get(key) if table in ("terminals", "services") else None
        figures = figures_following(part, name, value)
        following |= {f"{owner}.{figure}": new for figure, new in figures.items()}
    return {**changes, **{path: value for path, value in following.items() if path not in changes}}
