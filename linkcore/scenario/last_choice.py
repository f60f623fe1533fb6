"""What a programme remembers of the day on which its sites were last chosen."""

from linkcore.i18n import N_
from linkcore.scenario.base import Count, Flag, Id, Name, Number, Part, Table, Text, quantity, setting, table
from linkcore.scenario.ground import DISH_RANGE_M, POWER_RANGE_W


class Decision(Part):
    """What an earlier programme had for one site. With no `way`, it left the site out."""

    name: Name = setting(N_("Name"))
    province: Text = setting(N_("Province"), default="")
    way: Text = setting(N_("Way"), default="")
    connection: Text = setting(N_("Connection"), default="")
    via: Text = setting(N_("Far end of its hop"), default="")
    dish_m: Number | None = quantity(N_("Dish"), *DISH_RANGE_M, default=None)
    amplifier_w: Number | None = quantity(N_("Amplifier"), 0, 100 * POWER_RANGE_W[1], default=None)
    built: Flag = setting(N_("Built"), default=False)


class PlannedGateway(Part):
    """Where the second gateway stood when the sites were chosen, and whether it was built by then."""

    lat_deg: Number = quantity(N_("Latitude"), -90, 90)
    lon_deg: Number = quantity(N_("Longitude"), -180, 180)
    built: Flag = setting(N_("Built"), default=False)


class LastChoice(Part):
    """The `first_year` and the `built` sites of that day, and for each site that changed, what it had `before`."""

    first_year: Count = quantity(N_("First year"), 2000, 2200)
    built: tuple[Id, ...] = setting(N_("Built"), default=())
    second_gateway: PlannedGateway | None = setting(N_("Second gateway"), default=None)
    before: Table[Decision] = table(N_("The earlier programme"))
