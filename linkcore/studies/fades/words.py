"""The sentences that lead the views of fades."""

import math
from collections.abc import Mapping, Sequence

import pandas as pd

from linkcore.i18n import _, listing, number
from linkcore.network.connections import Assessment
from linkcore.present import values
from linkcore.studies.fades.statistics import Durations, Path, paths_of
from linkcore.studies.links.words import end_names

_LONG_FADE_S = 300


def named_paths(found: Assessment, name: str) -> dict[str, Path]:
    """The paths of the one terminal called `name`, under labels such as `Huambo (uplink, 14.2 GHz)`."""
    site_name, far_name = end_names(found, name)
    named: dict[str, Path] = {}
    for path in paths_of(found):
        end, way = site_name if path.at_site else far_name, values.word(path.leg_name).lower()
        end = _("Both gateways") if path.pair else end
        label = f"{end} ({way}, {values.amount(path.leg.f_ghz, 'GHz', 1)})"
        named[f"{label} · {_(path.link.service.title)}" if label in named else label] = path
    return named


def sources_verdict(table: pd.DataFrame, target_pct: float) -> str:
    """From the table of the two rain sources."""
    known = table.dropna()
    if known.empty:
        return _("No site with this service lies in a province for which the study gives its own rain.")
    row = known.loc[(known["study_attenuation_db"] - known["itu_attenuation_db"]).abs().idxmax()]
    text = _("The sources differ most at {name}: a fade of {itu} by the ITU and {study} by the study, at {target}.")
    itu, study = (values.amount(row[f"{source}_attenuation_db"], "dB", 1) for source in ("itu", "study"))
    return text.format(name=row["name"], itu=itu, study=study, target=values.target(target_pct))


def duration_verdict(found: Mapping[str, Durations]) -> str:
    if not found:
        return _("These links fail for more than 5 % of the year, which is beyond the model of fade duration.")
    rows = pd.DataFrame(
        {name: result.table.set_index("duration_s").loc[_LONG_FADE_S] for name, result in found.items()}
    ).T
    name = rows["fades_a_year"].fillna(-1).idxmax()
    row, depth = rows.loc[name], values.amount(found[name].threshold_db, "dB", 1)
    if math.isnan(row["fades_a_year"]):
        text = _("At {name}, {share} of the fades deeper than {depth} last over five minutes.")
        return text.format(name=name, share=values.share(row["share_of_fades_pct"]), depth=depth)
    text = _("At {name}, fades deeper than {depth} and longer than five minutes number about {count} a year.")
    return text.format(name=name, depth=depth, count=number(row["fades_a_year"], 0 if row["fades_a_year"] >= 10 else 1))


def duration_caveats(found: Mapping[str, Durations], failing: Sequence[str]) -> list[str]:
    notes = []
    if any(result.extrapolated for result in found.values()):
        notes.append(_("ITU-R P.1623 is stated for elevations of 5 to 60°, so these durations are an extrapolation."))
    if uncounted := [name for name, result in found.items() if math.isnan(result.time_exceeded_pct)]:
        text = _(
            "No fades are counted at {names}. The model covers only depths that are exceeded for 0.001 to 5 % "
            "of the year."
        )
        notes.append(text.format(names=listing(uncounted)))
    if failing:
        notes.append(
            _("Left out, because the link fails for more than 5 % of the year: {names}.").format(names=listing(failing))
        )
    return notes


def month_verdict(table: pd.DataFrame) -> str:
    """From a link table with the worst month. It speaks of the first site."""
    row = table.iloc[0]
    if math.isnan(row["worst_month_hours"]):
        return _("{name} works for less than 95 % of the year, so no worst month is given.").format(name=row["name"])
    return _(
        "In its worst month {name} is under its promised rate for {worst}, against {average} in an average month."
    ).format(
        name=row["name"], worst=values.hours(row["worst_month_hours"]), average=values.hours(row["outage_hours"] / 12)
    )
