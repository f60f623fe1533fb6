"""A programme that is written out by hand, and its bill added up from quantities and prices without the ledger."""

import math
from collections import Counter

import pytest

import linkcore
from linkcore.network.connections import assess_sites
from linkcore.present.values import dollars
from linkcore.scenario.editing import edited
from linkcore.studies.programme import bill
from linkcore.studies.programme.adopted import adopted
from linkcore.studies.programme.words import headline
from linkcore.studies.programme.words.money import cost_assumptions, cost_explained, second_gateway_sentence

ANNUITY = 6.144567  # 10 years at 10 %, from any annuity table
IN_FIVE_YEARS = 0.620921  # 1 paid in 5 years, at 10 %
PRICES = {
    "modem": 2200, "dish-1p2m": 400, "dish-1p8m": 1500, "amplifier-4w": 400, "amplifier-8w": 1200, "solar": 3.5,
    "radios": 4500, "mast": 400, "fibre": 8000, "bought-terminal": 600, "business-terminal": 2500,
    "hub-carrier": 60_000, "second-gateway": 1_500_000,
}  # fmt: skip
FEES = {"capacity": 6000, "internet": 126, "bought-service": 600, "business-service": 1200}
ELECTRONICS = ("modem", "amplifier-4w", "amplifier-8w", "radios", "bought-terminal", "business-terminal", "hub-carrier")
# Peak rates down and up in Mbit/s, and the contention.
NEEDS = {"Health post": (4, 1, 20), "Health centre": (10, 2, 20), "Hospital": (25, 5, 10)}
# 21 of one kit, so that 5 % of them is just over one spare.
VSATS = {f"post-{index}": ("Health post", 1.2, 4.0) for index in range(21)} | {"centre": ("Health centre", 1.8, 8.0)}
OTHERS = {
    "hop": {"kind": "Health centre", "way": "hop", "via": "luanda", "masts_m": 37.0, "length_km": 9.0},
    "fibre": {"kind": "Hospital", "way": "fibre", "length_km": 2.5, "mains": False},
    "consumer": {"kind": "Health post", "way": "bought"},
    "business": {"kind": "Hospital", "way": "bought", "mains": False},
    "left-out": {"kind": "Hospital", "reason": "budget", "mains": False},
}
BUSY_MBPS = 21 * 0.2 + 0.5 + 0.5 + 2.5  # the posts, the centre, the hop and the hospital on fibre


@pytest.fixture(scope="module")
def written(angosat):
    """With no existing VSAT, so that the programme adds its own carriers. Their coding is fixed."""
    changes = {f"sites.{key}": None for key, site in angosat.sites.items() if site.role == "vsat"}
    changes |= {f"services.vsat-{way}.acm": False for way in ("forward", "return")}
    changes |= {"outages.second_hub": True, "programme.yearly_installations": 20, "programme.first_year": 2030}
    for index, (key, (kind, dish_m, power_w)) in enumerate(VSATS.items()):
        place = {"name": key, "lat_deg": -15 - index / 100, "lon_deg": 13.0}
        demand = dict(zip(("down_mbps", "up_mbps", "contention"), NEEDS[kind], strict=True))
        changes[f"candidates.{key}"] = place | {"kind": kind, "way": "vsat"}
        changes[f"sites.{key}"] = place | {"status": "candidate", "connections": ["internet"], "demand": demand}
        changes[f"sites.{key}"]["equipment"] = {"vsat": {"dish_m": dish_m, "power_w": power_w}}
    for key, decided in OTHERS.items():
        changes[f"candidates.{key}"] = {"name": key, "lat_deg": -8.9, "lon_deg": 13.3, **decided}
    return edited(angosat, changes)


def capacity_by_hand(scenario):
    """Each VSAT's MHz, and the unused MHz of the shared carriers, from the link budgets and the services' bit rates."""
    taken_mhz, unused_mhz = Counter(), 0.0
    for link in assess_sites(scenario, "internet", list(VSATS)).links:
        service, is_forward, shared = link.service, link.service.direction == "forward", 0.0
        transponder_mhz = scenario.transponders[service.transponder].bandwidth_mhz
        carrier_mhz = service.symbol_rate_mbd * (1 + service.roll_off)
        for (key, (kind, *_kit)), power_share in zip(
            VSATS.items(), link.budget.power_share.repeat(len(VSATS) // link.budget.power_share.size), strict=True
        ):
            down_mbps, up_mbps, contention = NEEDS[kind]
            peak = (down_mbps if is_forward else up_mbps) / service.bit_rate_mbps
            has_own_carrier = not is_forward and peak > 1
            carriers = peak if has_own_carrier else peak / contention / (1 if is_forward else 0.85)
            shared += 0 if has_own_carrier else carriers
            site_carrier_mhz = max(carrier_mhz, power_share * transponder_mhz)
            taken_mhz[key] += carriers * site_carrier_mhz
        unused_mhz += (math.ceil(shared) - shared) * (site_carrier_mhz if is_forward else carrier_mhz)
    return taken_mhz, unused_mhz


def bill_by_hand(scenario):
    """The quantities, the capital, a year's upkeep and fees, and what the electronics cost."""
    taken_mhz, unused_mhz = capacity_by_hand(scenario)
    bought = {
        "modem": 22 + 1, "dish-1p2m": 21, "dish-1p8m": 1, "amplifier-4w": 21, "amplifier-8w": 1, "solar": 2 * 400,
        "radios": 1, "mast": 37, "fibre": 2.5, "bought-terminal": 1, "business-terminal": 1, "hub-carrier": 1,
        "second-gateway": 1,
    }  # fmt: skip
    spares = {
        "modem": 2 + 1 + 1, "dish-1p2m": 2, "amplifier-4w": 2, "dish-1p8m": 1, "amplifier-8w": 1, "radios": 1,
        "bought-terminal": 1, "business-terminal": 1,
    }  # fmt: skip
    yearly = {
        "capacity": taken_mhz.total() + unused_mhz,
        "internet": BUSY_MBPS,
        "bought-service": 1,
        "business-service": 1,
    }
    units = Counter(bought) + Counter(spares)
    capital_usd = sum(count * PRICES[item] for item, count in units.items())
    running_usd = 0.1 * capital_usd + sum(count * FEES[item] for item, count in yearly.items())
    quantities = bought | {f"spare-{item}": count for item, count in spares.items()} | yearly
    return quantities, capital_usd, running_usd, sum(units[item] * PRICES[item] for item in ELECTRONICS)


def test_the_bill_and_the_totals(written):
    quantities, capital_usd, running_usd, electronics_usd = bill_by_hand(written)
    programme, table = adopted(written), bill.bill(adopted(written))
    assert table["quantity"].drop(["upkeep", "replacement"]).to_dict() == pytest.approx(quantities)
    cost_usd = capital_usd + ANNUITY * running_usd + IN_FIVE_YEARS * electronics_usd
    expected = [capital_usd, running_usd + electronics_usd / 5, cost_usd]
    totals = programme.totals
    assert [totals.capital_usd, totals.yearly_usd, totals.cost_usd] == pytest.approx(expected)
    assert table[["capital_usd", "yearly_usd"]].sum().tolist() == pytest.approx(expected[:2])
    assert linkcore.programme(written)[["capital_usd", "yearly_usd", "cost_usd"]].sum().tolist() == pytest.approx(
        expected
    )


def test_each_site_has_its_own_capacity_and_cost(written):
    sites, (taken_mhz, _unused_mhz) = linkcore.programme(written), capacity_by_hand(written)
    assert sites["capacity_mhz"].to_dict() == pytest.approx(dict.fromkeys(OTHERS, 0) | taken_mhz)
    # Radios and their spare, and 37 m of mast; 2.5 km of fibre, a modem and its spare, and 400 W of panels.
    assert sites.loc[["hop", "fibre", "left-out"], "capital_usd"].tolist() == pytest.approx([23_800, 25_800, 0])
    assert sites.at["fibre", "yearly_usd"] == pytest.approx(2580 + 2.5 * 126 + 4400 / 5)


def test_spending_in_every_year_with_the_replacements(written):
    _quantities, capital_usd, running_usd, electronics_usd = bill_by_hand(written)
    years = bill.by_year(adopted(written)).set_index("calendar_year")
    assert years.index.tolist() == list(range(2030, 2040))
    assert years["capital_usd"].to_numpy().nonzero()[0].tolist() == [0, 1]  # 26 sites, at 20 a year
    assert years["replacement_usd"].to_numpy().nonzero()[0].tolist() == [5, 6]
    assert years["saving_usd"].to_numpy().nonzero()[0].tolist() == [0, 1, 2, 3, 4, 5]
    assert years.loc[2031:2034, "saving_usd"].tolist() == pytest.approx([electronics_usd / 5] * 4)
    sums = years[["capital_usd", "saving_usd", "replacement_usd"]].sum()
    assert sums.tolist() == pytest.approx([capital_usd, electronics_usd, electronics_usd])
    assert years.at[2030, "running_usd"] < running_usd
    assert years.loc[2031:, "running_usd"].tolist() == pytest.approx([running_usd] * 9)
    assert years["spending_usd"].sum() == pytest.approx(
        capital_usd + electronics_usd + 9 * running_usd + years.at[2030, "running_usd"]
    )


@pytest.mark.parametrize(("life", "ages"), [(3, (3, 6, 9)), (2.5, (2.5, 5, 7.5)), (10, ()), (25, ())])
def test_another_life(written, life, ages):
    _quantities, capital_usd, running_usd, electronics_usd = bill_by_hand(written)
    programme = adopted(
        edited(written, {"programme.prices.life": {"base": life}, "programme.yearly_installations": 99})
    )
    again_usd = electronics_usd * sum(1.1**-age for age in ages)
    assert programme.totals.cost_usd == pytest.approx(capital_usd + ANNUITY * running_usd + again_usd)
    years = bill.by_year(programme)
    assert years["spending_usd"].sum() == pytest.approx(capital_usd + 10 * running_usd + len(ages) * electronics_usd)
    assert programme.totals.yearly_usd == pytest.approx(running_usd + bool(ages) * electronics_usd / life)


@pytest.mark.parametrize("life", [1, 2.5, 3, 5, 9.5])
@pytest.mark.parametrize("installations", [2, 4, 99])  # building takes 13 years, 7, and 1
def test_the_savings_pay_every_replacement_and_no_year_needs_more_than_the_running_cost(written, life, installations):
    changes = {"programme.prices.life": {"base": life}, "programme.yearly_installations": installations}
    programme = adopted(edited(written, changes))
    years = bill.by_year(programme)
    kept_usd = (years["saving_usd"] - years["replacement_usd"]).cumsum()
    assert years["replacement_usd"].any()
    assert kept_usd.min() > -0.01
    assert kept_usd.iloc[-1] == pytest.approx(0, abs=0.01)
    assert (years["spending_usd"] - years["capital_usd"]).max() <= programme.totals.yearly_usd + 0.01


def test_a_life_under_a_year_is_refused(written):
    with pytest.raises(linkcore.InputError, match="at least 1 year"):
        linkcore.programme(edited(written, {"programme.prices.life": {"base": 0}}))


def test_the_bills_of_two_lots_add_up_to_the_whole(written):
    programme = adopted(written)
    first, second = (bill.bill(programme, programme.costed.index[start::2]) for start in (0, 1))
    for name in ("capital_usd", "yearly_usd"):
        assert first[name].add(second[name], fill_value=0).to_dict() == pytest.approx(
            bill.bill(programme)[name].to_dict()
        )


def test_the_released_rules_charge_transit_on_fibre_alone_and_no_spares(written):
    released = edited(written, {"programme.full_costs": None, "outages.second_hub": None})
    quantities = bill.bill(adopted(released))["quantity"]
    assert quantities[["internet", "bought-terminal", "bought-service"]].tolist() == [25, 2, 2]
    assert not quantities.index.str.match("spare|business|replacement|second").any()
    assert any("leaves out spares" in sentence for sentence in cost_assumptions(adopted(released)))


def test_built_sites_pay_only_for_running_and_their_spares_cover_new_ones(written):
    before = adopted(written).totals
    after = adopted(edited(written, {f"candidates.post-{index}.built": True for index in range(5)})).totals
    # Five kits and the one spare that they need, and the hub's carrier. The second gateway is still to be paid for.
    assert before.capital_usd - after.capital_usd == pytest.approx(6 * 3000 + 60_000)
    assert after.yearly_usd == pytest.approx(before.yearly_usd)


def test_built_equipment_is_still_costed_after_its_price_is_withdrawn(written):
    built = edited(written, {"candidates.centre.built": True})
    withdrawn = adopted(edited(built, {"programme.prices.dish-1p8m": {}}))
    assert withdrawn.sites["cost_usd"].sum() == pytest.approx(adopted(built).totals.cost_usd)


def test_a_second_gateway_that_is_built_is_only_run(written):
    with_one, none, built = (
        adopted(edited(written, changes))
        for changes in ({}, {"outages.second_hub": False}, {"programme.second_hub_choice": "built"})
    )
    for programme, capital_usd in ((with_one, 1_500_000), (built, 0)):
        more = (getattr(programme.totals, name) - getattr(none.totals, name) for name in ("capital_usd", "yearly_usd"))
        assert list(more) == pytest.approx([capital_usd, 150_000], abs=1e-3)
    assert "US$1.5 million to build, and US$150,000 a year" in second_gateway_sentence(with_one)


def test_the_words_give_the_figures_from_which_the_cost_is_added_up(written):
    _quantities, capital_usd, running_usd, electronics_usd = bill_by_hand(written)
    programme = adopted(written)
    assert f"to build and up to {dollars(running_usd + electronics_usd / 5)} a year to run" in headline(programme)
    assert cost_explained(programme).startswith(
        f"The cost is {dollars(capital_usd)} to build, {dollars(running_usd)} a year of upkeep, fees and lease for 10 "
        f"years, and {dollars(electronics_usd)} to replace the electronics every 5 years."
    )
    lasting = adopted(edited(written, {"programme.prices.life": {"base": 10}}))
    assert f"to build and {dollars(running_usd)} a year to run" in headline(lasting)
    assert "electronics" not in cost_explained(lasting)


def test_a_yearly_limit_on_capital_counts_the_spares_and_the_gateway(written):
    years = bill.by_year(adopted(edited(written, {"programme.yearly_capital_usd": 1_600_000.0})))
    assert 1_590_000 < years["capital_usd"].max() <= 1_600_000
    with pytest.raises(linkcore.InputError, match="capital a year"):
        linkcore.programme(edited(written, {"programme.yearly_capital_usd": 1_500_000.0}))


def test_3000_of_capital_and_1000_a_year(angosat):
    """With a modem for nothing: 1 km of fibre at 3,000, upkeep of 300, and 0.2 Mbit/s at 3,500."""
    site = {"name": "a", "lat_deg": -12.0, "lon_deg": 15.0, "way": "fibre", "length_km": 1.0}
    prices = {"programme.prices.fibre": {"base": 3000}, "programme.prices.internet": {"base": 3500}}
    prices["programme.prices.modem"] = {"base": 0}
    totals = adopted(edited(angosat, {"candidates.a": site, **prices})).totals
    assert (totals.capital_usd, totals.yearly_usd) == pytest.approx((3000, 1000))
    assert totals.cost_usd == pytest.approx(9144.57, abs=0.005)
