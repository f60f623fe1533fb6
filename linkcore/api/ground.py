"""The fibre and the bought service that a user asks a programme to have."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from linkcore.errors import InputError
from linkcore.io.formats.crs import CrsError
from linkcore.io.formats.limits import read_file
from linkcore.io.shapes.fibre import read_fibre
from linkcore.io.shapes.reading import read_shapes
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.studies.programme.fibre import loading_fibre
from linkcore.studies.programme.ground_ways import loading_area
from linkcore.studies.programme.words.fibre import fibre_sentence


@contextmanager
def _named(path: Path) -> Iterator[bytes]:
    """A plan reads several files, so a refusal must say which."""
    data = read_file(path)
    try:
        yield data
    except InputError as error:
        remedy = " Save it in WGS 84, or in a form that names its system, such as GeoPackage."
        raise InputError(f"{path.name}: {error}{remedy * isinstance(error, CrsError)}") from None


@dataclass(frozen=True)
class GroundWays:
    """What is None, or empty, stays as the scenario has it. An area turns the bought service on, unless told not to."""

    fibre: Sequence[Path] = ()
    fibre_anywhere: bool | None = None
    bought: bool | None = None
    bought_area: Path | None = None

    def settled(self, scenario: Scenario, note: Callable[[list[str]], object]) -> Scenario:
        for index, path in enumerate(self.fibre):
            with _named(path) as data:
                file = read_fibre(data, path.name)
                scenario = edited(scenario, loading_fibre(scenario, file, adding=index > 0))
            note([f"{path.name}: {line}" for line in file.notes])
        if self.fibre_anywhere is not None:
            scenario = edited(scenario, {"programme.fibre_anywhere": self.fibre_anywhere or None})
        if self.fibre_anywhere and not scenario.programme.fibre_routes_wkt:
            note(["No fibre route is loaded, so joining a route anywhere changes nothing."])
        if (self.fibre or self.fibre_anywhere) and (sentence := fibre_sentence(scenario.programme)):
            note([sentence])
        if self.bought_area:
            with _named(self.bought_area) as data:
                shapes = read_shapes(data, self.bought_area.name)
                scenario = edited(scenario, loading_area(scenario, shapes) | {"programme.bought": True})
            note([f"{self.bought_area.name}: {line}" for line in shapes.notes])
        return scenario if self.bought is None else edited(scenario, {"programme.bought": self.bought})
