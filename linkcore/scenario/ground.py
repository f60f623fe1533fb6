"""The ground segment of a scenario: terminal types, sites and the territory."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from linkcore.i18n import N_, _
from linkcore.propagation import climate
from linkcore.resources import DATA_DIR
from linkcore.scenario.base import (
    Count,
    Flag,
    Id,
    Name,
    Number,
    Part,
    Table,
    Text,
    Wkt,
    quantity,
    setting,
    suggestion,
    table,
)
from linkcore.scenario.traffic import Demand

Role = Literal["hub", "minihub", "vsat"]
RainZone = Literal["A", "B", "C", "D", "E", "F", "G", "H", "J", "K", "L", "M", "N", "P"]

DISH_RANGE_M = (0.2, 20.0)
POWER_RANGE_W = (0.01, 10_000.0)

_RAIN_RATE_HELP = N_("The rate exceeded for 0.01 % of an average year, about 53 minutes.")
_ISOTHERM_HELP = N_("Height of the 0 °C level above the sea. Rain reaches 0.36 km higher.")


class Terminal(Part):
    """A type of earth station. Efficiency and tracking do not change with the diameter."""

    title: Name = setting(N_("Name"))
    dish_m: Number = quantity(N_("Dish"), *DISH_RANGE_M, N_("Diameter of the reflector."))
    efficiency_pct: Number = quantity(N_("Efficiency"), 20, 95, N_("The share of the dish's area that really works."))
    tracking: Flag = setting(N_("Tracks the satellite"), default=False)
    pointing_error_deg: Number = quantity(
        N_("Pointing error"), 0, 2, N_("How far a fixed dish is off the satellite."), 0.2
    )
    tracking_error_beamwidths: Number = quantity(
        N_("Tracking error"), 0, 0.5, N_("How far a tracking dish is off the satellite."), 0.1
    )
    power_w: Number | None = quantity(
        N_("Amplifier"), *POWER_RANGE_W, N_("The most power that it can send. Empty for a receive-only terminal."), None
    )
    upc_db: Number = quantity(
        N_("Uplink power control"), 0, 20, N_("How far the amplifier may rise to offset rain, if it has the room."), 0.0
    )
    tx_loss_db: Number = quantity(N_("Transmit loss"), 0, 10, N_("Between the amplifier and the dish."))
    lnb_k: Number = quantity(N_("LNB noise"), 5, 1000, N_("Noise temperature of the receiver's first amplifier."))
    feed_loss_db: Number = quantity(N_("Receive feed loss"), 0, 5, N_("Between the dish and the LNB."))
    spillover_k: Number = quantity(N_("Spill-over noise"), 0, 200, N_("Noise that the dish picks up from the ground."))


class Equipment(Part):
    """What one site has in place of a terminal type's standard equipment."""

    terminal: Id | None = setting(N_("Terminal type"), default=None, refers_to="terminals")
    dish_m: Number | None = quantity(N_("Dish"), *DISH_RANGE_M, default=None)
    power_w: Number | None = quantity(N_("Amplifier"), *POWER_RANGE_W, default=None)
    bought_w: Number | None = quantity(
        N_("Amplifier that the programme buys"),
        POWER_RANGE_W[0],
        100 * POWER_RANGE_W[1],
        N_("Where it is more than one standard carrier takes: for a VSAT's wide carrier, or all of a hub's."),
        None,
    )


class Site(Part):
    """A place with an earth station. If it lists no connections, it takes those that are the default for its role."""

    name: Name = setting(N_("Name"))
    role: Role = setting(N_("Role"), default="vsat")
    lat_deg: Number = quantity(N_("Latitude"), -90, 90, N_("South is negative."))
    lon_deg: Number = quantity(N_("Longitude"), -180, 180, N_("West is negative."))
    province: Text = setting(N_("Province"), default="")
    hs_km: Number | None = quantity(N_("Altitude"), *climate.ALTITUDE_RANGE_KM, N_("Above sea level."), None)
    r001_mm_h: Number | None = quantity(N_("Rain rate"), *climate.RAIN_RATE_RANGE_MM_H, _RAIN_RATE_HELP, None)
    rain_zone: RainZone | None = setting(N_("Rain zone"), N_("An old ITU zone letter, in place of a rain rate."), None)
    h0_km: Number | None = quantity(N_("Isotherm height"), *climate.ISOTHERM_RANGE_KM, _ISOTHERM_HELP, None)
    population: Number | None = quantity(N_("People served"), 0, 1e10, default=None)
    connections: tuple[Id, ...] | None = setting(
        N_("Connections"), N_("What this site gets from the satellite."), None, refers_to="connections"
    )
    status: Literal["existing", "candidate"] = setting(
        N_("Status"), N_("A candidate is one that the programme connects, and buys equipment for."), "existing"
    )
    via: Id | None = setting(
        N_("Reaches the satellite through"), N_("The minihub that carries all its traffic."), None, refers_to="sites"
    )
    demand: Demand | None = None
    equipment: Table[Equipment] = table(N_("Equipment"))

    @model_validator(mode="after")
    def _one_rain_rate(self) -> Self:
        if self.r001_mm_h is not None and self.rain_zone is not None:
            raise ValueError(_("Give a rain rate or a rain zone, not both."))
        return self


class StudyRain(Part):
    """A second opinion on the rain in one province."""

    province: Name = setting(N_("Province"))
    r001_mm_h: Number = quantity(N_("Rain rate"), *climate.RAIN_RATE_RANGE_MM_H, _RAIN_RATE_HELP)
    h0_km: Number = quantity(N_("Isotherm height"), *climate.ISOTHERM_RANGE_KM, _ISOTHERM_HELP)


class Region(Part):
    """Provinces that one minihub gathers."""

    title: Name = setting(N_("Name"))
    provinces: tuple[Name, ...] = setting(N_("Provinces"), default=())


class Province(Part):
    """A named part of the territory, with its outline and population."""

    name: Name = setting(N_("Name"))
    population: Number | None = quantity(N_("Population"), 0, 1e10, default=None)
    outline_wkt: Wkt = setting(N_("Outline"))


def _bundled_territory(name: str) -> str:
    known = sorted(folder.name for folder in (DATA_DIR / "territories").iterdir())
    if name not in known:
        raise ValueError(
            _("There is no bundled territory “{name}”. {hint}").format(name=name, hint=suggestion(name, known))
        )
    return name


def census_years(bundled: str) -> list[int]:
    """The censuses that come with a bundled territory, oldest first."""
    return sorted(int(path.stem[-4:]) for path in (DATA_DIR / "territories" / bundled).glob("census_*.csv"))


class Territory(Part):
    """The ground that maps and area figures cover: its own provinces if it has any, or else the bundled ones."""

    name: Name = setting(N_("Territory name"))
    bundled: Annotated[Id, AfterValidator(_bundled_territory)] | None = setting(N_("Bundled territory"), default=None)
    note: Text = setting(N_("Note on the boundaries"), default="")
    population_source: Text = setting(N_("Source of the population"), default="")
    census_year: Count | None = quantity(
        N_("Census year"), 1900, 2200, N_("Which census of the bundled territory. When empty: the latest."), None
    )
    grid_step_deg: Number = quantity(N_("Map cell size"), 0.001, 5, default=0.1)
    provinces: Table[Province] = table(N_("Provinces"))

    @model_validator(mode="after")
    def _has_ground(self) -> Self:
        if self.bundled is None and not self.provinces:
            raise ValueError(_("A territory needs `bundled`, or provinces of its own."))
        if self.bundled and self.census_year and self.census_year not in (years := census_years(self.bundled)):
            message = _("There is no bundled census of {year}. Choose from: {years}.")
            raise ValueError(message.format(year=self.census_year, years=", ".join(map(str, years))))
        return self


class Catalogue(Part):
    """The sizes that can be bought, and how hard an amplifier may be driven."""

    dishes_m: tuple[Annotated[Number, Field(ge=DISH_RANGE_M[0], le=DISH_RANGE_M[1])], ...] = Field(
        default=(0.6, 0.75, 0.9, 1.0, 1.2, 1.5, 1.8, 2.4, 3.0, 3.7, 4.5, 5.3, 6.0, 7.3, 9.0, 11.0, 13.0),
        title=N_("Standard dishes"),
        min_length=1,
    )
    amplifiers_w: tuple[Annotated[Number, Field(ge=POWER_RANGE_W[0], le=POWER_RANGE_W[1])], ...] = Field(
        default=(1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 16.0, 25.0, 40.0, 80.0, 125.0, 200.0, 400.0, 750.0, 1250.0, 2250.0),
        title=N_("Standard amplifiers"),
        min_length=1,
    )
    one_carrier_backoff_db: Number = quantity(
        N_("Amplifier back-off, one carrier"), 0, 10, N_("Kept in hand so that the amplifier stays linear."), 1.0
    )
    multicarrier_backoff_db: Number = quantity(
        N_("Amplifier back-off, several carriers"), 0, 10, N_("Kept in hand so that the amplifier stays linear."), 4.0
    )
