"""The programme in a scenario: its goal, limits and prices, and each candidate site with what was decided for it."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from linkcore.i18n import N_, _
from linkcore.propagation import climate
from linkcore.scenario.base import Count, Flag, Id, Name, Number, Part, Table, Text, Wkt, quantity, setting, table
from linkcore.scenario.ground import DISH_RANGE_M, POWER_RANGE_W
from linkcore.scenario.last_choice import LastChoice
from linkcore.scenario.lines import RoutesWkt

Goal = Literal["sites", "people", "cost"]
Way = Literal["vsat", "hop", "fibre", "bought"]
Noun = Literal["clinics", "schools", "sites"]
# Why a candidate is left out.
Reason = Literal[
    "budget", "no_room", "weather", "equipment", "no_coverage", "no_people", "forced_out", "existing", "position",
    "repeated", "closed", "outdated", "gateway_rain", "reserve",
]  # fmt: skip
CapacityCost = Literal["use", "added"]
Purse = Literal["budget_usd", "capital_limit_usd", "yearly_limit_usd"]
ProfileId = Literal["post", "centre", "hospital", "school"]

MAX_CANDIDATES = 20_000
_MOST_USD = 1e13


class Profile(Part):
    """What one kind of site needs. Left empty, a value is that of the bundled profile."""

    down_mbps: Number | None = quantity(N_("Peak rate down"), 0, 100_000, default=None)
    up_mbps: Number | None = quantity(N_("Peak rate up"), 0, 100_000, default=None)
    contention: Number | None = quantity(N_("Contention"), 1, 1000, default=None)
    mains: Flag | None = setting(N_("Has mains power"), default=None)


class Kind(Part):
    """The profile that the user chose for one kind of site in their list."""

    name: Text = setting(N_("Kind"))
    profile: ProfileId = setting(N_("Profile"))


class Required(Part):
    """At least a share of the candidates that have some value in a column must be connected."""

    column: Name = setting(N_("Column"), N_("Profile, kind, province, or the heading of a column of your list."))
    value: Name = setting(N_("Value"))
    share_pct: Number = quantity(N_("Required share"), 0, 100, default=100.0)


class Price(Part):
    """The user's own price, in US dollars. With no `base`, the item has no price."""

    base: Number | None = quantity(N_("Price"), 0, _MOST_USD, default=None)
    low: Number | None = quantity(
        N_("Low price"),
        0,
        _MOST_USD,
        N_(
            "The lowest price that you expect. It gives the low end of the programme's cost range. If you leave "
            "it empty, it is half of the price."
        ),
        None,
    )
    high: Number | None = quantity(
        N_("High price"),
        0,
        _MOST_USD,
        N_(
            "The highest price that you expect. It gives the high end of the programme's cost range. If you leave"
            " it empty, it is twice the price."
        ),
        None,
    )
    source: Text = setting(N_("Source"), default="")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        given = [value for value in (self.low, self.base, self.high) if value is not None]
        if given != sorted(given):
            raise ValueError(_("The low price cannot be above the price, nor the high price below it."))
        return self


class Sizes(Part):
    """The dish and the amplifier that an existing site had when the programme was chosen."""

    dish_m: Number | None = quantity(N_("Dish"), *DISH_RANGE_M, default=None)
    power_w: Number | None = quantity(N_("Amplifier"), *POWER_RANGE_W, default=None)


class ExistingEquipment(Sizes):
    """A terminal type's standard sizes when the programme was chosen, and the existing `sites` that had others."""

    sites: Table[Sizes] = table(N_("Sites"))


class FibreSetAside(Part):
    """How many rows of the fibre's files were not taken, for each cause."""

    not_fibre: Count = quantity(N_("Not fibre"), 0, 10_000_000, default=0)
    not_built: Count = quantity(N_("Not built, or not in service"), 0, 10_000_000, default=0)
    no_access: Count = quantity(N_("Not open to a connection"), 0, 10_000_000, default=0)
    not_understood: Count = quantity(N_("Not understood"), 0, 10_000_000, default=0)


class Programme(Part):
    """How candidates are chosen, costed and put in order. Its tables hold only what differs from the bundled ones."""

    goal: Goal = setting(N_("Goal"), default="sites")
    budget_usd: Number | None = quantity(
        N_("Budget (US$)"),
        0,
        _MOST_USD,
        N_("It must pay for building the sites and for all their years of running. Leave it empty for no limit."),
        None,
    )
    capital_limit_usd: Number | None = quantity(
        N_("Limit on capital (US$)"),
        0,
        _MOST_USD,
        N_("The most that building may cost, over all its years. Leave it empty for no limit."),
        None,
    )
    yearly_limit_usd: Number | None = quantity(
        N_("Limit on running costs (US$ a year)"),
        0,
        _MOST_USD,
        N_(
            "The most that running may cost in any year, with what is saved to replace the electronics. "
            "Leave it empty for no limit."
        ),
        None,
    )
    min_share_pct: Number = quantity(
        N_("Least share in every province"),
        0,
        100,
        N_("At least this share of the listed sites must be connected in every province."),
        0.0,
    )
    most_kits: Count | None = quantity(
        N_("Standard kits"),
        1,
        1000,
        N_(
            "The most pairs of dish and amplifier that may be bought. The plan picks them. Leave it empty for no limit."
        ),
        None,
    )
    reserve_db: Number | None = quantity(
        N_("Reserve"), 0, 20, N_("Each VSAT has at least this margin, for ageing and imperfect installation."), None
    )
    growth_pct: Number | None = quantity(
        N_("Traffic growth a year"),
        0,
        200,
        N_("The grown traffic must still fit the satellite, and the amplifiers that are bought, in the design year."),
        None,
    )
    design_year: Count | None = quantity(
        N_("Design year"), 1, 30, N_("After how many years of growth the traffic must still fit. If empty, 5."), None
    )
    first_year: Count | None = quantity(
        N_("First year"),
        2000,
        2200,
        N_("The year in which building starts. If you leave it empty, it is next year."),
        None,
    )
    yearly_installations: Count = quantity(N_("Installations a year"), 1, 1_000_000, default=400)
    yearly_capital_usd: Number | None = quantity(
        N_("Capital a year (US$)"),
        0,
        _MOST_USD,
        N_("The most that can be invested in one year. Leave it empty for no limit."),
        None,
    )
    years: Count = quantity(
        N_("Years of running"), 1, 50, N_("The number of years of running costs that are counted for each site."), 10
    )
    discount_pct: Number = quantity(
        N_("Discount rate"),
        0,
        50,
        N_(
            "Turns later costs into today's money. At 10 %, US$110 paid next year counts as US$100 today. "
            "Planners use rates from 2 to 15.5 %."
        ),
        10.0,
    )
    capacity_cost: CapacityCost = setting(
        N_("Capacity is paid for"),
        N_(
            "By use: each site pays for the MHz that it takes, and the programme for the unused rest of the carriers "
            "that it adds. Only where added: room on the existing network's carriers is free."
        ),
        "added",
    )
    full_costs: Flag = setting(
        N_("Count every cost"),
        N_(
            "Adds Internet transit on every way, spares, the replacement of electronics, and a business plan for a "
            "bought service at any site but a health post."
        ),
        False,
    )
    second_hub_choice: Literal["try", "built"] | None = setting(
        N_("Paying for a second gateway"),
        N_(
            "If you leave it empty, the programme pays for a second gateway whenever the plan has one. It can also "
            "plan with and without one and keep the better, or pay only for running one that is built."
        ),
        None,
    )
    prices_confirmed: Flag = setting(
        N_("These prices are confirmed"),
        N_("Until you turn this on, every total says that its prices are illustrative."),
        False,
    )
    currency: Text = setting(
        N_("Other currency"),
        N_("To show amounts in another currency, type its code or sign, such as EUR. Leave it empty for US dollars."),
        "",
    )
    currency_per_usd: Number | None = quantity(N_("How many make one US$"), 1e-6, 1e9, default=None)
    solar_w: Number = quantity(
        N_("Solar panels"),
        0,
        100_000,
        N_("The solar panels that are bought for each site that has no mains power."),
        400.0,
    )
    radius_km: Number = quantity(
        N_("Reach of a site"),
        0.1,
        100,
        N_("People on the population map count as served if they live within this distance of a site."),
        5.0,
    )
    hops: Flag = setting(
        N_("Microwave hops"),
        N_("Lets the programme connect a site by a radio link on the ground, where one can reach a hub or minihub."),
        True,
    )
    fibre_lat_deg: tuple[Annotated[Number, Field(ge=-90, le=90)], ...] = setting(
        N_("Fibre points' latitudes"), default=()
    )
    fibre_lon_deg: tuple[Annotated[Number, Field(ge=-180, le=180)], ...] = setting(
        N_("Fibre points' longitudes"), default=()
    )
    fibre_routes_wkt: RoutesWkt | None = setting(N_("Fibre routes"), default=None)
    fibre_set_aside: FibreSetAside | None = setting(N_("Set aside from the fibre's files"), default=None)
    fibre_anywhere: Flag | None = setting(
        N_("A route can be joined anywhere"),
        N_(
            "A long-distance cable can usually be joined only at a node, where it has equipment. Turn this on if its "
            "operator will open it at any point."
        ),
        None,
    )
    fibre_km: Number = quantity(
        N_("Longest fibre"),
        0,
        1000,
        N_("The longest fibre that may be laid to one site, measured along its route."),
        10.0,
    )
    route_factor: Number = quantity(
        N_("Route factor"),
        1,
        5,
        N_(
            "The length of a fibre's route divided by the straight-line distance. At 1.3, a site 10 km away needs"
            " 13 km of fibre."
        ),
        1.3,
    )
    bought: Flag = setting(
        N_("A bought service"),
        N_(
            "Lets the programme connect a site by subscribing to another operator's mobile or low-orbit satellite "
            "service. It is off by default, because such services are not licensed everywhere."
        ),
        False,
    )
    bought_area_wkt: Wkt | None = setting(
        N_("Where it can be bought"), N_("If you leave it empty, the service can be bought everywhere."), None
    )
    called: Noun | None = setting(
        N_("Call the sites"),
        N_(
            "The word that headlines use for the sites, such as “clinics”. If you leave it empty, it is chosen "
            "from the kinds of site in your list."
        ),
        None,
    )
    lot_column: Text | None = setting(
        N_("Divide into lots by"),
        N_("Each value in this column of your list makes one lot of the tender. Without one, each province does."),
        None,
    )
    unread_rows: Count = quantity(N_("Rows that could not be read"), 0, 10_000_000, default=0)
    people_listed: Flag | None = setting(N_("The list gives a population for some sites"), default=None)
    people_counted: Literal["pupils", "catchment", "patients"] | None = setting(
        N_("Whom the list counts"), default=None
    )
    people_raster: Text | None = setting(N_("Population map used for the other sites"), default=None)
    people_radius_km: Number | None = quantity(N_("Radius within which people were counted"), 0.1, 100, default=None)
    people_cell_km: Number | None = quantity(N_("Width of the population map's cells"), 0, 20_000, default=None)
    chosen_under: Text | None = setting(N_("Code of the settings under which the sites were chosen"), default=None)
    binding_limits: tuple[Purse, ...] | None = setting(N_("Limits that held the programme back"), default=None)
    existing_equipment: Table[ExistingEquipment] = table(N_("Existing equipment when the sites were chosen"))
    last_choice: LastChoice | None = setting(N_("The last choice of sites"), default=None)
    required: Table[Required] = table(N_("Required groups"))
    kinds: Table[Kind] = table(N_("Kinds of site"))
    profiles: Table[Profile] = table(N_("Profiles"))
    prices: Table[Price] = table(N_("Prices"))

    @model_validator(mode="after")
    def _fibre_points_pair_up(self) -> Self:
        if len(self.fibre_lat_deg) != len(self.fibre_lon_deg):
            raise ValueError(_("The fibre points need as many latitudes as longitudes."))
        return self


class Candidate(Part):
    """A site that the programme could connect, with its `way` if it was chosen and otherwise the `reason`.

    One that uses the satellite is also among the scenario's sites, under the same id, with its equipment and demand.
    """

    name: Name = setting(N_("Name"))
    lat_deg: Number = quantity(N_("Latitude"), -90, 90)
    lon_deg: Number = quantity(N_("Longitude"), -180, 180)
    province: Text = setting(N_("Province"), default="")
    site_id: Text | None = setting(N_("Site id"), default=None)
    kind: Text = setting(N_("Kind"), default="")
    suggested_profile: ProfileId | None = setting(N_("Profile that its list suggests"), default=None)
    hs_km: Number | None = quantity(N_("Altitude"), *climate.ALTITUDE_RANGE_KM, default=None)
    r001_mm_h: Number | None = quantity(N_("Rain rate"), *climate.RAIN_RATE_RANGE_MM_H, default=None)
    down_mbps: Number | None = quantity(N_("Peak rate down"), 0, 100_000, default=None)
    people: Number | None = quantity(N_("People served"), 0, 1e10, default=None)
    priority: Number | None = quantity(
        N_("Priority"), 0.001, 1000, N_("A site with a priority of 2 counts as two sites with a priority of 1."), None
    )
    mains: Flag | None = setting(N_("Has mains power"), default=None)
    forced: Literal["in", "out"] | None = setting(N_("Forced"), default=None)
    cells: Text | None = setting(N_("Its values in the columns that rules name"), default=None)
    way: Way | None = setting(N_("Way"), default=None)
    via: Id | None = setting(N_("Far end of its hop"), default=None, refers_to="sites")
    length_km: Number | None = quantity(N_("Length"), 0, 5000, default=None)
    masts_m: Number | None = quantity(N_("Both masts"), 0, 2000, default=None)
    screened: Flag | None = setting(N_("Checked on coarse terrain only"), default=None)
    lot: Text | None = setting(N_("Lot"), default=None)
    measured_down_db: Number | None = quantity(N_("Measured Es/N0 down"), -10, 30, default=None)
    measured_up_db: Number | None = quantity(N_("Measured Es/N0 up"), -10, 30, default=None)
    reason: Reason | None = setting(N_("Why it is left out"), default=None)
    built: Flag | None = setting(N_("Built"), default=None)
    built_for: Profile | None = setting(N_("The needs that it was built for"), default=None)
    unlisted: Flag | None = setting(N_("Built, but no longer in the list"), default=None)

    @model_validator(mode="after")
    def _only_the_chosen_are_built(self) -> Self:
        if self.built and self.way is None:
            raise ValueError(_("“{name}” cannot be built: the programme did not choose it.").format(name=self.name))
        return self
