"""The steps from a list to a programme, as both `linkcore plan` and the library take them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from linkcore.api.answers import Answer
from linkcore.api.ground import GroundWays
from linkcore.api.rules import Rules
from linkcore.io.formats.limits import read_file
from linkcore.io.sites.reading import SiteList
from linkcore.io.terrain.tiles import tiles_at
from linkcore.scenario.editing import edited
from linkcore.scenario.model import Scenario
from linkcore.scenario.uploads import POPULATION, upload_of
from linkcore.studies.backhaul.terrain import doubts_at_hubs, tiles_in_reach
from linkcore.studies.coverage.held_list import forced_by_user
from linkcore.studies.coverage.rows import abroad_ids
from linkcore.studies.programme import words
from linkcore.studies.programme.adopted import MONEY, Adopted
from linkcore.studies.programme.candidates import from_list, network_of, with_kind_column
from linkcore.studies.programme.list_check import ListCheck, check_list
from linkcore.studies.programme.listed import check_lot_column
from linkcore.studies.programme.lots import is_tendered, lot_names
from linkcore.studies.programme.outcomes import judged, kept_tally, with_released_reasons
from linkcore.studies.programme.people import with_people
from linkcore.studies.programme.planner import Planner, Proposal
from linkcore.studies.programme.price_files import read_price_file
from linkcore.studies.programme.purses import PURSES
from linkcore.studies.programme.survey import Survey
from linkcore.studies.programme.variants import best_or_nearest
from linkcore.studies.programme.words.outcomes import rows_sentence
from linkcore.workspace.lists import confirming
from linkcore.workspace.uploads import loading, tiles_read

PROGRAMME_COLUMNS = [
    "name", "province", "kind", "connected", "way", "dish_m", "power_w", *MONEY, "year", "reason", "lat_deg", "lon_deg",
    "profile", "down_mbps", "up_mbps", "people", "via", "length_km", "margin_db", "availability_pct", "screened",
    "site_id", "mains", "capacity_mhz", "lot", "built",
]  # fmt: skip

Tell = Callable[[list[str]], object]


@dataclass(frozen=True)
class Request:
    """What a user asks of a programme. What is None stays as the scenario has it."""

    budget_usd: float | None
    goal: str | None
    min_share_pct: float | None
    kind_column: str | None
    population: Path | None
    prices: Path | None
    tiles: Sequence[Path]
    ground: GroundWays = field(default_factory=GroundWays, kw_only=True)
    rules: Rules = field(default_factory=Rules, kw_only=True)
    lot_column: str | None = field(default=None, kw_only=True)  # empty for the provinces
    capital_limit_usd: float | None = field(default=None, kw_only=True)
    yearly_limit_usd: float | None = field(default=None, kw_only=True)
    capacity_cost: str | None = field(default=None, kw_only=True)
    nearest: bool = field(default=False, kw_only=True)  # where the rules conflict, in place of an error

    def settled(self, scenario: Scenario, note: Tell) -> Scenario:
        """The scenario with the limits, prices and population map that were asked for."""
        asked = {
            f"programme.{name}": getattr(self, name) for name in (*PURSES, "capacity_cost", "goal", "min_share_pct")
        }
        scenario = edited(scenario, {path: value for path, value in asked.items() if value is not None})
        if self.lot_column is not None:
            scenario = edited(scenario, {"programme.lot_column": self.lot_column or None})
        if self.prices:
            prices = read_price_file(scenario, read_file(self.prices), self.prices.name)
            scenario = edited(scenario, prices.changes)
            note(prices.notes)
        if self.population:
            raster = upload_of(self.population.name, read_file(self.population))
            scenario = edited(scenario, loading(scenario, POPULATION, raster))
        return self.ground.settled(self.rules.settled(scenario), note)

    def proposal(self, scenario: Scenario, listed: SiteList, note: Tell, progress: Tell = len) -> Proposal:
        """For a `settled` scenario. `note` is told how the inputs were read, and `progress` what is under way."""
        check_lot_column(listed, self.lot_column)
        candidates = from_list(scenario, with_kind_column(listed, self.kind_column))
        candidates = candidates.forcing(forced := forced_by_user(scenario) or {})
        if count := int((candidates.sites["forced"] != "").sum()):
            progress([f"The scenario forces {len(forced)} in or out, and this list has {count} of those sites."])
        if raster := scenario.uploads.get(POPULATION):
            progress(["Counting people …"])
            radius_km = scenario.programme.radius_km
            candidates = with_people(candidates, scenario.territory, raster.data, raster.name, radius_km)
        ground = tiles_at(self.tiles, tiles_in_reach(scenario)) if self.tiles else tiles_read(scenario)
        note([*candidates.notes, *doubts_at_hubs(scenario, ground)])
        progress(["1/2 Trying every way at every site …"])
        planner = Planner(scenario, candidates, Survey(network_of(scenario), candidates.sites, ground))
        progress(["2/2 Choosing, and checking the choice in the capacity plan …"])
        if not self.nearest:
            return planner.propose(scenario.programme.budget_usd)
        return best_or_nearest(planner).proposal


def with_rows_abroad(scenario: Scenario, listed: SiteList) -> Scenario:
    """The scenario in which the list's positions outside the territory are confirmed."""
    return edited(scenario, confirming(scenario, abroad_ids(scenario, listed.sites)))


def checked(scenario: Scenario, listed: SiteList) -> ListCheck:
    """The stages that come before the choice."""
    candidates = from_list(scenario, listed)
    return check_list(
        scenario, listed, candidates, Survey(network_of(scenario), candidates.sites, tiles_read(scenario))
    )


def schedule(found: Adopted) -> Answer:
    """A row a candidate, indexed by its id. The table has `PROGRAMME_COLUMNS` among others."""
    sites = judged(found)
    table = with_released_reasons(sites).assign(
        left_out=sites["reason"],
        lot=lot_names(found).where(is_tendered(found), ""),
        way=sites["connection"].where(sites["way"] == "vsat", sites["way"]),
        power_w=sites["amplifier_w"],
        year=sites["year"].astype("Int64"),
        screened=sites["screened"].astype("boolean").where(sites["way"] == "hop"),
    )
    notice = f"Costs are {words.price_basis(found.programme)}. {found.scenario.notice}".strip()
    return Answer(table, words.headline(found), [*words.assumptions(found), rows_sentence(kept_tally(found))], notice)
