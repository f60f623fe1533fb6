"""Sentences on demand, the lease and the use of the satellite."""

import math
from collections.abc import Iterable

import pandas as pd

from linkcore.i18n import _, listing, ngettext, number
from linkcore.network.room.broadcast import broadcast_ids, carried_programmes
from linkcore.network.room.plan import CapacityPlan
from linkcore.network.stations import site_labels
from linkcore.network.verdict import amplifier_too_weak
from linkcore.present import values
from linkcore.present.values import dollars, mbps, mhz
from linkcore.present.verdicts import booked_share
from linkcore.scenario.model import Scenario
from linkcore.scenario.services import Service
from linkcore.studies.capacity.balance import balanced
from linkcore.studies.capacity.topology import SPEECH_LIMIT_MS
from linkcore.studies.capacity.usage import Usage


def copy_name(transponder_id: str, spot: str) -> str:
    return _("{transponder} in spot {spot}").format(transponder=transponder_id, spot=spot) if spot else transponder_id


def _site_names(plan: CapacityPlan, site_ids: Iterable[str]) -> list[str]:
    labels = site_labels(plan.scenario)
    return [labels[key] for key in site_ids]


def uncarried_sentences(plan: CapacityPlan) -> list[str]:
    """Demand that takes no room at all, because nothing can carry it."""
    stranded, scenario = plan.loading.stranded, plan.scenario
    text = ngettext(
        "{count} site has demand that no service can carry, even in clear sky: {names}.",
        "{count} sites have demand that no service can carry, even in clear sky: {names}.",
        len(stranded),
    )
    said = [text.format(count=number(len(stranded)), names=listing(_site_names(plan, stranded.index), 3))]
    taken = (key for key in broadcast_ids(scenario) if plan.roster.takers(key).any())
    return said * bool(len(stranded)) + [
        note for key in taken for note in programme_notes(scenario, scenario.services[key])
    ]


def misplaced_sentence(plan: CapacityPlan) -> str:
    """Empty unless carriers lack room only because of where they lie."""
    names = list(dict.fromkeys(key for key, _spot in plan.misplaced))
    return _("The frequency plan needs mending on {names}.").format(names=listing(names, 3)) if names else ""


def capacity_verdict(plan: CapacityPlan) -> str:
    """Whether the demand fits, and if not, by how much."""
    table = plan.table
    if not plan.fits:
        short = table[table["unmet_mbps"] > 0]
        text = _("{unmet} of the demand does not fit, in {services}. Carrying it takes {more}.")
        if not plan.transponders_short:
            text = _("{unmet} of the demand does not fit, in {services}.")
        more = (
            ngettext("{count} more channel", "{count} more channels", plan.transponders_short)
            if plan.overbooked_spots
            else ngettext("{count} more transponder", "{count} more transponders", plan.transponders_short)
        )
        services = listing([_(title) for title in short["plan_service"]], 3)
        unmet = mbps(max(short["unmet_mbps"].sum(), 0.01))
        said = text.format(unmet=unmet, services=services, more=more.format(count=number(plan.transponders_short)))
        return f"{said} {misplaced_sentence(plan)}".strip()
    if uncarried := uncarried_sentences(plan):
        return uncarried[0]
    if not plan.needs:
        return _("There is no demand to carry.")
    count = len(plan.by_copy)
    text = ngettext(
        "The demand fits. It takes {leased} of {count} transponder.",
        "The demand fits. It takes {leased} across {count} transponders.",
        count,
    )
    if any(spot for _key, spot in plan.by_copy):
        text = _("The demand fits in every spot. It takes {leased} in all.")
    return text.format(leased=mhz(table["leased_mhz"].sum()), count=number(count))


def vsat_room_sentence(plan: CapacityPlan) -> str:
    if plan.more_vsats is None:
        return ""
    if not plan.fits:
        return _("No more VSATs fit while some of the demand has no room.")
    return ngettext(
        "{count} more VSAT like the present ones would fit, counting only its data.",
        "{count} more VSATs like the present ones would fit, counting only their data.",
        plan.more_vsats,
    ).format(count=number(plan.more_vsats))


def demand_sentence(scenario: Scenario) -> str:
    """The assumption on which the room rests."""
    demand = scenario.traffic.vsat
    text = _("A site is assumed to need {peak}, and {busy} on average in the busy hour, unless it has its own figure.")
    return text.format(peak=mbps(demand.down_mbps), busy=mbps(demand.down_mbps / demand.contention))


def lease_sentence(plan: CapacityPlan) -> str:
    """Empty until a price is given."""
    if (price := plan.scenario.traffic.price_usd_mhz) is None:
        return ""
    leased_mhz = plan.table["leased_mhz"].sum()
    text = _("Leasing {leased} at {price} a MHz costs {cost} a year.")
    return text.format(leased=mhz(leased_mhz), price=dollars(price), cost=dollars(leased_mhz * price))


def _passed_over_sentences(plan: CapacityPlan) -> list[str]:
    text = _(
        "{service} cannot use {further}, because its link budget is worked out on {first} and would not "
        "hold there. The two differ in bandwidth, gain step, operating point or interference from "
        "neighbours."
    )
    return [
        text.format(service=_(service.title), further=listing(unused), first=service.transponder)
        for key, service in plan.scenario.services.items()
        if (unused := [other for other in service.further_transponders if other not in plan.supply.usable[key]])
    ]


def _weak_amplifier_sentences(plan: CapacityPlan) -> list[str]:
    """The power that the sites which cannot send their peak rate would need."""
    text = _("{connection}: the amplifier is too weak at {names}. The peak rate needs up to {power}.")
    said = []
    for key, connection in plan.scenario.connections.items():
        needed_w, rated_w = plan.peak_power_w(key)
        if (weak := amplifier_too_weak(needed_w, rated_w) & plan.roster.takes[key]).any():
            names = listing(_site_names(plan, plan.roster.demand.index[weak]), 3)
            power = values.amount(needed_w[weak].max(), "W", 1)
            said.append(text.format(connection=_(connection.title), names=names, power=power))
    return said


def capacity_notes(plan: CapacityPlan) -> list[str]:
    """What must be known beside the capacity table."""
    services, verdict = plan.scenario.services, capacity_verdict(plan)
    notes = [note for note in uncarried_sentences(plan) if note != verdict] + _passed_over_sentences(plan)
    if slow := dict.fromkeys(_(services[need.service_id].title) for need in plan.needs if need.misses_peak):
        text = _(
            "These services have enough carriers for the busy hour's average traffic, but are too slow for one "
            "site's peak rate: {services}."
        )
        notes.append(text.format(services=listing(list(slow))))
    if (weak := plan.off_target).any():
        text = _("Capacity is counted for these sites, though they miss their availability target: {names}.")
        notes.append(text.format(names=listing(_site_names(plan, plan.roster.demand.index[weak]))))
    return notes + _weak_amplifier_sentences(plan)


def programme_notes(scenario: Scenario, service: Service) -> list[str]:
    traffic = scenario.traffic
    if carried_programmes(traffic, service.bit_rate_mbps) == (traffic.hd_programmes, traffic.sd_programmes):
        return []
    text = _("{service} has a carrier of {rate}. Programmes that need more than that cannot be sent, and are left out.")
    return [text.format(rate=mbps(service.bit_rate_mbps), service=_(service.title))]


def access_verdict(table: pd.DataFrame) -> str:
    if table.empty:
        return _("No VSAT has traffic to send.")
    fdma, tdma, mixed = map(mhz, table.set_index("access_scheme").loc[["FDMA", "TDMA", "MF-TDMA"], "leased_mhz"])
    text = _("To send their traffic, the VSATs need {fdma} with FDMA, {tdma} with TDMA, or {mixed} with MF-TDMA.")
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


def whole_share(share_pct: float) -> str:
    """A share of some room, which may pass 100 %."""
    return booked_share(share_pct) if 1 <= share_pct <= 99 or share_pct > 100 else values.share(share_pct)


def _overload_sentence(usage: Usage) -> str:
    """It leads with the figure that the other pages give, where the fullest transponder's differs."""
    name = copy_name(*usage.fullest[["plan_transponder", "plan_spot"]])
    share = whole_share(usage.fullest["use_pct"])
    title = max(usage.overbooked_pct, key=usage.overbooked_pct.__getitem__, default=None)
    if title is None or (room := booked_share(usage.overbooked_pct[title])) == share:
        return _("The demand does not fit: {name} is booked to {share}.").format(name=name, share=share)
    text = _(
        "The demand does not fit: {subject} needs {room} of its room. In whole carriers, {name} is booked to {share}."
    )
    return text.format(subject=_(title), room=room, name=name, share=share)


def usage_verdict(usage: Usage) -> str:
    """How much of the satellite the demand needs. An overload comes first, since free room elsewhere is no help."""
    if usage.used.empty:
        return _("No transponder is in use.")
    total = len(usage.transponders)
    words = {"count": number(usage.transponders_needed), "total": number(total)}
    if (usage.faults["plan_status"] == "overloaded").any():
        said = _overload_sentence(usage)
        needed = (
            _("In all, the demand needs {count} modelled channels, and the territory has {total}.")
            if usage.spots
            else _("In all, the demand needs {count} transponders, and the satellite has {total}.")
        )
        idle = (
            _("The idle transponders are not set up for this demand.")
            if len(usage.used) < total and not usage.spots
            else ""
        )
        return f"{said} {needed.format(**words)} {idle}".strip()
    if usage.misplaced:
        text = _("The demand does not fit: on {names}, carriers overlap or reach past the edge.")
        return text.format(names=listing([copy_name(*copy) for copy in usage.misplaced], 3))
    text = ngettext(
        "The network takes {share} of the satellite, on {count} of its {total} transponder.",
        "The network takes {share} of the satellite, on {count} of its {total} transponders.",
        total,
    )
    if usage.spots:
        text = _(
            "The network takes {share} of the capacity over the territory, on {count} of {total} modelled channels."
        )
    said = text.format(share=whole_share(usage.taken_pct), **words)
    if usage.faults.empty:
        return said
    names = list(map(copy_name, usage.faults["plan_transponder"], usage.faults["plan_spot"]))
    return said + " " + _("The frequency plan needs mending on {names}.").format(names=listing(names, 3))


def band_sentences(usage: Usage) -> list[str]:
    text = (
        _("{band}: {share} needed, with {free} of {total} channels free.")
        if usage.spots
        else _("{band}: {share} needed, with {free} of {total} transponders free.")
    )
    return [
        text.format(
            band=band,
            share=whole_share(part.taken_pct),
            free=number(len(part.transponders) - len(part.used)),
            total=number(len(part.transponders)),
        )
        for band, part in usage.by_band.items()
    ]


def channel_explanation() -> str:
    return _(
        "Each spot that serves the territory has its own copy of a transponder. Each such copy counts as one channel."
    )


def usage_explanation(usage: Usage) -> str:
    text = _("A transponder is full when either its bandwidth or its power runs out, so the greater share counts.")
    return f"{text} {channel_explanation()}" if usage.spots else text


def fault_sentences(usage: Usage, most: int = 6) -> list[str]:
    """The worst overloads, overlaps and overhangs, each with its size."""
    sentences = []
    for row in (
        usage.faults.sort_values("excess_mhz", ascending=False).head(most).itertuples() if usage.faults.size else ()
    ):
        if row.plan_status == "off_edge":
            text = _("On {name}, carriers reach {excess} past the upper edge.")
        elif row.plan_status == "overlapping":
            text = _("On {name}, two services or transponders try to use the same {overlap}.")
        elif max(row.bandwidth_use_pct, row.power_use_pct) <= 100:
            text = _(
                "{name} is set up for a single carrier, but must carry {count}. Give it an operating point that is "
                "shared by several carriers."
            )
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
