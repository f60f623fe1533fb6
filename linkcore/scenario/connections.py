"""Connections: what a site gets, made of the services that must all work for it."""

from collections.abc import Mapping

from linkcore.i18n import N_, _
from linkcore.scenario.base import Id, Name, Part, setting
from linkcore.scenario.ground import Role
from linkcore.scenario.services import Service

# What the services of one connection have in common.
COMMON_KEYS = ("terminal", "fixed_site")


class Connection(Part):
    """What a site gets, such as Internet: one carrier from the hub and one back, through the same dish.

    Its availability target is the highest of its services' targets.
    """

    title: Name = setting(N_("Name"))
    services: tuple[Id, ...] = setting(
        N_("Services"),
        N_(
            "The connection works only while all of these work. They must all use the same terminal and the "
            "same fixed site."
        ),
        refers_to="services",
    )
    default_for: tuple[Role, ...] = setting(
        N_("Taken by default by"),
        N_("Sites with these roles get this connection, unless a site has its own list of connections."),
        (),
    )


def check_connection(connection_id: str, connection: Connection, services: Mapping[str, Service]) -> None:
    """Checks that a connection's services can work together, or raises a `ValueError` that names it.

    Its services must already be known to exist.
    """
    keys = connection.services
    if connection_id in services:
        message = _("“{key}” names both a connection and a service. Give each its own id.")
        raise ValueError(message.format(key=connection_id))
    if not keys:
        raise ValueError(_("Connection {connection} needs at least one service.").format(connection=connection_id))
    for key in keys[1:]:
        names = {"connection": connection_id, "first": keys[0], "second": key}
        first, second = services[keys[0]], services[key]
        if first.terminal != second.terminal:
            message = _(
                "Connection {connection} joins {first} and {second}, which use different terminals. Give them the"
                " same terminal, or put them in separate connections."
            )
            raise ValueError(message.format(**names))
        if first.fixed_site != second.fixed_site:
            message = _(
                "Connection {connection} joins {first} and {second}, which have different fixed sites. Give them "
                "the same fixed site, or put them in separate connections."
            )
            raise ValueError(message.format(**names))
        if "mesh" in (first.topology, second.topology):
            message = _(
                "Connection {connection} joins {first} and {second}, but a mesh service already runs both ways. "
                "Give it a connection of its own."
            )
            raise ValueError(message.format(**names))
