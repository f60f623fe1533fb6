"""Tables of margins and the budget sheet, as they are read."""

import pandas as pd

from linkcore.i18n import N_, _, listing, ngettext, number
from linkcore.link.availability import meets_target
from linkcore.network.connections import Assessment
from linkcore.network.stations import site_labels
from linkcore.network.subjects import Subject
from linkcore.present import values
from linkcore.present.summaries import counted
from linkcore.scenario.model import Scenario
from linkcore.studies.links.sheet import CASE_LABELS, SECTION_LABELS

_XPD_HELP = N_("Carrier to what rain leaks in from the other polarisation. The model is stated up to 60° of elevation.")

LINE_HELP = {
    "power_control_db": N_("Extra power that the amplifier adds to offset rain on the uplink."),
    "eirp_dbw": N_("Radiated power: the amplifier's output, less its losses, plus the antenna's gain."),
    "scintillation_db": N_("Rapid flicker of the signal in turbulent air."),
    "atmosphere_db": N_("Gas + √((rain + cloud)² + scintillation²)."),
    "sat_gt_dbk": N_("Antenna gain over noise temperature: how well a receiver hears."),
    "gt_dbk": N_("Antenna gain over noise temperature: how well a receiver hears."),
    "cn0_dbhz": N_("Carrier to the noise in one hertz."),
    "cn_db": N_("Carrier to the noise in the symbol rate, which is Es/N₀."),
    "sfd_dbw_m2": N_("The flux that would drive the transponder to its full output."),
    "ibo_db": N_("How far under saturation this carrier drives the transponder."),
    "obo_db": N_("How far under saturation this carrier leaves the transponder."),
    "cim_db": N_("Carrier to the intermodulation noise of the transponder."),
    "adjacent_uplink_db": N_("Carrier to what other satellites' stations spill toward ours. A dash means none."),
    "adjacent_downlink_db": N_("Carrier to what the dish picks up from other satellites. A dash means none."),
    "co_channel_uplink_db": N_("Carrier to the stations in other spots of the same frequency and polarisation."),
    "co_channel_downlink_db": N_("Carrier to the other spots of the same frequency and polarisation."),
    "xpd_uplink_db": _XPD_HELP,
    "xpd_downlink_db": _XPD_HELP,
    "ci_db": N_("Carrier to all interference."),
    "cni_db": N_("Carrier to noise and interference, of one leg or of both. The downlink's holds the C/IM."),
    "year_pct": N_("The share of the year above the threshold, against the weather on one leg or on both."),
    "worst_month_pct": N_("Availability in the rainiest month of an average year."),
    "required_esn0_db": N_("The least C/(N+I) at which the modem works, with its allowance."),
}


def line_decimals(unit: str) -> int:
    return {"K": 1, "%": 3}.get(unit, 2)


def typed_sentence(found: Assessment) -> str:
    """Empty unless a sheet has typed fades."""
    if all(link.on_sheet is link for link in found.links):
        return ""
    return _("The sheet's lines use the losses that you typed. Margin and availability still come from the ITU's rain.")


def sheet_as_text(sheet: pd.DataFrame) -> pd.DataFrame:
    """Each section is named on its first line."""
    starts = sheet["section"] != sheet["section"].shift()
    decimals = [line_decimals(unit) for unit in sheet["unit"]]
    return pd.DataFrame(
        {
            _("Part"): [
                _(SECTION_LABELS[key]) if first else "" for key, first in zip(sheet["section"], starts, strict=True)
            ],
            _("Line"): [_(label) for label in sheet["label"]],
            _("Unit"): sheet["unit"],
            **{_(label): list(map(number, sheet[case], decimals)) for case, label in CASE_LABELS.items()},
            _("Input"): [_("assumed") if assumed else "" for assumed in sheet["assumed"]],
        }
    )


def direction_names(found: Assessment) -> list[str]:
    """For one terminal: what to call each of its links."""
    partner = found.partner.item()
    if not partner:
        return [_(link.service.title) for link in found.links]
    return [(_("From {name}") if link.forward else _("To {name}")).format(name=partner) for link in found.links]


def services_verdict(scenario: Scenario, margins_db: pd.DataFrame, planned: pd.DataFrame) -> str:
    """Both tables have sites down and services across."""
    missing = planned & ~meets_target(margins_db)
    total, count = int(planned.to_numpy().sum()), int(missing.to_numpy().sum())
    if not count:
        text = ngettext(
            "On its own, the {total} planned link meets its target.",
            "Taken one at a time, all {total} planned links meet their targets.",
            total,
        )
        return text.format(total=number(total))
    labels = site_labels(scenario)
    names = listing([labels[key] for key in missing.index[missing.any(axis=1)]])
    text = ngettext(
        "Taken one at a time, {count} of {total} planned links misses its target, at {names}.",
        "Taken one at a time, {count} of {total} planned links miss their targets, at {names}.",
        count,
    )
    return text.format(count=number(count), total=number(total), names=names)


def connections_verdict(table: pd.DataFrame) -> str:
    """From the summary of the connections."""
    taken = table[table["planned_sites"] > 0] if len(table) else table
    if taken.empty:
        return _("No site takes any connection.")
    short = taken[taken["connected_sites"] < taken["planned_sites"]]
    if short.empty:
        return _("Every site has all of its connections.")
    each = _("{subject} ({count} of {total})")
    names = [
        each.format(
            subject=_(row.connection),
            count=number(row.planned_sites - row.connected_sites),
            total=number(row.planned_sites),
        )
        for row in short.itertuples()
    ]
    return _("Some sites are not connected: {connections}.").format(connections=listing(names, 3))


def targets_verdict(subject: Subject, margins_db: pd.DataFrame) -> str:
    """The table has the planned sites down and the targets across."""
    if margins_db.empty:
        return _("No site takes {subject}.").format(subject=_(subject.title))
    meeting, sites = meets_target(margins_db).sum(), counted(len(margins_db))
    by_all, short = meeting.index[meeting == len(margins_db)], meeting.index[meeting < len(margins_db)]
    if short.empty:
        return _("Even {target} is met everywhere ({sites}).").format(target=values.target(by_all[-1]), sites=sites)
    rest = _("{target} is met by {count} of {sites}.").format(
        target=values.target(short[0]), count=number(meeting[short[0]]), sites=sites
    )
    return (
        rest
        if by_all.empty
        else _("Every site reaches {target}.").format(target=values.target(by_all[-1])) + " " + rest
    )


def look_verdict(end: pd.Series) -> str:
    """For a row of `pointing_table`."""
    if pd.isna(end["elevation_deg"]):
        return _("At {name}, the satellite is below the horizon.").format(name=end["name"])
    azimuth, elevation = (values.amount(end[key], "°", 1) for key in ("azimuth_deg", "elevation_deg"))
    text = _("At {name}, the dish points {azimuth} from true north and {elevation} above the horizon.")
    return text.format(name=end["name"], azimuth=azimuth, elevation=elevation)
