"""Figures as datasheets quote them: whether they fit the carriers that use them."""

from collections.abc import Iterator, Mapping, Sequence

from linkcore.i18n import _
from linkcore.link import antenna, radio
from linkcore.scenario.contradictions import amount, check_agreement, contradiction
from linkcore.scenario.ground import EFFICIENCY_RANGE_PCT, SYSTEM_RANGE_K, Site, Terminal
from linkcore.scenario.services import Service
from linkcore.scenario.space import Transponder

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


def _uses(service: Service, fixed_site: Site, sites: Sequence[Site], is_two_way: bool) -> Iterator[tuple[str, bool]]:
    """Each terminal type that has a part in a service, and whether it sends."""
    for terminal_id, users, sends in (
        (service.fixed_terminal, [fixed_site], service.direction == "forward"),
        (service.terminal, sites, service.direction == "return"),
    ):
        substitutes = (site.equipment[terminal_id].terminal for site in users if terminal_id in site.equipment)
        for key in dict.fromkeys([terminal_id, *filter(None, substitutes)]):
            if is_two_way:
                yield key, not sends
            if not (sends and service.receive_only):
                yield key, sends


def check_quoted_figures(
    service_id: str,
    service: Service,
    transponder: Transponder,
    terminals: Mapping[str, Terminal],
    fixed_site: Site,
    sites: Sequence[Site],
) -> None:
    """Raises a `ValueError` where a terminal's figures cannot all be true at the frequencies of a service."""
    is_two_way = service.topology == "mesh" and terminals[service.terminal].power_w is not None
    for key, sends in _uses(service, fixed_site, sites, is_two_way):
        terminal = terminals[key]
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
