"""One link's budget, line by line."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from linkcore.arrays import Array, Values, single_value
from linkcore.i18n import N_
from linkcore.link import availability, radio
from linkcore.link.cases import Case, four_cases, noise_floor_dbw
from linkcore.link.leg import Leg
from linkcore.link.typed_fades import TypedWeather
from linkcore.network.connections import Assessment
from linkcore.network.links import Link, typed_weather
from linkcore.propagation.depolarisation import HIGHEST_ELEVATION_DEG
from linkcore.propagation.dynamics import worst_month_pct
from linkcore.propagation.total import Attenuation
from linkcore.scenario.fields import value_at
from linkcore.scenario.origins import origin
from linkcore.units import unit_of

CASE_LABELS = {
    "clear": N_("Clear sky"),
    "uplink_rain": N_("Rain on uplink"),
    "downlink_rain": N_("Rain on downlink"),
    "both_rain": N_("Rain on both"),
}
SECTION_LABELS = {
    "availability": N_("Availability"),
    "uplink": N_("Uplink"),
    "transponder": N_("Transponder"),
    "downlink": N_("Downlink"),
    "overall": N_("End to end"),
}
_OF_THE_UPLINK = ("cn0_dbhz", "adjacent_uplink_db", "xpd_uplink_db")


@dataclass(frozen=True)
class _Line:
    """`rests_on` is the path of the input that decides whether the line is marked as assumed."""

    name: str
    label: str
    value: Callable[[Case], Values]
    rests_on: str | None = None


def _weather_lines(typed: TypedWeather, weather: Callable[[Case], Attenuation]) -> list[_Line]:
    gas = _Line("gas_db", N_("Gas"), lambda c: weather(c).gas_db)
    lines = [
        _Line("cloud_db", N_("Cloud"), lambda c: weather(c).cloud_db),
        _Line("rain_db", N_("Rain"), lambda c: weather(c).rain_db),
        _Line("scintillation_db", N_("Scintillation"), lambda c: weather(c).scintillation_db),
    ]
    if typed.clear_db is not None:
        gas = _Line("typed_clear_db", N_("Clear air, as typed"), gas.value)
    if typed.fade_db is not None:
        lines = [_Line("typed_fade_db", N_("Fade, as typed"), lambda c: weather(c).rain_db)]
    return [gas, *lines, _Line("atmosphere_db", N_("Atmosphere, combined"), lambda c: weather(c).total_db)]


def _given(link: Link, terminal: str, *names: str) -> str:
    """The path of the first of a terminal's keys that is set."""
    paths = [f"{terminal}.{name}" for name in names]
    return next((path for path in paths if value_at(link.scenario, path) is not None), paths[-1])


def _path_lines(leg: Leg, terminal: str, typed: TypedWeather, weather: Callable[[Case], Attenuation]) -> list[_Line]:
    error = (
        "tracking_error_beamwidths" if single_value(leg.stations.tracking_error_beamwidths) else "pointing_error_deg"
    )
    return [
        _Line("pointing_loss_db", N_("Pointing loss"), lambda c: leg.pointing_loss_db, f"{terminal}.{error}"),
        _Line(
            "polarisation_loss_db",
            N_("Polarisation loss"),
            lambda c: leg.polarisation_loss_db,
            "conditions.polarisation_loss_db",
        ),
        _Line("free_space_loss_db", N_("Free-space loss"), lambda c: leg.free_space_loss_db),
        *_weather_lines(typed, weather),
    ]


def _interference_lines(link: Link) -> list[_Line]:
    """Each is a C/I, and is empty in a case without that interference."""
    b = link.budget

    def line(name: str, label: str, ratio_db: Callable[[Case], Values], rests_on: str | None) -> _Line:
        return _Line(name, label, lambda c: np.where(np.isinf(ratio_db(c)), np.nan, ratio_db(c)), rests_on)

    def faded(ratio_db: Values) -> Callable[[Case], Values]:
        return lambda c: ratio_db - c.fade_db

    neighbour = next((f"neighbours.{key}.co_frequency" for key in link.interferers), None)
    up_db, down_db, own = b.carrier.uplink_ci_db, b.carrier.downlink_ci_db, f"services.{link.service_id}"
    modelled = up_db is None and not b.carrier.receive_only, down_db is None
    lines = []
    if any(modelled):
        labels = {(True, False): N_("Cross-polar C/I, uplink"), (False, True): N_("Cross-polar C/I, downlink")}
        name = {(True, False): "cross_polar_uplink_db", (False, True): "cross_polar_downlink_db"}.get(modelled)
        label, ratio = labels.get(modelled, N_("Cross-polar C/I, each leg")), faded(b.carrier.cross_polar_ci_db)
        lines.append(line(name or "cross_polar_db", label, ratio, "conditions.cross_polar_ci_db"))
    if up_db is not None:
        lines.append(line("uplink_ci_db", N_("Uplink C/I, as typed"), faded(up_db), f"{own}.uplink_ci_db"))
    if down_db is not None:
        lines.append(line("downlink_ci_db", N_("Downlink C/I, as typed"), faded(down_db), f"{own}.downlink_ci_db"))
    lines += [
        line("adjacent_uplink_db", N_("Adjacent-satellite C/I, uplink"), faded(b.adjacent_uplink_db), neighbour),
        line("adjacent_downlink_db", N_("Adjacent-satellite C/I, downlink"), faded(b.adjacent_downlink_db), neighbour),
    ]
    uplink_beam, downlink_beam = link.beams
    for name, label, ratio_db, beam, counts in (
        ("co_channel_uplink_db", N_("Other spots' C/I, uplink"), b.co_channel_uplink_db, uplink_beam, modelled[0]),
        (
            "co_channel_downlink_db",
            N_("Other spots' C/I, downlink"),
            b.co_channel_downlink_db,
            downlink_beam,
            modelled[1],
        ),
    ):
        if counts and (spot := single_value(beam.spot)):
            lines.append(line(name, label, faded(ratio_db), f"spots.{spot}.channel"))
    if link.scenario.conditions.rain_depolarisation:
        up_held, down_held = (
            single_value(leg.look.elevation_deg) > HIGHEST_ELEVATION_DEG for leg in (b.uplink, b.downlink)
        )
        up = N_("Rain XPD, uplink (elevation held at 60°)") if up_held else N_("Rain XPD, uplink")
        down = N_("Rain XPD, downlink (elevation held at 60°)") if down_held else N_("Rain XPD, downlink")
        lines.append(line("xpd_uplink_db", up, lambda c: c.uplink_xpd_db, None))
        lines.append(line("xpd_downlink_db", down, lambda c: c.downlink_xpd_db, None))
    return lines


def _both_cn_db(link: Link, case: Case) -> Values:
    return radio.combined_db(link.budget.uplink_cn_db, case.reception.cn_db) - case.fade_db


def _lines(link: Link) -> dict[str, list[_Line]]:
    b, service = link.budget, link.service
    ends = f"terminals.{service.fixed_terminal}", f"terminals.{service.terminal}"
    sender, receiver = ends if link.forward else ends[::-1]
    point = f"operating_points.{link.transponder.operating_point}"
    rate_db = radio.to_db(b.carrier.symbol_rate_baud)
    set_by = f"{sender}.power_w" if service.power_set_by == "amplifier" else f"services.{link.service_id}.power_set_by"
    up_typed, down_typed = typed_weather(service)
    tx_gain, rx_gain = (
        _given(link, end, f"{way}_gain_dbi", "efficiency_pct") for end, way in ((sender, "tx"), (receiver, "rx"))
    )
    receiver_noise = _given(link, receiver, "system_k", "gt_dbk", "noise_figure_db", "lnb_k")
    sfd = f"beams.{link.transponder.uplink_beam}.sfd_dbw_m2"
    # A quoted flux stands as it is, until the transponder is set to another gain step.
    if link.scenario.beams[link.transponder.uplink_beam].sfd_at_gain_step_db != link.transponder.gain_step_db:
        sfd = f"transponders.{service.transponder}.gain_step_db"
    lines = {
        "uplink": [
            _Line("power_w", N_("Amplifier output"), lambda c: radio.from_db(b.power_dbw + c.boost_db), set_by),
            _Line("power_dbw", N_("Amplifier output"), lambda c: b.power_dbw + c.boost_db, set_by),
            _Line("power_control_db", N_("Of which power control"), lambda c: c.boost_db, f"{sender}.upc_db"),
            _Line("tx_loss_db", N_("Transmit loss"), lambda c: b.uplink.stations.tx_loss_db, f"{sender}.tx_loss_db"),
            _Line("gain_dbi", N_("Dish gain"), lambda c: b.uplink.gain_dbi, tx_gain),
            _Line("eirp_dbw", N_("EIRP"), lambda c: b.uplink_eirp_dbw + c.boost_db),
            *_path_lines(b.uplink, sender, up_typed, lambda c: c.uplink_weather),
            _Line("sat_gt_dbk", N_("Satellite G/T"), lambda c: b.payload.gt_dbk),
            _Line("cn0_dbhz", N_("C/N₀"), lambda c: b.uplink_cn_db + rate_db - c.fade_db),
            _Line("cn_db", N_("Uplink C/N"), lambda c: b.uplink_cn_db - c.fade_db),
            _Line("cni_db", N_("Uplink C/(N+I)"), lambda c: c.uplink_cni_db),
        ],
        "transponder": [
            _Line("flux_dbw_m2", N_("Flux at the satellite"), lambda c: b.flux_dbw_m2 - c.fade_db),
            _Line(
                "sfd_dbw_m2",
                N_("Saturation flux (SFD)"),
                lambda c: b.payload.sfd_dbw_m2,
                sfd,
            ),
            _Line("ibo_db", N_("Carrier input back-off"), lambda c: b.ibo_db + c.fade_db),
            _Line("obo_db", N_("Carrier output back-off"), lambda c: b.obo_db + c.fade_db, f"{point}.obo_db"),
            _Line("saturated_eirp_dbw", N_("Saturated EIRP"), lambda c: b.payload.saturated_eirp_dbw),
        ],
        "downlink": [
            _Line("eirp_dbw", N_("Carrier EIRP"), lambda c: b.downlink_eirp_dbw - c.fade_db),
            *_path_lines(b.downlink, receiver, down_typed, lambda c: c.downlink_weather),
            _Line("gain_dbi", N_("Dish gain"), lambda c: b.downlink.gain_dbi, rx_gain),
            _Line("sky_k", N_("Sky noise"), lambda c: c.reception.sky_k, "conditions.medium_k"),
            _Line("system_k", N_("System noise"), lambda c: c.reception.system_k, receiver_noise),
            _Line("gt_dbk", N_("Station G/T"), lambda c: c.reception.gt_dbk),
            _Line("cn0_dbhz", N_("C/N₀"), lambda c: c.reception.cn_db + rate_db - c.fade_db),
            _Line("cn_db", N_("Downlink C/N"), lambda c: c.reception.cn_db - c.fade_db),
            _Line("cni_db", N_("Downlink C/(N+I)"), lambda c: c.downlink_cni_db),
        ],
        "overall": [
            _Line(
                "symbol_rate_dbhz",
                N_("Noise bandwidth"),
                lambda c: rate_db,
                f"services.{link.service_id}.symbol_rate_mbd",
            ),
            _Line("cn0_dbhz", N_("C/N₀, both legs"), lambda c: _both_cn_db(link, c) + rate_db),
            _Line("cim_db", N_("C/IM"), lambda c: b.cim_db - c.fade_db, f"{point}.cim_db"),
            *_interference_lines(link),
            _Line("ci_db", N_("C/I, all together"), lambda c: c.ci_db),
            _Line("cni_db", N_("C/(N+I)"), lambda c: c.cni_db),
            _Line(
                "required_esn0_db",
                N_("Modem threshold"),
                lambda c: b.carrier.required_esn0_db,
                f"services.{link.service_id}.allowance_db" if service.mode.ideal else None,
            ),
            _Line("above_threshold_db", N_("Above the threshold"), lambda c: c.cni_db - b.carrier.required_esn0_db),
        ],
    }
    if service.receive_only:
        lines["transponder"] = [line for line in lines["transponder"] if line.name in ("obo_db", "saturated_eirp_dbw")]
        lines["overall"] = [line for line in lines["overall"] if line.name not in _OF_THE_UPLINK]
        del lines["uplink"]
    return lines


def in_worst_month_pct(available_pct: Values) -> Array:
    """The worst month's availability from the year's (P.841). NaN where the year's is under what the model tells."""
    known = np.asarray(available_pct) >= availability.LOWEST_SHOWN_PCT
    return np.where(known, 100 - worst_month_pct(100 - available_pct), np.nan)


def _availability_rows(link: Link) -> list[dict[str, Any]]:
    """By the ITU's statistics, against the weather of each leg and of both. Typed fades have no share of the year."""
    up_pct, down_pct = link.outage.uplink_pct, link.outage.downlink_pct
    closes = link.availability_pct >= availability.LOWEST_SHOWN_PCT
    year = np.where(closes, np.broadcast_arrays(np.nan, 100 - up_pct, 100 - down_pct, link.availability_pct), np.nan)
    return [
        {"section": "availability", "name": name, "label": label, "unit": "%"}
        | dict(zip(CASE_LABELS, shares_pct.ravel().tolist(), strict=True))
        | {"assumed": False}
        for name, label, shares_pct in (
            ("year_pct", N_("Average year (ITU)"), year),
            ("worst_month_pct", N_("Worst month (ITU)"), in_worst_month_pct(year)),
        )
    ]


def sheet_cases(link: Link) -> dict[str, Case]:
    """The sheet's four kinds of weather, with any typed fades in place of the ITU's."""
    return four_cases(link.on_sheet.budget, link.faded_to)


def sheet(link: Link) -> pd.DataFrame:
    """The budget of a link with one terminal: a row a line, and a column a weather case. Labels are untranslated."""
    cases = sheet_cases(link)
    rows = [
        {
            "section": section,
            "name": line.name,
            "label": line.label,
            "unit": unit_of(line.name),
            **{key: single_value(link.where_served(line.value(case))) for key, case in cases.items()},
            "assumed": line.rests_on is not None and origin(link.scenario, line.rests_on) == "assumed",
        }
        for section, lines in _lines(link.on_sheet).items()
        for line in lines
    ]
    return pd.DataFrame([*_availability_rows(link), *rows])


def levels(link: Link, case: Case) -> pd.DataFrame:
    """The carrier's power at each stage, and the noise floor at the two receivers."""
    b, nothing = link.on_sheet.budget, np.nan
    amplifier_dbw, received_dbw = b.power_dbw + case.boost_db, case.reception.isotropic_dbw - case.fade_db
    # The satellite's antenna gain is not known apart from its G/T, so its floor is that of an isotropic antenna.
    satellite_floor_dbw = noise_floor_dbw(b, radio.from_db(-b.payload.gt_dbk))
    stages = [
        (N_("Amplifier"), amplifier_dbw, nothing),
        (N_("Feed"), amplifier_dbw - b.uplink.stations.tx_loss_db, nothing),
        (N_("Uplink EIRP"), b.uplink_eirp_dbw + case.boost_db, nothing),
        (N_("At the satellite"), b.uplink_isotropic_dbw - case.fade_db, satellite_floor_dbw),
        (N_("Downlink EIRP"), b.downlink_eirp_dbw - case.fade_db, nothing),
        (N_("At the ground"), received_dbw, nothing),
        (N_("Receiver"), received_dbw + b.downlink.gain_dbi, noise_floor_dbw(b, case.reception.system_k)),
    ]
    rows = [(stage, single_value(carrier_dbw), single_value(floor_dbw)) for stage, carrier_dbw, floor_dbw in stages]
    return pd.DataFrame(rows, columns=["stage", "carrier_dbw", "noise_dbw"]).dropna(
        subset="carrier_dbw", ignore_index=True
    )


def sheets(found: Assessment) -> pd.DataFrame:
    """For one terminal: a service's sheet, or those of a connection in turn, with `service` and `sender`."""
    if not found.subject.is_connection:
        return sheet(found.links[0])
    each = (sheet(link).assign(service=link.service_id, sender=sender_of(link)) for link in found.links)
    return pd.concat(each, ignore_index=True)


def sender_of(link: Link) -> str:
    return "far_end" if link.forward else "site"


def side_by_side(found: Assessment) -> pd.DataFrame:
    """A connection's sheets as one, a row a line. Direction n, from 0, has columns such as `clear n`."""
    each = [sheet(link).set_index(["section", "name"]) for link in found.links]
    about = pd.concat(each).groupby(level=[0, 1], sort=False).agg({"label": "first", "unit": "first", "assumed": "any"})
    figures = (table[list(CASE_LABELS)].add_suffix(f" {n}") for n, table in enumerate(each))
    order: list[tuple[str, str]] = []
    for table in each:  # a line that only one direction has goes after the line that it follows there
        at = 0
        for line in table.index:
            if line not in order:
                order.insert(at, line)
            at = order.index(line) + 1
    return about.join(list(figures)).loc[order].reset_index()
