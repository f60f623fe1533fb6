"""The glossary of terms. Help tips, the dashboard's glossary and the manual's all take their words from here."""

import re
from dataclasses import dataclass
from functools import cache

from linkcore.i18n import N_, _


@dataclass(frozen=True)
class Term:
    """A piece of jargon. Any label that holds one of its `abbreviations` gets its meaning as a help tip."""

    name: str
    meaning: str
    abbreviations: tuple[str, ...] = ()


TERMS = {
    "acm": Term(
        N_("ACM (adaptive coding and modulation)"),
        N_("The modem slows down in rain and speeds up in clear sky, so that the link keeps working."),
        ("ACM",),
    ),
    "attenuation": Term(
        N_("Attenuation, or fade"),
        N_("The signal that is lost to rain, cloud and air on the way to or from the satellite."),
    ),
    "availability": Term(
        N_("Availability"),
        N_(
            "The share of an average year for which the weather lets a site keep its promised rate. At 99.7 %, it is "
            "slow or cut off for about 26 hours a year."
        ),
    ),
    "target": Term(
        N_("Availability target"),
        N_(
            "The share of an average year for which a link must keep its promised rate. A higher target needs a "
            "larger dish or amplifier."
        ),
    ),
    "azimuth": Term(N_("Azimuth"), N_("The direction in which a dish must face, measured clockwise from true north.")),
    "back_off": Term(
        N_("Back-off"),
        N_(
            "How far under its full power an amplifier is run, so that it does not distort the signal. At 3 dB it "
            "gives half of its full power."
        ),
    ),
    "backhaul": Term(
        N_("Backhaul, or microwave hop"),
        N_(
            "A radio link between two masts on the ground. It can take a village's traffic to a hub or minihub, in "
            "place of a VSAT."
        ),
    ),
    "band": Term(
        N_("Band (C, Ku, Ka)"),
        N_(
            "A range of frequencies. C band (about 4 to 6 GHz) loses little to rain but needs large dishes. Ku band "
            "(11 to 14 GHz) and Ka band (18 to 30 GHz) allow smaller dishes, but lose more to rain."
        ),
    ),
    "baseline": Term(N_("Baseline"), N_("The scenario that a plan is compared with: the “before” of a proposal.")),
    "beam": Term(N_("Beam"), N_("The signal of one of the satellite's antennas, which covers one area of the ground.")),
    "beamwidth": Term(
        N_("Beamwidth"),
        N_(
            "The angle across a beam, between the two directions in which it has half of its peak power. A larger "
            "dish has a narrower beam."
        ),
    ),
    "busy_hour": Term(N_("Busy hour"), N_("The hour of the day with the most traffic. The network is sized for it.")),
    "ci": Term(
        N_("C/I (carrier to interference)"),
        N_("How much stronger the wanted signal is than other signals on its frequency. Higher is better."),
        ("C/I",),
    ),
    "cim": Term(
        N_("C/IM (carrier to intermodulation)"),
        N_(
            "How much stronger the wanted signal is than the distortion that the transponder's amplifier adds. Higher "
            "is better."
        ),
        ("C/IM",),
    ),
    "cn": Term(
        N_("C/N (carrier to noise)"),
        N_("How much stronger the wanted signal is than the noise in its bandwidth. Higher is better."),
        ("C/N",),
    ),
    "cn0": Term(
        N_("C/N₀ (carrier to noise density)"),
        N_("How much stronger the wanted signal is than the noise in one hertz of bandwidth."),
        ("C/N₀",),
    ),
    "cni": Term(
        N_("C/(N+I) (carrier to noise and interference)"),
        N_(
            "How much stronger the wanted signal is than noise and interference together. The link works while this "
            "is above the modem's threshold."
        ),
        ("C/(N+I)",),
    ),
    "carrier": Term(
        N_("Carrier"),
        N_(
            "One radio signal that carries traffic through the satellite in one direction. Several sites can take "
            "turns on it."
        ),
    ),
    "connection": Term(
        N_("Connection"),
        N_(
            "What a site gets, such as Internet. It is made of services, usually one in each direction, and works "
            "only while all of them work."
        ),
    ),
    "contention": Term(
        N_("Contention"),
        N_(
            "A site's peak rate divided by its average rate in the busy hour. At 10, a site with a peak of 10 Mbit/s "
            "uses 1 Mbit/s on average."
        ),
    ),
    "db": Term(
        N_("dB (decibel)"),
        N_(
            "A scale for comparing powers: 3 dB more is about twice the power, and 10 dB more is ten times. dBW "
            "compares a power with one watt, and dBi compares a dish with an antenna that sends equally in all "
            "directions."
        ),
    ),
    "dvb": Term(
        N_("DVB (Digital Video Broadcasting)"),
        N_(
            "A family of standards for satellite modems. DVB-S2 is used for television and for large carriers, and "
            "DVB-RCS2 for what VSATs send."
        ),
        ("DVB",),
    ),
    "ebn0": Term(
        N_("Eb/N₀ (energy per bit to noise density)"),
        N_("The strength of the signal against the noise, counted for each bit of information."),
        ("Eb/N₀", "Eb/N0"),
    ),
    "eirp": Term(
        N_("EIRP (equivalent isotropically radiated power)"),
        N_("How strongly a dish or a satellite sends. It combines the amplifier's power with the antenna's gain."),
        ("EIRP",),
    ),
    "elevation": Term(
        N_("Elevation"), N_("The angle of the satellite above the horizon. At 90° it is straight overhead.")
    ),
    "esn0": Term(
        N_("Es/N₀ (energy per symbol to noise density)"),
        N_("The strength of the signal against the noise, counted for each symbol. In linkcore it equals the C/N."),
        ("Es/N₀",),
    ),
    "fdma": Term(
        N_("FDMA (frequency-division multiple access)"),
        N_("Each site sends on a carrier of its own, which stays reserved even while the site is silent."),
        ("FDMA",),
    ),
    "fixed_site": Term(N_("Fixed site"), N_("The site at one end of all of a service's links. It is usually the hub.")),
    "footprint": Term(
        N_("Footprint"), N_("A map of how strong a beam is on the ground, usually drawn as contours of EIRP or G/T.")
    ),
    "direction": Term(
        N_("Forward and return"),
        N_(
            "Forward is the direction from the hub, or other fixed site, to the remote sites. Return is the direction "
            "back."
        ),
    ),
    "gt": Term(
        N_("G/T (gain over noise temperature)"),
        N_(
            "How well a dish or a satellite receives a weak signal. It compares the antenna's gain with the "
            "receiver's noise. Higher is better."
        ),
        ("G/T",),
    ),
    "gain_step": Term(
        N_("Gain step"),
        N_("A setting that makes a transponder less sensitive. Each dB more needs an uplink that is 1 dB stronger."),
    ),
    "hub": Term(
        N_("Hub"),
        N_(
            "The network's main station. It has large dishes, and links the other sites to the Internet and to one "
            "another."
        ),
    ),
    "itu": Term(
        N_("ITU (International Telecommunication Union)"),
        N_(
            "The United Nations agency that sets the rules for radio. Its radio sector, ITU-R, publishes the climate "
            "maps and rain models that linkcore uses."
        ),
    ),
    "lease": Term(
        N_("Lease"),
        N_(
            "The satellite capacity that must be rented, in MHz. It is the bandwidth that the carriers occupy, or the "
            "bandwidth that matches their share of the transponder's power if that is more."
        ),
    ),
    "budget": Term(
        N_("Link budget"),
        N_(
            "The sum of a link's gains and losses, from the sender's amplifier to the receiver's modem. It has "
            "nothing to do with money."
        ),
    ),
    "lnb": Term(
        N_("LNB (low-noise block converter)"),
        N_("The receiver's first amplifier, which is mounted on the dish."),
        ("LNB",),
    ),
    "margin": Term(
        N_("Margin"),
        N_(
            "How much weaker the signal could be while still meeting the availability target. At 0 dB or more the "
            "target is met, and under 0 dB it is missed."
        ),
    ),
    "mf_tdma": Term(
        N_("MF-TDMA (multi-frequency TDMA)"),
        N_("The sites take turns on several narrow carriers, so that each needs only a small amplifier."),
        ("MF-TDMA",),
    ),
    "minihub": Term(
        N_("Minihub"),
        N_(
            "A regional station. It gathers the traffic of nearby places by land, and exchanges it with the hub by "
            "satellite."
        ),
    ),
    "modcod": Term(
        N_("MODCOD (modulation and coding)"),
        N_(
            "One of a modem's modes, such as QPSK 3/4. The letters tell how the bits are sent, and the fraction tells "
            "how many of them are information, not error correction. A faster mode needs a stronger signal."
        ),
        ("MODCOD",),
    ),
    "allowance": Term(
        N_("Modem allowance"),
        N_(
            "The extra signal that a real modem needs, beyond the ideal threshold in the DVB tables. It is not added "
            "for a Viterbi modem, whose table already includes it."
        ),
    ),
    "operating_point": Term(
        N_("Operating point"),
        N_(
            "How hard a transponder is driven. One that carries several carriers must be run further under its full "
            "power."
        ),
    ),
    "slot": Term(
        N_("Orbital slot"), N_("The longitude at which a satellite stays above the equator. East is positive.")
    ),
    "polarisation": Term(
        N_("Polarisation"),
        N_(
            "The orientation of a radio wave: horizontal (H), vertical (V), or turning left or right (LHCP, RHCP). "
            "Two opposite polarisations can share a frequency."
        ),
    ),
    "power_control": Term(
        N_("Power control"), N_("A station sends more power while it rains, to make up for the fade on its uplink.")
    ),
    "programme": Term(
        N_("Programme"), N_("A costed choice of which sites to connect, with what equipment, and in which year.")
    ),
    "promised_rate": Term(
        N_("Promised rate"),
        N_(
            "The bit rate that a service gives at its own MODCOD. In heavy rain an adaptive modem falls under it "
            "before the link is cut off."
        ),
    ),
    "rain_rate": Term(
        N_("Rain rate"),
        N_(
            "How hard it rains in the wettest 0.01 % of an average year. The rain is heavier than this for about 53 "
            "minutes a year."
        ),
    ),
    "roll_off": Term(
        N_("Roll-off"),
        N_("How much wider a carrier is than its symbol rate. At 0.2, a carrier of 10 MBd occupies 12 MHz."),
    ),
    "room": Term(
        N_("Room"),
        N_(
            "The bandwidth and power that the satellite has for a connection's traffic. A site with a good signal is "
            "still not connected if there is no room for it."
        ),
    ),
    "scenario": Term(
        N_("Scenario and plan"),
        N_(
            "A scenario describes a whole network: the satellite, the equipment, the sites and their demand. A plan "
            "is a scenario that you are working on, which your browser keeps under a name."
        ),
    ),
    "scintillation": Term(N_("Scintillation"), N_("Rapid flicker of the signal in turbulent air.")),
    "service": Term(
        N_("Service"),
        N_("One direction of a connection, such as from the hub to the VSATs. Each service has its own link budget."),
    ),
    "sfd": Term(
        N_("SFD (saturation flux density)"),
        N_("How strong a signal must be when it reaches the satellite to drive a transponder to its full power."),
        ("SFD",),
    ),
    "skew": Term(
        N_("Skew"),
        N_(
            "How far a dish's feed must be turned to match the satellite's polarisation. It is measured clockwise, as "
            "seen from behind the dish."
        ),
    ),
    "spot": Term(
        N_("Spot beam"),
        N_(
            "A narrow, strong beam over a small area. Spots that are far enough apart can use the same frequencies, "
            "which gives the satellite more room."
        ),
    ),
    "topology": Term(
        N_("Star and mesh"),
        N_(
            "In a star, all traffic goes through the hub, so a call between two remote sites crosses the satellite "
            "twice. In a mesh it crosses only once."
        ),
    ),
    "sun": Term(
        N_("Sun outage"),
        N_(
            "A few minutes without service on days near an equinox, when the sun passes behind the satellite and its "
            "noise drowns the signal."
        ),
    ),
    "symbol_rate": Term(
        N_("Symbol rate"),
        N_(
            "How many symbols a carrier sends each second, in millions (MBd). It sets the carrier's width, and the "
            "MODCOD sets how many bits each symbol carries."
        ),
    ),
    "tdma": Term(
        N_("TDMA (time-division multiple access)"), N_("The sites take turns to send on a shared carrier."), ("TDMA",)
    ),
    "terminal": Term(N_("Terminal"), N_("A station's equipment: its dish, amplifier and receiver.")),
    "threshold": Term(N_("Threshold"), N_("The lowest C/(N+I) at which a modem works in a given MODCOD.")),
    "transponder": Term(
        N_("Transponder"),
        N_(
            "One of the satellite's radio channels. It receives carriers, amplifies them and sends them back down. "
            "Its bandwidth and its power are both limited."
        ),
    ),
    "trunk": Term(N_("Trunk"), N_("The high-capacity satellite connection between a minihub and the hub.")),
    "legs": Term(
        N_("Uplink and downlink"),
        N_(
            "The two legs of a link. The uplink goes from the sending dish to the satellite, and the downlink from "
            "the satellite to the receiving dish."
        ),
    ),
    "verdict": Term(
        N_("Verdict"),
        N_(
            "Whether a site is connected, and if not, why. It is connected if the satellite covers it, it meets its "
            "availability target, there is room for its traffic, and its amplifier can send its peak rate within the "
            "off-axis limit. If it hangs on a microwave hop, the far end must be connected too."
        ),
    ),
    "vsat": Term(
        N_("VSAT (very small aperture terminal)"),
        N_("A station with a small dish, such as one at a clinic or a school."),
        ("VSAT",),
    ),
    "xpd": Term(
        N_("XPD (cross-polar discrimination)"),
        N_(
            "How much stronger the wanted signal is than what rain leaks into it from the opposite polarisation. "
            "Higher is better."
        ),
        ("XPD",),
    ),
    "zone": Term(N_("Zone"), N_("An area of the ground within which a beam has at least a stated strength.")),
}


def meaning(key: str) -> str:
    """A term's meaning, still in English, to be declared as the help of a field or a column."""
    return TERMS[key].meaning


@cache
def _abbreviated_in(label: str) -> list[Term]:
    """A whole abbreviation only, or its plural: C/IM does not hold C/I, nor MF-TDMA TDMA."""
    return [
        term
        for term in TERMS.values()
        if any(re.search(rf"(?<![\w/-]){re.escape(short)}s?(?![\w/])", label) for short in term.abbreviations)
    ]


def tip(label: str, explanation: str = "") -> str:
    """A help tip in the reader's language: the explanation, and then each abbreviation of the English label."""
    spelled_out = (f"{_(term.name)}: {_(term.meaning)}" for term in _abbreviated_in(label))
    return "\n\n".join(filter(None, [explanation, *spelled_out]))
