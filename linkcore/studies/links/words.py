"""Tables of margins and the budget sheet, as they are read."""

import pandas as pd

from linkcore.i18n import N_, _, listing, ngettext, number
from linkcore.link.availability import meets_target
from linkcore.network.connections import Assessment
from linkcore.network.stations import site_labels
from linkcore.network.subjects import Subject
from linkcore.network.verdict import NOT_TAKEN, OBSTACLES, tally
from linkcore.present import values, verdicts
from linkcore.present.summaries import counted
from linkcore.scenario.model import Scenario
from linkcore.studies.links.sheet import CASE_LABELS, SECTION_LABELS
from linkcore.terms import meaning

_SHOWN_BY_MARGIN = ("no_coverage", "weather")
_XPD_HELP = N_("The ITU's model holds up to 60° of elevation.")

LINE_HELP = {
    "power_control_db": meaning("power_control"),
    "scintillation_db": meaning("scintillation"),
    "atmosphere_db": N_("Gas + √((rain + cloud)² + scintillation²)."),
    "cn_db": N_("The bandwidth here is the symbol rate, so this is the same as Es/N₀."),
    "ibo_db": N_("How far this carrier arrives under the level that would drive the transponder to full power."),
    "obo_db": N_("How far this carrier's output is under the transponder's full power."),
    "adjacent_uplink_db": N_(
        "The interference that other satellites' stations spill toward our satellite. A dash means that there is none."
    ),
    "adjacent_downlink_db": N_(
        "The interference that the dish picks up from other satellites. A dash means that there is none."
    ),
    "co_channel_uplink_db": N_(
        "The interference from stations in the other spots that use the same frequency and polarisation."
    ),
    "co_channel_downlink_db": N_("The interference from the other spots that use the same frequency and polarisation."),
    "xpd_uplink_db": _XPD_HELP,
    "xpd_downlink_db": _XPD_HELP,
    "ci_db": N_("All the kinds of interference together."),
    "cni_db": N_("The figure for the downlink includes the transponder's intermodulation."),
    "year_pct": N_(
        "The share of the year for which the link works. The columns count the weather on the uplink, on "
        "the downlink, and on both."
    ),
    "worst_month_pct": N_("The availability in the worst month of a year, whichever month that is."),
    "required_esn0_db": N_("The lowest C/(N+I) at which the modem works. It includes the modem allowance."),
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


def end_names(found: Assessment, name: str) -> tuple[str, str]:
    """For one terminal, which is called `name`: what to call its own end and the far end. The two always differ."""
    far_name = found.partner.item() or found.scenario.sites[found.subject.fixed_site].name
    return name, _("{name} (fixed end)").format(name=far_name) if far_name == name else far_name


def _if_taken(subject: Subject, row: pd.Series, sentence: str) -> str:
    if row.get("verdict") != NOT_TAKEN or not subject.is_connection:
        return sentence
    if by_hop := verdicts.hop_sentence(subject, row):
        return _("{hop} With a dish of its own: {sentence}").format(hop=by_hop, sentence=sentence)
    text = _("{name} does not take this connection. If it did: {sentence}")
    return text.format(name=row["name"], sentence=sentence)


def site_verdict(subject: Subject, row: pd.Series) -> str:
    """One site's verdict, with the connection or service that it is about."""
    return f"{verdicts.subject_name(subject)}: {_if_taken(subject, row, verdicts.row_verdict(row))}"


def after_obstacle(subject: Subject, row: pd.Series, sentence: str) -> str:
    """A sentence on a site's weather. Before it stands anything else that keeps the site from being connected."""
    if row.get("verdict") not in OBSTACLES or row["verdict"] in _SHOWN_BY_MARGIN:
        return _if_taken(subject, row, sentence)
    text = _("{name} is not connected ({reason}). If it were: {sentence}")
    return text.format(name=row["name"], reason=values.word(row["verdict"]).lower(), sentence=sentence)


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
        return _("Every site meets even {target} ({sites}).").format(target=values.target(by_all[-1]), sites=sites)
    rest = _("{target} is met by {count} of {sites}.").format(
        target=values.target(short[0]), count=number(meeting[short[0]]), sites=sites
    )
    return (
        rest
        if by_all.empty
        else _("Every site reaches {target}.").format(target=values.target(by_all[-1])) + " " + rest
    )


def stopped_despite_margin(subject: Subject, sites: pd.DataFrame) -> str:
    """How many sites of a site table meet the target and are still not connected; empty if none."""
    stopped = [(key, count) for key, count in tally(sites).stopped.items() if key not in _SHOWN_BY_MARGIN]
    counts = " ".join(verdicts.obstacle_count(*each) for each in stopped)
    return counts and _("Of those that meet {target}: {counts}").format(
        target=values.target(subject.target_pct), counts=counts
    )


def look_verdict(end: pd.Series) -> str:
    """For a row of `pointing_table`."""
    if pd.isna(end["elevation_deg"]):
        return _("At {name}, the satellite is below the horizon.").format(name=end["name"])
    azimuth, elevation = (values.amount(end[key], "°", 1) for key in ("azimuth_deg", "elevation_deg"))
    text = _("At {name}, the dish points {azimuth} from true north and {elevation} above the horizon.")
    return text.format(name=end["name"], azimuth=azimuth, elevation=elevation)
