"""The tender in words: its tables as a bidder reads them, and what the measurements at commissioning say."""

from typing import Any

import numpy as np
import pandas as pd

from linkcore.i18n import _, listing, ngettext, number
from linkcore.present import values
from linkcore.studies.programme import lots, tender
from linkcore.studies.programme.adopted import Adopted
from linkcore.studies.programme.commissioning import AGREEMENT_DB, FEWEST_SITES, Commissioning, Finding
from linkcore.studies.programme.kinds import profile_table
from linkcore.studies.programme.listed import MEASURED, lot_header, readable_list
from linkcore.studies.programme.service_levels import PROMISES, service_levels
from linkcore.studies.programme.words import counted, way_titles
from linkcore.studies.programme.words.outcomes import WAYS

# Left empty for the installer. The list's reader knows their headings.
TO_FILL_IN = [*MEASURED, "now_connected"]
_ID = {"site_id": "listed_site_id"}  # `site_id` is not in the glossary, since users' own lists have it


def _kit(site: Any) -> str:
    if site.way == "vsat":
        sizes = {"dish": values.amount(site.dish_m, "m"), "power": values.amount(site.amplifier_w, "W")}
        return _("{dish} dish, {power}").format(**sizes)
    if site.way == "hop":
        return _("Two radios and their masts") if site.masts_m else _("A cable")
    return values.amount(site.length_km, "km", 1) if site.way == "fibre" else _("A terminal")


def _power_supply(site: Any) -> str:
    return _("Solar") if not site.mains else _("Mains (assumed)") if site.mains_assumed else _("Mains")


def _shown(table: pd.DataFrame) -> pd.DataFrame:
    """Without the columns that no row has, such as the spot under a satellite with none."""
    return table.loc[:, (table.notna() & table.ne("")).any()].rename(columns=_ID)


def site_rows(programme: Adopted) -> pd.DataFrame:
    """A row for each site to build. It also has all that the list said of the site, so that it can be read as one."""
    sites = tender.tendered_sites(programme)
    listed = programme.candidates.sites.loc[sites.index]
    sites = sites.assign(
        way=way_titles(programme)[sites.index],
        tender_kit=[_kit(site) for site in sites.itertuples()],
        power_supply=[_power_supply(site) for site in sites.itertuples()],
        left_out=sites["reason"],
        listed_demand_mbps=listed["down_mbps"],
        listed_priority=listed["priority"],
        people_served=listed["people"],
    )
    about = ["name", "site_id", "lot", "province", "kind", "lat_deg", "lon_deg", "calendar_year", "way", "tender_kit"]
    about += ["power_supply", "left_out", "listed_demand_mbps", "people_served", "listed_priority"]
    table = _shown(sites[about].join(tender.vsat_figures(programme)))
    measurable = [name for name in MEASURED if name.replace("measured", "expected") in table]
    return table.assign(**dict.fromkeys(measurable, np.nan), now_connected="")


def built_rows(programme: Adopted) -> pd.DataFrame:
    sites = programme.costed[programme.costed["built"]].sort_values(["province", "name"])
    kits = [_kit(site) for site in sites.itertuples()]
    sites = sites.assign(way=way_titles(programme)[sites.index], tender_kit=kits, left_out=sites["reason"])
    return _shown(sites[["name", "site_id", "province", "kind", "lat_deg", "lon_deg", "way", "tender_kit", "left_out"]])


def ground_rows(programme: Adopted) -> pd.DataFrame:
    sites = tender.ground_links(programme)
    has_radios = (sites["way"] == "hop") & (sites["masts_m"] > 0)
    terrain = np.where(sites["screened"].astype(bool), _("Coarse: survey it first"), _("Elevation tiles or a profile"))
    sites = sites.assign(
        way=way_titles(programme)[sites.index],
        both_masts_m=sites["masts_m"].where(has_radios),
        checked_on=np.where(has_radios, terrain, ""),
    )
    hop = ["far_end_name", "far_end_lat_deg", "far_end_lon_deg", "far_end_bearing_deg", "hop_f_ghz", "both_masts_m"]
    return _shown(sites[["name", "site_id", "lot", "way", "down_mbps", "up_mbps", "length_km", *hop, "checked_on"]])


def level_rows(programme: Adopted) -> pd.DataFrame:
    table, titles = service_levels(programme), profile_table(programme.programme)["title"]
    is_unknown = table[PROMISES].isna().any(axis=1)
    causes = [table["way"] != "vsat", is_unknown]
    remarks = [_("Not computed"), _("Not computed: beyond the model's range")]
    table = table.assign(
        profile=[_(titles[key]) for key in table["profile"]],
        way=[_(WAYS[way]) if way in WAYS else _("VSAT") for way in table["way"]],
        level_remark=np.select(causes, remarks, ""),
    )
    return (table if is_unknown.any() else table.drop(columns="level_remark")).rename(
        columns={"profile": "tender_profile"}
    )


def commissioning_rows(result: Commissioning) -> pd.DataFrame:
    shown = [name for name in result.sites if not name.startswith("shortfall")]
    first = ["name", "site_id", "lot", "falls_short"]
    return result.sites[[*first, *(name for name in shown if name not in first)]].rename(columns=_ID)


def lots_sentence(programme: Adopted) -> str:
    names, column = lots.lot_names(programme)[lots.is_tendered(programme)], programme.programme.lot_column
    if names.empty:
        return _("No site is left to build, so there is nothing to tender.")
    facts = {
        "sites": counted(programme.noun, len(names)),
        "lots": ngettext("{count} lot", "{count} lots", names.nunique()).format(count=number(names.nunique())),
    }
    if lots.is_by_column(programme):
        listed = readable_list(programme.scenario)
        header = lot_header(listed, column) if listed else column
        return _("The tender is for {sites} in {lots}, by the list's column “{column}”.").format(**facts, column=header)
    lacking = _("The list has no column “{column}”.").format(column=column) if column else ""
    return " ".join(filter(None, [_("The tender is for {sites} in {lots}, by province.").format(**facts), lacking]))


def shared_sentence() -> str:
    return _(
        "What serves all the sites, such as the hub's carriers, the lease and the spares, has a bill of its own. "
        "The bills add up to the programme's."
    )


def acceptance_sentence(programme: Adopted) -> str:
    """Empty if no VSAT is to be built."""
    if not (lots.is_tendered(programme) & (programme.costed["way"] == "vsat")).any():
        return ""
    text = _(
        "Es/N0 is in clear sky, with interference, for the carrier and the transmit power in the same row. Down is "
        "read at the site, and up at the hub. The least to accept is the expected value less a reserve of {reserve}. "
        "Skew is clockwise, as seen from behind the dish."
    )
    return text.format(reserve=values.amount(programme.programme.reserve_db or 0.0, "dB"))


def levels_sentence() -> str:
    return _(
        "Each figure holds for every site of its row, even one that only just passes commissioning. Availability is "
        "the share of the year at these rates, rounded down, and a bad year is the worst of ten. Only the weather is "
        "counted: not faults, power cuts or sun outages."
    )


def _fault_sentence(finding: Finding) -> str:
    if finding.fault == "none" and finding.median_db > AGREEMENT_DB:
        return _("The model is on the cautious side.")
    text = {
        "too_few": _("It takes {fewest} sites to tell whether the model or an installer is at fault."),
        "shared": _("Most lots are low, so the likelier fault is in the model or at the hub, not with an installer."),
        "one_lot": _(
            "They are all in one lot, so the fault may be the model's or that installer's. Measure another lot."
        ),
        "lots": _("The likelier fault is the installation in {lots}, where most sites are low, and not the model."),
        "installers": _("The model is borne out, so the likelier fault is the installation of those that fall short."),
        "none": _("The model is borne out."),
    }[finding.fault]
    return text.format(fewest=FEWEST_SITES, lots=listing([f"“{lot}”" for lot in finding.low_lots]))


def commissioning_headline(result: Commissioning) -> str:
    short, count = int(result.sites["falls_short"].sum()), len(result.sites)
    if not count:
        return _("No measurement is of a VSAT that this programme has built.")
    text = ngettext(
        "{short} of {count} measured sites falls short of the least Es/N0.",
        "{short} of {count} measured sites fall short of the least Es/N0.",
        short,
    )
    passed = _("Every measured site ({count}) reaches the least Es/N0.")
    return (text if short else passed).format(short=number(short), count=number(count))


def commissioning_sentences(result: Commissioning) -> list[str]:
    """For each direction, the median and whose fault it suggests; then the measurements that were not compared."""
    texts = {
        "down": _("Down, at {sites}: the median of measured less expected is {median}."),
        "up": _("Up, at {sites}: the median of measured less expected is {median}."),
    }
    said = [
        texts[finding.direction].format(
            sites=counted("sites", finding.measured), median=values.margin(finding.median_db)
        )
        + f" {_fault_sentence(finding)}"
        for finding in result.findings
    ]
    if result.uncompared:
        text = _("Not compared, since the programme has built no VSAT there: {names}.")
        said.append(text.format(names=listing(result.uncompared, 4)))
    if result.unread:
        text = _("The measurement could not be used at {names}. It must be a number of dB, from −10 to 30.")
        said.append(text.format(names=listing(result.unread, 4)))
    return said
