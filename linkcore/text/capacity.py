"""Sentences on demand, the lease and the use of the satellite."""

import math

import pandas as pd

from linkcore.i18n import _, listing, ngettext, number
from linkcore.network.capacity.balance import balanced
from linkcore.network.capacity.plan import Plan
from linkcore.network.capacity.programmes import broadcast_ids, carried_programmes
from linkcore.network.capacity.topology import SPEECH_LIMIT_MS
from linkcore.network.capacity.usage import Usage
from linkcore.scenario.model import Scenario
from linkcore.scenario.services import Service
from linkcore.text import summaries, values


def mhz(value: float) -> str:
    return values.amount(value, "MHz", 2 if value < 1 else 1 if value < 100 else 0)


def mbps(value: float) -> str:
    return values.amount(value, "Mbit/s", 2 if value < 10 else 1 if value < 100 else 0)


def dollars(amount_usd: float) -> str:
    if amount_usd >= 1e6:
        return _("US${amount} million").format(amount=number(amount_usd / 1e6, 2, trim=True))
    return _("US${amount}").format(amount=number(amount_usd))


def copy_name(transponder_id: str, spot: str) -> str:
    return _("{transponder} in spot {spot}").format(transponder=transponder_id, spot=spot) if spot else transponder_id


def _stranded_sentence(plan: Plan) -> str:
    stranded = plan.loading.stranded
    text = ngettext(
        "{count} site has demand that no service can carry, even in clear sky: {names}.",
        "{count} sites have demand that no service can carry, even in clear sky: {names}.",
        len(stranded),
    )
    return text.format(count=number(len(stranded)), names=listing(stranded["name"].tolist(), 3))


def left_out_sentences(scenario: Scenario) -> list[str]:
    return [note for key in broadcast_ids(scenario) for note in programme_notes(scenario, scenario.services[key])]


def capacity_verdict(plan: Plan) -> str:
    """Whether the demand fits, and if not, by how much."""
    table = plan.table
    if (short := table[table["unmet_mbps"] > 0]).size:
        text = _("{unmet} of the demand does not fit, in {services}. Carrying it takes {more}.")
        more = ngettext("{count} more transponder", "{count} more transponders", plan.transponders_short)
        services = listing([_(title) for title in short["plan_service"]], 3)
        unmet = mbps(max(short["unmet_mbps"].sum(), 0.01))
        return text.format(unmet=unmet, services=services, more=more.format(count=number(plan.transponders_short)))
    if plan.loading.stranded.size:
        return _stranded_sentence(plan)
    if left_out := left_out_sentences(plan.scenario):
        return left_out[0]
    if not plan.needs:
        return _("There is no demand to carry.")
    text = ngettext(
        "The demand fits. It takes {leased} of {count} transponder.",
        "The demand fits. It takes {leased} across {count} transponders.",
        len(plan.by_copy),
    )
    return text.format(leased=mhz(table["leased_mhz"].sum()), count=number(len(plan.by_copy)))


def vsat_room_sentence(plan: Plan) -> str:
    if plan.vsats_that_fit is None:
        return ""
    count, transponder_id = plan.vsats_that_fit
    text = _("The transponders for VSAT data hold {vsats} like these; {transponder} fills first.")
    return text.format(vsats=summaries.counted(count, ("vsat",)), transponder=transponder_id)


def lease_sentence(plan: Plan) -> str:
    """Empty until a price is given."""
    if (price := plan.scenario.traffic.price_usd_mhz) is None:
        return ""
    leased_mhz = plan.table["leased_mhz"].sum()
    text = _("Leasing {leased} at {price} a MHz costs {cost} a year.")
    return text.format(leased=mhz(leased_mhz), price=dollars(price), cost=dollars(leased_mhz * price))


def capacity_notes(plan: Plan) -> list[str]:
    """What must be known beside the capacity table."""
    services, verdict = plan.scenario.services, capacity_verdict(plan)
    uncarried = [_stranded_sentence(plan)] if plan.loading.stranded.size else []
    notes = [note for note in uncarried + left_out_sentences(plan.scenario) if note != verdict]
    if slow := dict.fromkeys(_(services[need.service_id].title) for need in plan.needs if need.misses_peak):
        text = _("The carriers are counted for the busy hour, and are too slow for a site's peak rate: {services}.")
        notes.append(text.format(services=listing(list(slow))))
    if (weak := plan.loading.off_target).any():
        text = _("Capacity is counted for these sites, though a link there misses its availability target: {names}.")
        notes.append(text.format(names=listing(plan.demand["name"][weak].tolist())))
    if beyond_w := [need.sender_w for need in plan.needs if need.sender_w > need.rated_w * 1.001]:
        text = _("To send this demand, a VSAT needs up to {power}, which is more than its amplifier gives.")
        notes.append(text.format(power=values.amount(max(beyond_w), "W", 1)))
    return notes


def programme_notes(scenario: Scenario, service: Service) -> list[str]:
    traffic = scenario.traffic
    if carried_programmes(traffic, service.bit_rate_mbps) == (traffic.hd_programmes, traffic.sd_programmes):
        return []
    text = _("Programmes faster than the {rate} carrier of {service} cannot be sent, and are left out.")
    return [text.format(rate=mbps(service.bit_rate_mbps), service=_(service.title))]


def access_verdict(table: pd.DataFrame) -> str:
    if table.empty:
        return _("No VSAT has traffic to send.")
    fdma, tdma, mixed = map(mhz, table.set_index("access_scheme").loc[["FDMA", "TDMA", "MF-TDMA"], "leased_mhz"])
    text = _("To send, the VSATs need {fdma} in FDMA, {tdma} in TDMA, or {mixed} in their mix.")
    return text.format(fdma=fdma, tdma=tdma, mixed=mixed)


def topology_verdict(table: pd.DataFrame, first: str, second: str) -> str:
    star_ms, mesh_ms = table["one_way_ms"]
    if math.isnan(mesh_ms):
        return _("The satellite is below the horizon at one end.")
    words = {"first": first, "second": second, "mesh": values.amount(mesh_ms, "ms", 0)}
    if math.isnan(star_ms):
        return _("From {first} to {second} takes {mesh} in a mesh. The hub cannot see the satellite.").format(**words)
    text = _("From {first} to {second} takes {mesh} in a mesh, and {star} through the hub.")
    return text.format(star=values.amount(star_ms, "ms", 0), **words)


def speech_limit() -> str:
    return _("Limit for speech, {delay}").format(delay=values.amount(SPEECH_LIMIT_MS, "ms"))


def regions_verdict(table: pd.DataFrame) -> str:
    gathering = table[table["region_minihubs"] != ""]
    if gathering.empty:
        return _("No region has a minihub.")
    trunk_mbps = gathering[["trunk_down_mbps", "trunk_up_mbps"]].sum().sum()
    direct_mbps = table[["direct_down_mbps", "direct_up_mbps"]].sum().sum()
    text = _("In the busy hour, {trunk} goes through the minihubs and {direct} straight to and from the VSATs.")
    return text.format(trunk=mbps(trunk_mbps), direct=mbps(direct_mbps))


def _whole_share(share_pct: float) -> str:
    return values.amount(share_pct, "%", 0) if 1 <= share_pct <= 99 else values.share(share_pct)


def usage_verdict(usage: Usage) -> str:
    """How much of the satellite is used, for a reader who is no engineer."""
    total = len(usage.transponders)
    if usage.used.empty:
        return _("No transponder is in use.")
    text = ngettext(
        "The network takes {share} of the satellite, on {count} of its {total} transponder.",
        "The network takes {share} of the satellite, on {count} of its {total} transponders.",
        total,
    )
    if usage.has_spots:
        text = _("The network takes {share} of the satellite, on {count} of {total} modelled channels.")
    sentence = text.format(share=_whole_share(usage.taken_pct), count=number(len(usage.used)), total=number(total))
    if usage.faults.empty:
        return sentence
    overloaded = usage.faults[usage.faults["plan_status"] == "overloaded"]
    if overloaded.empty:
        text = _("The frequency plan needs mending on {names}.")
    else:
        text = ngettext("{names} is overloaded.", "{names} are overloaded.", len(overloaded))
    faults = usage.faults if overloaded.empty else overloaded
    return (
        sentence
        + " "
        + text.format(names=listing(list(map(copy_name, faults["plan_transponder"], faults["plan_spot"])), 3))
    )


def band_sentences(usage: Usage) -> list[str]:
    text = (
        _("{band}: {share} taken, with {free} of {total} channels free.")
        if usage.has_spots
        else _("{band}: {share} taken, with {free} of {total} transponders free.")
    )
    return [
        text.format(
            band=band,
            share=_whole_share(part.taken_pct),
            free=number(len(part.transponders) - len(part.used)),
            total=number(len(part.transponders)),
        )
        for band, part in usage.by_band.items()
    ]


def channel_explanation() -> str:
    return _("The model counts a channel for each transponder in each spot, so channels outnumber transponders.")


def usage_explanation(usage: Usage) -> str:
    text = _("A transponder is full when either its bandwidth or its power runs out, so the greater share counts.")
    return f"{text} {channel_explanation()}" if usage.has_spots else text


def fault_sentences(usage: Usage, most: int = 6) -> list[str]:
    """The worst overloads, overlaps and overhangs, each with its size."""
    sentences = []
    for row in (
        usage.faults.sort_values("excess_mhz", ascending=False).head(most).itertuples() if usage.faults.size else ()
    ):
        if row.plan_status == "off_edge":
            text = _("On {name}, carriers reach {excess} past the upper edge.")
        elif row.plan_status == "overlapping":
            text = _("On {name}, {overlap} is claimed twice.")
        elif max(row.bandwidth_use_pct, row.power_use_pct) <= 100:
            text = _("{name} is run for one carrier, but needs {count}. Give it a shared operating point.")
        else:
            text = _("{name} is over by {excess}: it needs {bandwidth} of its bandwidth and {power} of its power.")
        sentences.append(
            text.format(
                name=copy_name(row.plan_transponder, row.plan_spot),
                excess=mhz(row.excess_mhz),
                overlap=mhz(row.overlap_mhz),
                count=number(row.carriers_needed),
                bandwidth=values.amount(row.bandwidth_use_pct, "%", 0),
                power=values.amount(row.power_use_pct, "%", 0),
            )
        )
    return sentences


def balance_verdict(table: pd.DataFrame, service: Service, name: str) -> str:
    if table.empty:
        text = _("No MODCOD meets {target} at {name}, at any power that the sender has.")
        return text.format(target=values.target(service.target_pct), name=name)
    best = balanced(table)
    if best.name == table.index[-1] and best["power_use_pct"] < 0.8 * best["bandwidth_use_pct"]:
        text = _(
            "At {name}, the fastest carrier, {modcod}, takes {bandwidth} of the bandwidth but {power} of the power."
        )
    else:
        text = _("At {name}, the balanced carrier is {modcod}: {bandwidth} of the bandwidth and {power} of the power.")
    bandwidth, power = (
        values.amount(pct, "%", 2 if pct < 10 else 0) for pct in best[["bandwidth_use_pct", "power_use_pct"]]
    )
    return text.format(name=name, modcod=best["acm_modcod"], bandwidth=bandwidth, power=power)
