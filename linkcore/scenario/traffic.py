"""The traffic that a scenario must carry."""

from linkcore.scenario.base import Part


class Demand(Part):
    """One site's own demand."""


class Traffic(Part):
    """Demand and prices for the whole network."""
