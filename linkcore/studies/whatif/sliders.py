"""The five inputs that can be dragged: what each edits, and the values at which it stops."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from linkcore.network.subjects import Subject
from linkcore.scenario.fields import value_at
from linkcore.scenario.model import Scenario
from linkcore.scenario.restating import typing_in
from linkcore.scenario.services import Service

_DISHES_M = (
    0.3, 0.35, 0.4, 0.45, 0.5, 0.6, 0.7, 0.75, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.8, 2.0, 2.2, 2.4, 2.7,
    3.0, 3.3, 3.7, 4.1, 4.5, 5.0, 5.3, 6.0, 6.5, 7.3, 8.0, 9.0, 10.0, 11.0, 13.0, 15.0, 18.0,
)  # fmt: skip
_POWERS_W = tuple(
    round(size * 10.0**power, 4) for power in range(-2, 4) for size in (1, 1.25, 1.6, 2, 2.5, 3, 4, 5, 6, 8)
)
_TARGETS_PCT = (95, 97, 98, 98.5, 99, 99.3, 99.5, 99.6, 99.7, 99.8, 99.85, 99.9, 99.95, 99.96, 99.98, 99.99)
_RAINS_PCT = (50, 60, 70, 80, 90, 100, 110, 120, 130, 140, 150, 175, 200)
_SATELLITE_POWERS_DB = (-6, -5, -4, -3, -2, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2, 3)


@dataclass(frozen=True)
class Slider:
    """`stops` rise, and hold the present `value`."""

    name: str
    scenario: Scenario
    subject: Subject
    path: str
    value: float
    stops: tuple[float, ...]

    def changes(self, value: float) -> dict[str, Any]:
        """The edit that typing the value makes. A connection's target is set for all of its services."""
        return self.subject.with_target(value) if self.name == "target" else typing_in(self.scenario, self.path, value)


def sending_service(subject: Subject) -> Service:
    """The service whose amplifier the user sets: the terminal's if it sends, and otherwise the hub's."""
    return next((service for service in subject.services if service.direction == "return"), subject.services[0])


def _power_path(scenario: Scenario, service: Service) -> str:
    equipment = scenario.sites[service.fixed_site].equipment.get(service.sender)
    if service.direction == "forward" and equipment:
        if equipment.power_w is not None:
            return f"sites.{service.fixed_site}.equipment.{service.sender}.power_w"
        if equipment.terminal:
            return f"terminals.{equipment.terminal}.power_w"
    return f"terminals.{service.sender}.power_w"


def sliders_of(scenario: Scenario, subject: Subject, start: Scenario) -> dict[str, Slider]:
    """By name. Sizes range about those of `start`, so that a slider's ends stay put from one drag to the next."""

    def slider(name: str, path: str, stops: Iterable[float]) -> Slider:
        value = value_at(scenario, path)
        return Slider(name, scenario, subject, path, value, tuple(sorted(map(float, {*stops, value}))))

    def size_slider(name: str, path: str, sizes: Iterable[float], least: float, most: float) -> Slider:
        value, opened = value_at(scenario, path), value_at(start, path)
        usual = opened if opened and least * opened <= value <= most * opened else value
        return slider(name, path, (size for size in sizes if least * usual <= size <= most * usual))

    sliders = [size_slider("dish", f"terminals.{subject.terminal}.dish_m", _DISHES_M, 0.5, 2.5)]
    if not (service := sending_service(subject)).receive_only:
        sliders.append(size_slider("power", _power_path(scenario, service), _POWERS_W, 0.25, 4))
    sliders += [
        slider("target", f"services.{subject.strictest_id}.target_pct", _TARGETS_PCT),
        slider("rain", "conditions.rain_rate_pct", _RAINS_PCT),
        slider("satellite", "conditions.satellite_power_db", _SATELLITE_POWERS_DB),
    ]
    return {each.name: each for each in sliders}
