"""From the few figures of a datasheet to a whole scenario, which remembers what was assumed."""

from dataclasses import dataclass
from typing import Any

from linkcore.errors import InputError
from linkcore.geo.places import Place, places_of
from linkcore.i18n import N_, _
from linkcore.network.new import ground
from linkcore.network.new.bands import BANDS, Band
from linkcore.network.new.design import CONNECTION, FORWARD, FORWARD_SHARE, RETURN, ROLL_OFF, designed
from linkcore.scenario.editing import edited, new_id
from linkcore.scenario.fields import leaves, spec_at
from linkcore.scenario.model import FORMAT_VERSION, Scenario
from linkcore.scenario.origins import UNSOURCED, origin
from linkcore.scenario.space import EVERYWHERE
from linkcore.scenario.starting_values import StartingValues, entry
from linkcore.scenario.validation import validated
from linkcore.units import labelled

_NOTICE = N_(
    "Made from a datasheet. The frequencies, stations, carriers and demand are assumed, and the first sites are "
    "cities that stand in for real ones."
)
_HUB = "hub"
# Where each figure of a datasheet goes. Its field there gives it its label and its range.
FIGURE_PATHS = {
    "sat_lon_deg": "satellite.lon_deg",
    "eirp_dbw": "zones.{band}-A.eirp_dbw",
    "gt_dbk": "zones.{band}-A.gt_dbk",
    "sfd_dbw_m2": "beams.{band}.sfd_dbw_m2",
    "bandwidth_mhz": "transponders.T1.bandwidth_mhz",
    "sfd_at_gt_dbk": "beams.{band}.sfd_at_gt_dbk",
}


@dataclass(frozen=True)
class Datasheet:
    """What an operator quotes for one transponder, and where it is to be used.

    `band` is `c`, `ku` or `ka`. `hub` is a city or coordinates; when empty, the country's largest city. The flux is
    that at `sfd_at_gt_dbk`, or else at `gt_dbk`. The levels hold everywhere, or with `country_beam` in the country.
    """

    sat_lon_deg: float
    band: str
    eirp_dbw: float
    gt_dbk: float
    sfd_dbw_m2: float
    bandwidth_mhz: float
    hub: str
    country: str
    sfd_at_gt_dbk: float | None = None
    country_beam: bool = False


def _check_ranges(sheet: Datasheet) -> None:
    for name, path in FIGURE_PATHS.items():
        spec, value = spec_at(path), getattr(sheet, name)
        if spec and value is not None and not spec.low <= value <= spec.high:
            message = _("{label} is {value:g}, but must be from {low:g} to {high:g}.")
            label = labelled(spec.label, spec.unit)
            raise InputError(message.format(label=label, value=value, low=spec.low, high=spec.high))


def _space(sheet: Datasheet, band: Band, covers: str) -> dict[str, Any]:
    """One shared transponder carries both directions, so the plan uses no more bandwidth than was typed."""
    quoted_at_dbk = sheet.gt_dbk if sheet.sfd_at_gt_dbk is None else sheet.sfd_at_gt_dbk
    transponder = {
        "uplink_beam": band.name,
        "downlink_beam": band.name,
        "uplink_mhz": band.uplink_mhz,
        "downlink_mhz": band.downlink_mhz,
        "bandwidth_mhz": sheet.bandwidth_mhz,
        "uplink_pol": band.polarisations[0],
        "downlink_pol": band.polarisations[1],
        "gain_step_db": 0.0,
        "operating_point": "shared",
    }
    point = {"title": N_("Several carriers"), "shared": True, "ibo_db": 6.0, "obo_db": 3.5, "cim_db": 19.0}
    return {
        "satellite": {"name": _("Satellite"), "lon_deg": sheet.sat_lon_deg},
        "beams": {
            band.name: {"sfd_dbw_m2": sheet.sfd_dbw_m2, "sfd_at_gt_dbk": quoted_at_dbk, "sfd_at_gain_step_db": 0.0}
        },
        "zones": {
            f"{band.name}-A": {"beam": band.name, "eirp_dbw": sheet.eirp_dbw, "gt_dbk": sheet.gt_dbk, "covers": covers}
        },
        "operating_points": {"shared": point},
        "transponders": {"T1": transponder},
    }


def _equipment(sheet: Datasheet, band: Band) -> dict[str, Any]:
    """Sizes, return rate, MODCODs and targets are only a start for `designed`."""
    station = {"dish_m": 1.0, "power_w": 1.0, "efficiency_pct": 65.0, "pointing_error_deg": band.pointing_error_deg}
    station |= {"lnb_k": band.lnb_k, "feed_loss_db": 0.2, "spillover_k": 30.0}
    service: dict[str, Any] = {"fixed_site": _HUB, "fixed_terminal": "hub", "terminal": "vsat", "serves": ["vsat"]}
    service |= {"topology": "star", "transponder": "T1", "roll_off": ROLL_OFF, "acm": True, "target_pct": 99.5}
    forward_mbd = int(100 * FORWARD_SHARE * sheet.bandwidth_mhz / (1 + ROLL_OFF) + 1e-6) / 100
    forward = {"direction": "forward", "symbol_rate_mbd": forward_mbd, "modcod": "DVB-S2 QPSK 1/2"}
    back = {"direction": "return", "symbol_rate_mbd": 0.01, "modcod": "DVB-RCS2 WF14 QPSK 1/2"}
    return {
        "terminals": {
            "hub": {"title": N_("Hub"), **station, "tracking": True, "upc_db": band.hub_upc_db, "tx_loss_db": 1.0},
            "vsat": {"title": N_("VSAT"), **station, "tx_loss_db": 0.5},
        },
        "services": {
            FORWARD: {"title": N_("VSAT forward"), **service, **forward, "power_set_by": "share"},
            RETURN: {"title": N_("VSAT return"), **service, **back, "power_set_by": "amplifier"},
        },
        "connections": {CONNECTION: {"title": N_("Internet"), "services": [FORWARD, RETURN], "default_for": ["vsat"]}},
        "default_connection": CONNECTION,
        "default_service": RETURN,
    }


def _sites(hub: Place, cities: list[Place]) -> dict[str, Any]:
    sites = {_HUB: vars(hub) | {"name": hub.name or _("Hub"), "role": "hub"}}
    for city in cities:
        sites[new_id(city.name, sites)] = vars(city)
    return sites


def _with_origins(scenario: Scenario, sheet: Datasheet, hub: Place) -> Scenario:
    """What was typed is the user's, what the bundled data gave is published, and all the rest is assumed."""
    band = BANDS[sheet.band].name
    typed = {path.format(band=band) for name, path in FIGURE_PATHS.items() if getattr(sheet, name) is not None}
    typed |= {"territory.country", *[f"zones.{band}-A.covers"] * sheet.country_beam}
    typed |= {f"sites.{_HUB}.{name}" for name in ("role", "lat_deg", "lon_deg") if sheet.hub.strip()}
    typed -= {f"sites.{_HUB}.{name}" for name in ("lat_deg", "lon_deg") if hub.name}
    published = ("lat_deg", "lon_deg", "province", "bundled", "census_year", "population_source")
    blank = edited(scenario, {"started_with": StartingValues()})
    lists: dict[str, list[str]] = {"assumed": [], "published": []}
    for path, value in leaves(scenario):
        name = path.rpartition(".")[2]
        if name not in UNSOURCED and path not in typed and origin(blank, path) == "user":
            lists["published" if name in published and value != "" else "assumed"].append(entry(path, value))
    return edited(scenario, {"started_with": lists})


def new_network(sheet: Datasheet) -> Scenario:
    """A hub, VSATs in the country's largest cities, and Internet between them. Raises `InputError` with the cause."""
    _check_ranges(sheet)
    band, code = BANDS[sheet.band], ground.known_country(sheet.country)
    territory = ground.territory_of(code)
    if not sheet.hub.strip() and not places_of(territory):
        raise InputError(
            _("No city of {country} is bundled, so give the hub's position.").format(country=territory.name)
        )
    hub = ground.hub_place(territory, sheet.hub) if sheet.hub.strip() else places_of(territory)[0]
    ground.check_in_sight(hub, sheet.sat_lon_deg)
    if sheet.country_beam and not hub.province:
        message = _(
            "The beam covers only {country}, but the hub, {hub}, is outside it. Choose a hub inside the country, "
            "or make the levels hold everywhere."
        )
        raise InputError(message.format(country=territory.name, hub=hub.name or sheet.hub))
    scenario = validated(
        {
            "format_version": FORMAT_VERSION,
            "name": _("{country}, {band} band").format(country=territory.name, band=band.name),
            "notice": _NOTICE,
            "territory": territory,
            **_space(sheet, band, code if sheet.country_beam else EVERYWHERE),
            **_equipment(sheet, band),
            "traffic": {"vsat": {"down_mbps": 10.0, "up_mbps": 1.0, "contention": 10.0}},
            "outages": {"utc_offset_hours": ground.utc_offset_hours(hub)},
            "programme": {"capacity_cost": "use", "full_costs": True, "most_kits": 4, "reserve_db": 1.0},
            "sites": _sites(hub, ground.first_sites(territory, hub, sheet.sat_lon_deg)),
        }
    )
    return _with_origins(designed(scenario, band), sheet, hub)
