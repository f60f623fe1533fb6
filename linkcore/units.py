"""Names carry their unit as a suffix. This reads it back."""

_SUFFIXES = {
    "_db_per_100km": "dB/100 km",
    "_dbw_m2": "dBW/m²",
    "_dbw_hz": "dBW/Hz",
    "_mm_h": "mm/h",
    "_usd_mhz": "US$/MHz",
    "_beamwidths": "× beamwidth",
    "_dbhz": "dBHz",
    "_dbw": "dBW",
    "_dbk": "dB/K",
    "_dbi": "dBi",
    "_db": "dB",
    "_deg": "°",
    "_ghz": "GHz",
    "_mhz": "MHz",
    "_mbd": "MBd",
    "_mbps": "Mbit/s",
    "_km2": "km²",
    "_km": "km",
    "_pct": "%",
    "_ms": "ms",
    "_hours": "h",
    "_s": "s",
    "_m": "m",
    "_w": "W",
    "_k": "K",
}


def unit_of(name: str) -> str:
    """`dish_m` gives `m`; a name with no unit gives an empty string."""
    return next((unit for suffix, unit in _SUFFIXES.items() if name.endswith(suffix)), "")


def with_unit(text: str, unit: str) -> str:
    """A number and its unit, which do not part at the end of a line."""
    return text + unit if unit in ("", "°") else f"{text}\u00a0{unit}"


def labelled(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label
