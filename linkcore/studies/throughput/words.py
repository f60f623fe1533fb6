"""Sentences on throughput, bit errors and television."""

import math

import numpy as np
import pandas as pd

from linkcore.arrays import Array
from linkcore.geo.grid import grid_of
from linkcore.i18n import _, ngettext, number
from linkcore.network.room.broadcast import carried_programmes, programme_carriers, programme_mixes
from linkcore.present import summaries, values
from linkcore.present.values import mbps
from linkcore.scenario.model import Scenario
from linkcore.scenario.services import Service
from linkcore.studies.throughput.bit_errors import ModemLevels, ber, viterbi_points

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LEAST_BER = 1e-12


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_SUPERSCRIPTS)


def ratio(value: float) -> str:
    """Such as 2 × 10⁻⁷."""
    digit, exponent = f"{value:.0e}".split("e")
    return power_of_ten(int(exponent)) if digit == "1" else f"{digit}\u00a0×\u00a0{power_of_ten(int(exponent))}"


def ber_text(curve: str, at_db: float) -> str:
    """Beyond a Viterbi table, only a bound is known."""
    found = float(ber(curve, at_db))
    if math.isnan(found):
        known_db, ratios = viterbi_points()[curve]
        return ">\u00a0" + ratio(ratios[0]) if at_db < known_db[0] else "<\u00a0" + ratio(ratios[-1])
    return "<\u00a0" + ratio(_LEAST_BER) if found < _LEAST_BER else ratio(found)


def throughput_verdict(table: pd.DataFrame, service: Service) -> str:
    """Over the sites for which the service is planned, and that have a link."""
    if not table["planned"].any():
        return _("This service is planned for none of the sites.")
    served = table[table["planned"] & (table["clear_mbps"] > 0)]
    if served.empty:
        return _("This carrier reaches none of its sites, even in clear sky.")
    mean_mbps, fixed_mbps = served["mean_mbps"].mean(), served["fixed_mbps"].mean()
    words = {"mean": mbps(mean_mbps), "sites": summaries.counted(len(served), service.serves)}
    if not service.adapts:
        text = _("This carrier runs at a fixed {rate}. With its outages, it averages {mean} at {sites}.")
        return text.format(
            rate=values.amount(service.bit_rate_mbps, "Mbit/s"), **words | {"mean": values.amount(mean_mbps, "Mbit/s")}
        )
    if not fixed_mbps:
        return _("With adaptive coding the carrier averages {mean} at {sites}, where fixed coding fails.").format(
            **words
        )
    text = _("With adaptive coding the carrier averages {mean} at {sites}, {gain} more than with fixed coding.")
    return text.format(gain=values.amount(max(100 * (mean_mbps / fixed_mbps - 1), 0), "%", 0), **words)


def throughput_map_verdict(scenario: Scenario, quantity: str, cells_mbps: Array) -> str:
    known = pd.Series(cells_mbps).dropna()
    if not known.any():
        return _("This carrier delivers nothing anywhere in {territory}.").format(territory=scenario.territory.name)
    text = {
        "mean_mbps": _("Across {territory}, the carrier averages from {least} to {most} over a year."),
        "clear_mbps": _("Across {territory}, the carrier gives from {least} to {most} in clear sky."),
        "committed_mbps": _("Across {territory}, the carrier keeps from {least} to {most} in the rain."),
    }[quantity]
    return text.format(territory=scenario.territory.name, least=mbps(known.min()), most=mbps(known.max()))


def modcod_time_verdict(times: pd.DataFrame, name: str) -> str:
    usual = times.loc[times["year_share_pct"].idxmax()]
    if times["year_share_pct"].iloc[-1] > 100 - 1e-9:
        return _("{name} does not work even in clear sky.").format(name=name)
    downtime = values.downtime(100 - times["year_share_pct"].iloc[-1])
    if not usual["acm_modcod"]:
        return _("{name} has no link for {share} of the year.").format(
            name=name, share=values.share(usual["year_share_pct"])
        )
    return _("{name} runs {modcod}, at {rate}, for {share} of the year, and has no link for {downtime}.").format(
        name=name,
        modcod=usual["acm_modcod"],
        rate=mbps(usual["carrier_mbps"]),
        share=values.share(usual["year_share_pct"]),
        downtime=downtime,
    )


def ber_verdict(point: ModemLevels, name: str) -> str:
    if point.curve:
        text = _(
            "At {name}, the bit error ratio is {clear} in clear sky, and {rain} in the rain that the target allows for."
        )
        return text.format(
            name=name, clear=ber_text(point.curve, point.clear_db), rain=ber_text(point.curve, point.rain_db)
        )
    clear, rain, needed = (values.amount(db, "dB", 1) for db in (point.clear_db, point.rain_db, point.required_db))
    text = _("At {name}, Eb/N0 is {clear} in clear sky and {rain} in rain. The modem needs {needed}.")
    return text.format(name=name, clear=clear, rain=rain, needed=needed)


def programmes_verdict(scenario: Scenario, service: Service) -> str:
    traffic, mixes = scenario.traffic, programme_mixes(scenario.traffic, service.bit_rate_mbps)
    holds = _("One carrier of {rate} holds {hd} HD or {sd} SD programmes.").format(
        rate=mbps(service.bit_rate_mbps),
        hd=number(mixes["hd_programmes"].max()),
        sd=number(mixes["sd_programmes"].max()),
    )
    wanted = traffic.hd_programmes, traffic.sd_programmes
    if not any(wanted) or carried_programmes(traffic, service.bit_rate_mbps) != wanted:
        return holds
    count = programme_carriers(traffic, service.bit_rate_mbps)
    text = ngettext("{hd} HD and {sd} SD take {count} carrier.", "{hd} HD and {sd} SD take {count} carriers.", count)
    return holds + " " + text.format(hd=number(wanted[0]), sd=number(wanted[1]), count=number(count))


def home_dish_verdict(scenario: Scenario, service: Service, cells: pd.DataFrame) -> str:
    """`cells` is the service's map, solved for the dish."""
    grid, dish_m = grid_of(scenario.territory), scenario.terminals[service.terminal].dish_m
    needed_m, known = cells["dish_m"].to_numpy(), cells["standard_dish_m"].dropna()
    words = {"territory": scenario.territory.name, "target": values.target(service.target_pct)}
    if known.empty:
        return _("No standard dish meets {target} anywhere in {territory}.").format(**words)
    words |= {
        "dish": values.amount(dish_m, "m"),
        "share": values.share(grid.area_share_pct(needed_m <= dish_m)),
        "most": values.amount(known.max(), "m"),
        "reach": values.share(grid.area_share_pct(needed_m <= known.max())),
    }
    if np.nanmax(needed_m) <= dish_m or known.max() <= dish_m:
        return _("A {dish} home dish meets {target} over {share} of {territory}.").format(**words)
    return _("A {dish} home dish meets {target} over {share} of {territory}; {most} brings that to {reach}.").format(
        **words
    )


def lnb_verdict(table: pd.DataFrame) -> str:
    if table["lnb_clear_dbuv"].isna().all():
        return _("No site receives this carrier.")
    least, most, rain = (
        values.amount(level, "dBµV", 1)
        for level in (table["lnb_clear_dbuv"].min(), table["lnb_clear_dbuv"].max(), table["lnb_rain_dbuv"].min())
    )
    text = _("The signal reaches the LNB at {least} to {most} in clear sky, and at {rain} or more in rain.")
    return text.format(least=least, most=most, rain=rain)
