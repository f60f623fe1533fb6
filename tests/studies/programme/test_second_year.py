"""Planning again a year later: what is built stays as it is, and only the rest is chosen."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import linkcore
from linkcore.errors import InputError
from linkcore.network.room.plan import capacity_plan
from linkcore.scenario.editing import edited
from linkcore.scenario.reading import parse_scenario
from linkcore.scenario.writing import to_toml
from linkcore.studies.programme import bill
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.built import built_ids, chosen_ids
from linkcore.studies.programme.changes import changes_from, last_changes
from linkcore.studies.programme.lot_bills import lot_table
from linkcore.studies.programme.marking import marking, taking_out
from linkcore.studies.programme.outcomes import kept_tally

pytestmark = pytest.mark.filterwarnings("ignore:Built, so")

KEPT = ["site_id", "lat_deg", "lon_deg", "way", "dish_m", "power_w", "down_mbps", "up_mbps", "mains", "via", "profile"]
KINDS = ["Posto de Saúde", "Centro de Saúde", "Hospital"]


def seeded_list(seed, count):
    rng = np.random.default_rng(seed)
    return pd.DataFrame(
        {
            "name": [f"Lugar {seed}-{index}" for index in range(count)],
            "lat": rng.uniform(-16, -11, count).round(5),
            "lon": rng.uniform(14, 19, count).round(5),
            "type": rng.choice(KINDS, count, p=[0.6, 0.3, 0.1]),
        }
    )


def built(scenario, site_ids):
    return edited(scenario, marking(scenario, site_ids, built=True))


def reloaded(scenario):
    return parse_scenario(to_toml(scenario).encode())


def assert_built_sites_stay(before, after, site_ids):
    old, new = (linkcore.programme(scenario).loc[site_ids] for scenario in (before, after))
    assert new["built"].all() and new["connected"].all() and new["year"].isna().all()
    assert (new["capital_usd"] == 0).all() and (new["yearly_usd"] > 0).all()
    pd.testing.assert_frame_equal(pd.DataFrame(new[KEPT]), pd.DataFrame(old[KEPT]))
    for key in set(site_ids) & set(before.sites):
        assert after.sites[key].model_dump(exclude={"name"}) == before.sites[key].model_dump(exclude={"name"})
    assert not capacity_plan(after).overbooked and adopted(after).failing.empty


@pytest.fixture(scope="module")
def rows():
    return seeded_list(0, 12)


@pytest.fixture(scope="module")
def first(angosat, rows):
    """All twelve are connected, five in a year."""
    start = edited(angosat, {"programme.first_year": 2031, "programme.yearly_installations": 5})
    scenario = linkcore.plan(start, rows)
    assert len(chosen_ids(scenario)) == 12
    return scenario


@pytest.mark.parametrize(
    ("name", "seed", "count"),
    [("angosat", 1, 20), ("angosat-2", 2, 24), pytest.param("angosat", 3, 150, marks=pytest.mark.long)],
)
def test_built_sites_outlast_any_newer_list_and_budget(name, seed, count):
    rng, rows = np.random.default_rng(seed), seeded_list(seed, count)
    scenario = linkcore.plan(linkcore.load_scenario(name), rows, budget_usd=(budget_usd := 25_000 * count))
    for year in range(2):
        waiting = [key for key in chosen_ids(scenario) if key not in built_ids(scenario)]
        before = reloaded(built(scenario, rng.choice(waiting, len(waiting) // 2, replace=False)))
        rows = pd.concat([rows.sample(frac=0.8, random_state=seed), seeded_list(10 * seed + year, count // 3)])
        rows["lat"] += rng.choice([0, 0.001], len(rows))
        rows["name"] = rows["name"].mask(rng.random(len(rows)) < 0.3, "Posto de " + rows["name"])
        scenario = linkcore.plan(before, rows, budget_usd=(budget_usd := 1.2 * budget_usd))
        assert built_ids(before) and set(built_ids(scenario)) == set(built_ids(before))
        assert_built_sites_stay(before, scenario, built_ids(before))
        table, counted = linkcore.programme(scenario), kept_tally(adopted(scenario))
        assert table["cost_usd"].sum() <= budget_usd and table["site_id"].is_unique
        assert counted.rows == len(rows) and counted.passing("choice") + counted.unlisted == table["connected"].sum()
        assert linkcore.plan(reloaded(scenario), rows) == scenario


def test_a_built_site_keeps_its_running_cost_and_its_capital_is_spent(first):
    ids = chosen_ids(first)
    before, after = linkcore.programme(first), linkcore.programme(built(first, ids))
    assert after["yearly_usd"].tolist() == pytest.approx(before["yearly_usd"].tolist())
    assert after["cost_usd"].sum() == pytest.approx(before["cost_usd"].sum() - before["capital_usd"].sum())
    totals = adopted(built(first, ids)).totals
    assert (totals.built, totals.capital_usd) == (12, 0)
    assert totals.spent_usd == pytest.approx(before["capital_usd"].sum())


def test_calling_a_site_existing_makes_it_built_in_an_edit_or_in_a_file(first, rows):
    ids = [key for key in chosen_ids(first) if key in first.sites]
    by_edit = linkcore.edit(first, {f"sites.{key}.status": "existing" for key in ids})
    by_hand = parse_scenario(to_toml(first).replace('status = "candidate"', 'status = "existing"').encode())
    assert by_hand == by_edit and built_ids(by_edit) == ids
    assert adopted(by_edit).totals.yearly_usd == pytest.approx(adopted(first).totals.yearly_usd)
    assert_built_sites_stay(by_edit, linkcore.plan(by_edit, seeded_list(5, 8)), ids)


def test_only_a_chosen_site_can_be_built(angosat, rows):
    poor = linkcore.plan(angosat, rows, budget_usd=20_000)
    left_out = next(key for key in poor.candidates if key not in chosen_ids(poor))
    assert marking(poor, [left_out], built=True) == {}
    with pytest.raises(InputError, match="cannot be built: the programme did not choose it"):
        linkcore.edit(poor, {f"candidates.{left_out}.built": True})


@pytest.mark.parametrize(
    ("header", "yes", "no"),
    [
        ("status", "built", ""),
        ("status", "Connected", "To connect"),
        ("Status", "existing", "planned"),
        ("Estado", "Construído", ""),
        ("Estado", "Ligado", "Por ligar"),
        ("Situação", "Existente", ""),
        ("Tem Internet", "Sim", "Não"),
        ("built", "yes", "no"),
        ("built", True, False),
    ],
)
def test_a_chosen_row_that_the_list_calls_connected_is_built(first, rows, header, yes, no):
    newer = pd.concat([rows, seeded_list(7, 1)]).assign(**{header: [yes] * 3 + [no] * 9 + [yes]})
    table = linkcore.programme(linkcore.plan(first, newer))
    assert table["built"].tolist() == [True] * 3 + [False] * 10
    assert table["reason"].tolist() == [""] * 12 + ["existing"]  # somebody else connected the last


@pytest.mark.parametrize("other", ["A construir", "Planeado", "Não construído"])
def test_a_building_that_stands_is_not_a_link_that_is_built(first, rows, other):
    assert not built_ids(linkcore.plan(first, rows.assign(Estado=["Construído"] * 11 + [other])))


def test_a_built_site_stays_where_it_is_if_the_list_moves_closes_or_drops_it(angosat, rows):
    coded = rows.assign(code=[f"AO-{index}" for index in range(12)], status="open")
    scenario = linkcore.plan(angosat, coded)
    before = built(scenario, ids := list(scenario.candidates)[:3])
    coded.loc[0, ["name", "lat", "type"]] = "Novo nome", -9.5, "Hospital"
    coded.loc[1, "status"] = "closed"
    with pytest.warns(UserWarning, match="Built, so") as said:
        after = linkcore.plan(before, coded.drop(2))
    notes = " ".join(str(note.message) for note in said)
    assert "moved in the list: Novo nome." in notes and "closed in the list: Lugar 0-1." in notes
    assert "no longer in the list: Lugar 0-2." in notes
    assert_built_sites_stay(before, after, ids)
    assert after.sites[ids[0]].name == "Novo nome" and after.candidates[ids[2]].unlisted
    assert not linkcore.plan(after, coded).candidates[ids[2]].unlisted


def test_a_built_site_keeps_its_way_and_needs_when_the_settings_change(angosat, rows):
    cheap = {"programme.bought": True, "programme.prices.bought-service.base": 1}
    scenario = linkcore.plan(edited(angosat, cheap), rows)
    before = built(scenario, ids := [key for key, row in scenario.candidates.items() if row.way == "bought"])
    changed = {"programme.bought": False, "programme.profiles.post": {"down_mbps": 1, "mains": True}}
    assert ids
    assert_built_sites_stay(before, linkcore.plan(edited(before, changed), rows), ids)


def test_new_sites_never_widen_a_tdma_carrier_past_the_built_amplifiers(angosat):
    rows = seeded_list(4, 60).assign(type=KINDS[0])
    scenario = linkcore.plan(edited(angosat, {"traffic.access": "TDMA"}), rows[:3])
    before = built(scenario, ids := chosen_ids(scenario))
    assert_built_sites_stay(before, linkcore.plan(before, rows), ids)


def test_the_built_sites_running_cost_comes_out_of_the_budget_first(first, rows):
    before = built(first, chosen_ids(first))
    running_usd, more = adopted(before).totals.cost_usd, pd.concat([rows, seeded_list(8, 6)])
    assert len(chosen_ids(linkcore.plan(before, more, budget_usd=running_usd + 100))) == 12
    with pytest.raises(InputError, match="12 built sites"):
        linkcore.plan(before, more, budget_usd=running_usd - 100)


def test_built_sites_count_against_the_yearly_limit_but_not_against_the_capital(first, rows):
    before, more = built(first, chosen_ids(first)), pd.concat([rows, seeded_list(8, 6)])
    totals = adopted(before).totals

    def new_sites(**limits):
        limited = edited(before, {f"programme.{key}_limit_usd": usd for key, usd in limits.items()})
        after = adopted(linkcore.plan(limited, more)).totals
        assert after.built == 12 and all(getattr(after, f"{key}_usd") <= usd for key, usd in limits.items())
        return after.sites - 12

    assert new_sites(capital=totals.spent_usd / 4) > 0 and new_sites(capital=0) == 0
    assert new_sites(yearly=totals.yearly_usd + 1) == 0


def kits_of(table):
    return set(table[["dish_m", "power_w"]].dropna().itertuples(index=False))


def test_the_built_kits_use_up_the_limit_on_kits(first, rows):
    before = built(first, chosen_ids(first))
    had = kits_of(linkcore.programme(before))
    after = linkcore.plan(edited(before, {"programme.most_kits": 1}), pd.concat([rows, seeded_list(8, 10)]))
    assert len(had) > 1 and kits_of(linkcore.programme(after)) == had and len(chosen_ids(after)) > 12


def test_built_sites_count_towards_a_required_share(first, rows):
    table = linkcore.programme(first)
    centres = table.index[table["profile"] == "centre"]
    rule = {"programme.required.centres": {"column": "profile", "value": "centre", "share_pct": 100}}
    no_money = edited(built(first, centres), rule | {"programme.capital_limit_usd": 1})
    assert chosen_ids(linkcore.plan(no_money, rows)) == centres.tolist()
    with pytest.raises(InputError):
        linkcore.plan(edited(no_money, marking(no_money, centres[:1], built=False)), rows)


def test_built_sites_stay_when_todays_rules_or_network_would_not_choose_them(first, rows):
    before = built(first, ids := chosen_ids(first)[:6])
    assert_built_sites_stay(before, linkcore.plan(edited(before, {"programme.reserve_db": 10}), rows), ids)
    crowded = linkcore.plan(edited(before, {"traffic.vsat.down_mbps": 500}), rows)
    assert capacity_plan(crowded).overbooked and built_ids(crowded) == ids
    assert all(crowded.sites[key] == before.sites[key] for key in ids)


def test_the_first_year_moves_past_a_built_year_and_comes_back(first):
    years = linkcore.programme(first)["year"]
    after = built(first, years.index[years == 1])
    assert bill.by_year(adopted(after)).set_index("calendar_year")["connected_sites"][:2].to_dict() == {
        2032: 5,
        2033: 2,
    }
    assert edited(after, marking(after, years.index, built=False)) == first


def test_planning_again_starts_in_the_year_after_the_built_sites_went_up(first, rows):
    before = built(first, chosen_ids(first)[:3])
    after = linkcore.plan(before, rows)
    assert (before.programme.first_year, after.programme.first_year) == (2031, 2032)
    assert linkcore.programme(after)["year"].value_counts().to_dict() == {1: 5, 2: 4}
    assert linkcore.plan(after, rows) == after
    assert linkcore.plan(edited(before, {"programme.first_year": 2035}), rows).programme.first_year == 2035


def test_taking_the_programme_out_leaves_what_is_built(first, rows):
    before = built(first, ids := chosen_ids(first)[:4])
    after = edited(before, taking_out(before, ids))
    assert chosen_ids(after) == ids and kept_tally(adopted(after)).stopped["choice"] == {"outdated": 8}
    assert_built_sites_stay(before, reloaded(after), ids)
    assert len(chosen_ids(linkcore.plan(after, rows))) == 12


def test_the_changes_are_listed_and_saved(first, rows):
    ids = list(first.candidates)
    (terminal,) = first.sites[ids[2]].equipment
    before = linkcore.edit(built(first, ids[:1]), {f"sites.{ids[2]}.equipment.{terminal}.dish_m": 3.3})
    after = linkcore.plan(before, pd.concat([rows.drop(1), seeded_list(9, 1)]))
    expected = {ids[0]: "built", ids[1]: "dropped", ids[2]: "kit", "lugar-9-0": "added"}
    for changed in (changes_from(before, after), last_changes(reloaded(after))):
        assert changed["change"].to_dict().items() >= expected.items()
        assert changed.at[ids[2], "dish_m_before"] == 3.3 and changed.at[ids[1], "name"] == "Lugar 0-1"
    assert last_changes(first).empty and changes_from(after, after).empty


@pytest.mark.parametrize("count", [8, 60])
def test_of_equally_good_plans_the_last_one_stays(angosat, count):
    """Sites at one place are alike, so any half of them is as good as any other."""
    alike = pd.DataFrame({"name": [f"Posto {n}" for n in range(count)], "lat": -12.85, "lon": 15.56, "type": KINDS[0]})
    whole_usd = adopted(linkcore.plan(angosat, alike[: count // 2])).totals.cost_usd
    for half in (alike[::2], alike[1::2]):
        before = linkcore.plan(angosat, half, budget_usd=1.001 * whole_usd)
        after = linkcore.plan(before, alike.sample(frac=1, random_state=0))
        assert len(chosen_ids(before)) == count // 2 and changes_from(before, after).empty


def test_the_command_plans_again_from_the_file(first, rows, cli, tmp_path):
    linkcore.save_scenario(first, saved := tmp_path / "first.toml")
    rows.assign(Estado=["Construído"] * 2 + [""] * 10)[::-1].to_csv(listed := tmp_path / "newer.csv", index=False)
    run = cli("plan", listed, "--scenario", saved, "--save", second := tmp_path / "second.toml", "--format", "json")
    assert [row["name"] for row in json.loads(run.stdout) if row["built"]] == ["Lugar 0-1", "Lugar 0-0"]
    assert "2 newly built." in run.stderr and "spent) and 10 are new" in run.stderr
    again = cli("plan", listed, "--scenario", second, "--format", "json")
    assert again.stdout == run.stdout and "No site has changed" in again.stderr


@pytest.mark.long
@pytest.mark.parametrize("name", ["angosat", "angosat-2"])
def test_the_clinics_second_year(name, shared):
    clinics = pd.read_csv(shared / "samples" / "health_facilities.csv").dropna(subset="Lat")
    first = linkcore.plan(linkcore.load_scenario(name), clinics, budget_usd=10_000_000)
    assert linkcore.plan(first, clinics) == first
    table = linkcore.programme(first)
    ids = table[table.index.isin(first.sites)].sort_values("year", kind="stable").index[:193].tolist()
    before = linkcore.edit(first, {f"sites.{key}.status": "existing" for key in ids})
    newer = clinics.sample(frac=0.95, random_state=1).assign(Lat=lambda rows: rows["Lat"] + 0.0005)
    after = linkcore.plan(reloaded(before), newer)
    assert_built_sites_stay(before, after, ids)
    assert adopted(after).totals.cost_usd <= 10_000_000 and linkcore.plan(reloaded(after), newer) == after


def test_a_built_site_that_the_list_moves_far_is_not_bought_again(first, rows):
    before = built(first, chosen_ids(first))
    again = linkcore.plan(before, rows.assign(lat=rows["lat"] + 0.2))
    assert list(again.candidates) == list(before.candidates) and adopted(again).totals.capital_usd == 0


@pytest.mark.filterwarnings("ignore:Rows that are not")
def test_a_second_gateway_is_bought_once(angosat, first, rows):
    def gateway_usd(scenario):
        return adopted(scenario).ledger.priced().query("item == 'second-gateway'")["capital_usd"].sum()

    with_gateway = linkcore.plan(edited(angosat, {"outages.second_hub": True}), rows[:4])
    status = ["connected", "", "", ""]
    second = linkcore.plan(with_gateway, rows[:4].assign(status=status), capital_usd=200_000)
    assert len(built_ids(second)) == 1 and len(chosen_ids(second)) == 4
    assert [gateway_usd(with_gateway), gateway_usd(reloaded(second))] == pytest.approx([1_500_000, 0])
    assert linkcore.plan(second, rows[:4].assign(status=status)) == second
    moved, unbuilt = {"outages.second_hub_km": 80.0}, marking(second, built_ids(second), built=False)
    assert [gateway_usd(edited(second, changes)) for changes in (moved, unbuilt)] == pytest.approx([1_500_000] * 2)
    # One that is added after the sites went up is still to be paid for.
    added = linkcore.plan(edited(built(first, chosen_ids(first)[:3]), {"outages.second_hub": True}), rows)
    assert gateway_usd(added) == pytest.approx(1_500_000)


def test_a_conflict_beside_built_sites_with_every_other_feature(angosat, rows):
    """Growth, kits, two purses, a gateway, fibre and spares. The capital that is left buys only some hospitals."""
    node = {"programme.fibre_lat_deg": [rows["lat"][0] + 0.001], "programme.fibre_lon_deg": [rows["lon"][0]]}
    start = edited(angosat, node | {"outages.second_hub": True, "programme.hops": False})
    first = linkcore.plan(start, rows[:5], kits=3, growth_pct=5, design_year=1, yearly_usd=900_000)
    before = built(first, chosen_ids(first))
    assert set(adopted(before).costed["way"]) == {"fibre", "vsat"}
    later = pd.concat([rows[:5], seeded_list(7, 4).assign(type="Hospital")])
    asked = {"capital_usd": 12_000, "require": "profile=hospital"}
    with pytest.raises(InputError, match="capital is too small for all hospitals") as refusal:
        linkcore.plan(before, later, **asked)
    with pytest.warns(UserWarning, match="but this plan connects only"):
        nearest = linkcore.plan(before, later, nearest=True, **asked)
    assert 0 < adopted(nearest).totals.capital_usd <= 12_000
    needed_usd = float(re.search(r"Raise the capital to US\$([\d,]+)", str(refusal.value))[1].replace(",", ""))
    funded = linkcore.plan(before, later, **asked | {"capital_usd": needed_usd})
    assert adopted(funded).totals.sites == 9 and adopted(funded).totals.capital_usd > 0.98 * needed_usd
    for scenario in (nearest, funded):
        assert_built_sites_stay(before, scenario, built_ids(before))
        programme = adopted(scenario)
        totals, years = programme.totals, bill.by_year(programme)
        assert lot_table(programme)[["capital_usd", "yearly_usd"]].sum().tolist() == pytest.approx(
            [totals.capital_usd, totals.yearly_usd]
        )
        assert years["capital_usd"].sum() == pytest.approx(totals.capital_usd)
        assert len(programme.costed.query("way == 'vsat'").groupby(["dish_m", "amplifier_w"])) <= 3
