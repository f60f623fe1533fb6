"""Kinds of site, and the profile that tells what each needs."""

from typing import Any

import pandas as pd

from linkcore.io.sites.kinds import named_profile
from linkcore.scenario.editing import new_id
from linkcore.scenario.programme import Noun, Programme
from linkcore.studies.programme.prices import bundled_defaults

NEEDS = ["down_mbps", "up_mbps", "contention", "mains"]
UNKNOWN_PROFILE = "post"


def known_profiles(programme: Programme, sites: pd.DataFrame) -> dict[str, str]:
    """For each kind among some candidates: the user's choice, or else the suggestion, or else empty."""
    chosen = {own.name: own.profile for own in programme.kinds.values()}
    suggested = sites.groupby("kind", sort=False)["suggested_profile"].max()
    return {
        str(kind): chosen.get(str(kind)) or profile or named_profile(str(kind)) for kind, profile in suggested.items()
    }


def mapping(programme: Programme, kind: str, profile: str | None) -> dict[str, Any]:
    """The edit that gives a kind a profile. None goes back to the one that is suggested."""
    key = next((key for key, own in programme.kinds.items() if own.name == kind), new_id(kind, programme.kinds))
    return {f"programme.kinds.{key}": profile and {"name": kind, "profile": profile}}


def profile_table(programme: Programme) -> pd.DataFrame:
    """A row a profile, indexed by its id, with `title`, `source` and the `NEEDS`."""
    own = {key: profile.model_dump(exclude_none=True) for key, profile in programme.profiles.items()}
    rows = {key: usual | own.get(key, {}) for key, usual in bundled_defaults()["profiles"].items()}
    return pd.DataFrame.from_dict(rows, "index")


def with_needs(programme: Programme, sites: pd.DataFrame) -> pd.DataFrame:
    """Candidates with their `profile`, and its needs wherever the list gives none of their own."""
    profiles = sites["kind"].map(known_profiles(programme, sites)).replace("", UNKNOWN_PROFILE)
    profile_of_site, in_use = pd.factorize(profiles)
    usual = profile_table(programme).loc[in_use, NEEDS].iloc[profile_of_site].set_axis(sites.index)
    return sites.assign(
        profile=profiles,
        down_mbps=sites["down_mbps"].fillna(usual["down_mbps"]),
        up_mbps=usual["up_mbps"],
        contention=usual["contention"],
        mains=sites["mains"].fillna(usual["mains"].astype(float)).astype(bool),
        mains_assumed=sites["mains"].isna(),
        priority=sites["priority"].fillna(1.0),
    )


def noun_for(programme: Programme, sites: pd.DataFrame) -> Noun:
    """What to call the sites: clinics or schools, if nine in ten of them are."""
    profiles = sites["kind"].map(known_profiles(programme, sites))
    shares: dict[Noun, float] = {
        "clinics": profiles.isin(["post", "centre", "hospital"]).mean(),
        "schools": (profiles == "school").mean(),
    }
    return programme.called or next((noun for noun, share in shares.items() if share >= 0.9), "sites")
