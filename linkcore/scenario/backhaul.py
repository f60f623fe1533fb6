"""Microwave hops."""

from linkcore.scenario.base import Part


class Hop(Part):
    """One saved hop."""


class Backhaul(Part):
    """The radio, limits and objectives that hops start from."""
