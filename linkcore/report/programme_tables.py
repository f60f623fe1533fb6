"""A programme's tables as the slides, the report and the workbook give them: in the user's currency, with totals."""

from dataclasses import dataclass, field

import pandas as pd

from linkcore.i18n import _, listing
from linkcore.present import columns
from linkcore.report.funnel import funnel_table
from linkcore.report.sheets import PLAIN, Layout
from linkcore.scenario.uploads import LIST
from linkcore.studies.coverage.held_list import held_list
from linkcore.studies.programme import bill, tables, words
from linkcore.studies.programme.adopted import MONEY, Adopted
from linkcore.studies.programme.changes import last_changes
from linkcore.studies.programme.kinds import profile_table
from linkcore.studies.programme.list_check import unplaced_rows
from linkcore.studies.programme.outcomes import kept_tally, list_has_changed, wanted
from linkcore.studies.programme.price_files import price_table
from linkcore.studies.programme.prices import FULL_COST_ITEMS
from linkcore.studies.programme.words.changes import change_table, changes_sentence
from linkcore.studies.programme.words.money import saving_sentence
from linkcore.studies.programme.words.outcomes import rows_sentence

_MOST_KINDS = 8
_ADDITIVE = ["candidate_sites", "connected_sites", "people_served", *MONEY]


@dataclass(frozen=True)
class Listing:
    """A table under its title. `total` has the sums of the columns that can be added up."""

    title: str
    about: str
    table: pd.DataFrame
    total: dict[str, float] = field(default_factory=dict)
    layout: Layout = PLAIN

    @property
    def text(self) -> pd.DataFrame:
        """As it should be read, with the total as its last row."""
        text = columns.as_text(self.table)
        if self.total:
            sums = [columns.formatter(name)(self.total[name]) if name in self.total else "" for name in self.table]
            text.loc[len(text)] = [_("Total"), *sums[1:]]
        return text

    @property
    def numeric(self) -> list[int]:
        return [index for index, name in enumerate(self.table) if index and self.table[name].dtype.kind in "fi"]


def priced(found: Adopted, title: str, table: pd.DataFrame, added: list[str], about: str = "") -> Listing:
    programme = found.programme
    sums = tables.in_currency(programme, table[[name for name in added if name in table]]).sum()
    basis = _("Amounts are in {currency}, {prices}.")
    basis = basis.format(currency=words.currency_of(programme)[0], prices=words.price_basis(programme))
    return Listing(title, f"{about} {basis}".strip(), tables.in_currency(programme, table), sums.to_dict())


def schedule(found: Adopted) -> Listing:
    """The chosen sites alone, each with its cost."""
    table = words.schedule(found)
    table = table[table["way"] != ""]
    if "people_served" in table:
        table = table.assign(people_served=table["people_served"].where(table["left_out"] == ""))
    shares = _("Each site's cost includes its share of the hub's equipment, the spares and the satellite lease.")
    return priced(
        found, _("Site schedule"), table if len(found.failing) else table.drop(columns="left_out"), _ADDITIVE, shares
    )


def with_unplaced(found: Adopted, table: pd.DataFrame) -> pd.DataFrame:
    """Some of a schedule, then the rows with no position. Without its list, a programme has only their count."""
    scenario, count = found.scenario, found.programme.unread_rows
    if not count:
        return table
    if LIST in scenario.uploads and not list_has_changed(found):
        rows = unplaced_rows(held_list(scenario))[["name", "province"]]
    else:
        rows = pd.DataFrame({"name": [_("A row of the list")] * count})
    texts = table.columns.difference(table.select_dtypes("number").columns)
    return pd.concat([table, rows.assign(left_out="position")]).fillna(dict.fromkeys(texts, ""))


def left_out(found: Adopted) -> Listing:
    """With the schedule, it holds every row of the file."""
    table = words.schedule(found)
    shown = [name for name in ("name", "province", "kind", "left_out", "lat_deg", "lon_deg") if name in table]
    about = f"{words.rest_sentence(found)} {rows_sentence(kept_tally(found))}".strip()
    return Listing(_("Left out"), about, with_unplaced(found, table[table["way"] == ""][shown]))


def changed_sites(found: Adopted) -> Listing:
    changed = last_changes(found.scenario)
    return Listing(_("Changed sites"), changes_sentence(changed), change_table(found, changed))


def materials(found: Adopted) -> Listing:
    table = bill.bill(found)
    table = table.assign(**{name: table[name].where(table[name] != 0) for name in ("capital_usd", "yearly_usd")})
    return priced(
        found, _("Bill of materials"), table if len(table) > 1 else table[:0], MONEY, words.cost_explained(found)
    )


def _prices(found: Adopted) -> Listing:
    table = price_table(found.scenario).dropna(subset="base")
    table = table if found.programme.full_costs else table[~table.index.isin(FULL_COST_ITEMS)]
    names = {"base": "base_price", "low": "low_price", "high": "high_price", "source": "price_source"}
    about = _("Prices are in US dollars, except where an item names another unit.")
    return Listing(
        _("Prices"), f"{about} {price_notice(found.programme.prices_confirmed)}", table.rename(columns=names)
    )


def price_notice(confirmed: bool) -> str:
    return "" if confirmed else _("The programme's prices are illustrative until they are confirmed.")


def profiles(found: Adopted) -> Listing:
    """The rates that each kind of site on the list is given."""
    usual, own = profile_table(found.programme), found.programme.profiles
    kinds = wanted(found).groupby("profile")["kind"].unique()
    table = usual[usual.index.isin(kinds.index)]
    named = {
        _("Profile"): table["title"].map(_),
        "kind": [listing([kind or _("Not given") for kind in kinds[key]], _MOST_KINDS) for key in table.index],
        "origin": [_("yours") if key in own else _("assumed") for key in table.index],
        **{name: table[name].astype(float) for name in ("down_mbps", "up_mbps", "contention")},
    }
    return Listing(
        _("Profiles"),
        _("Each kind of site is planned with these data rates, unless the list gives a rate for that site."),
        pd.DataFrame(named),
    )


def summaries(found: Adopted, *, with_profiles: bool = True) -> list[Listing]:
    """Every table but those with a row a site, the bill first. One with no row is left out."""
    lease = bill.lease(found)
    running = _("A site's running costs count in full from the year in which it is built.")
    amplifiers = _("The power that each terminal needs to send all of its carriers, once the programme is built.")
    shares = _("Each site's cost includes its share of the hub's equipment, the spares and the satellite lease.")
    counted = kept_tally(found)
    listings = [
        materials(found),
        Listing(
            _("Hub carriers and lease"),
            _("The hub's new carriers, the capacity that the sites take, and the lease that the programme pays."),
            lease,
            lease[["hub_carriers", "capacity_mhz", "leased_mhz"]].sum().to_dict(),
        ),
        Listing(_("Hub amplifiers"), amplifiers, bill.hub_amplifiers(found)),
        priced(
            found,
            _("Spending by year"),
            bill.by_year(found),
            ["connected_sites", "people_served", *bill.YEARS_AMOUNTS],
            f"{running} {saving_sentence(found)}".strip(),
        ),
        priced(found, _("By province"), tables.summed(found, "province"), _ADDITIVE, shares),
        priced(found, _("By kind"), tables.summed(found, "kind"), _ADDITIVE, shares),
        Listing(_("Room on the satellite"), columns.explanation("room_after_pct"), tables.room(found)),
        *([profiles(found)] if with_profiles else []),
        _prices(found),
        Listing(
            _("Rows of the list"),
            _("Each row of the file is counted once."),
            funnel_table(counted),
            {"list_rows": counted.rows},
        ),
    ]
    return [own for own in listings if len(own.table)]
