"""A scenario file holds the whole scenario, and a faulty one is explained."""

import contextlib
import tomllib
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from linkcore import ScenarioError, evaluate, load_scenario
from linkcore.resources import bundled_names
from linkcore.scenario.editing import duplicating, edited, removing
from linkcore.scenario.fields import leaves, part_type, spec_at, value_at
from linkcore.scenario.origins import origin
from linkcore.scenario.reading import parse_scenario
from linkcore.scenario.writing import fingerprint, to_toml

ANGOSAT = load_scenario()
TEXT = to_toml(ANGOSAT)
FORMAT_1 = Path(__file__).with_name("format-1.toml")
names = st.text(st.characters(exclude_categories=["Cc", "Cs", "Cn"]), min_size=1, max_size=20).filter(str.strip)


@st.composite
def scenarios(draw):
    scenario = load_scenario(draw(st.sampled_from(bundled_names())))
    paths = [path for path, value in leaves(scenario) if isinstance(value, float | bool)]
    for path in draw(st.lists(st.sampled_from(paths), max_size=8)):
        spec = spec_at(path)
        with contextlib.suppress(ScenarioError):  # such as a carrier that no longer fits
            scenario = edited(
                scenario, {path: draw(st.booleans() if spec.kind is bool else st.floats(spec.low, spec.high))}
            )
    x, y = draw(st.floats(-170, 170)), draw(st.floats(-80, 80))
    site = {"name": draw(names), "lat_deg": y, "lon_deg": x, "rain_zone": draw(st.sampled_from([None, "K"]))}
    site["equipment"] = {next(iter(scenario.terminals)): {"dish_m": draw(st.none() | st.floats(0.2, 20))}}
    wkt = f"POLYGON (({x} {y}, {x + 1} {y}, {x} {y + 1}, {x} {y}))"
    zone = {
        "beam": next(iter(scenario.beams)),
        "area": draw(names),
        "gt_dbk": draw(st.floats(-40, 40)),
        "outline_wkt": wkt,
    }
    return edited(
        scenario,
        {
            "name": draw(names),
            "sites.mine": site,
            "zones.mine": zone,
            "territory.provinces.mine": {"name": draw(names), "outline_wkt": wkt},
        },
    )


@settings(max_examples=30)
@given(scenarios())
def test_any_scenario_round_trips_exactly(scenario):
    text = to_toml(scenario)
    again = parse_scenario(text.encode())
    assert again == scenario
    assert (to_toml(again), fingerprint(again)) == (text, fingerprint(scenario))


def saved_texts(version):
    """Never edit these files. A territory is either a `country` or `bundled`, so each is read both ways."""
    text = FORMAT_1.with_name(f"format-{version}.toml").read_text(encoding="utf-8")
    assert 'country = "AO"  # user' in text
    return text, text.replace('country = "AO"  # user', 'bundled = "angola"', 1)


@pytest.mark.parametrize("territory", [0, 1], ids=["country", "bundled"])
@pytest.mark.parametrize("version", [2, 3])
def test_a_file_of_each_later_format_opens_whole_and_is_saved_whole(version, territory):
    text = saved_texts(version)[territory]
    scenario, written = parse_scenario(text.encode()), dict(leaves(tomllib.loads(text)))
    assert len(written) > 700
    assert (written.pop("format_version"), scenario.format_version) == (version, 3)
    for path, value in written.items():
        assert value_at(scenario, path) == (tuple(value) if isinstance(value, list) else value), path
    assert parse_scenario(to_toml(scenario).encode()) == scenario


def unset_keys(part, tables, path=""):
    """The keys of a part of the scenario that none of these tables sets."""
    for name in part.model_fields:
        values = [table[name] for table in tables if name in table]
        if not values:
            yield path + name
        elif inner := part_type(path + name):
            yield from unset_keys(inner, values, f"{path}{name}.")
        elif isinstance(values[0], dict) and (inner := part_type(f"{path}{name}.any")):
            yield from unset_keys(inner, [entry for table in values for entry in table.values()], f"{path}{name}.any.")


def test_the_newest_formats_file_sets_every_key():
    """A new key needs a new format version, with a file of its own."""
    tables = [tomllib.loads(text) for text in saved_texts(ANGOSAT.format_version)]
    assert list(unset_keys(type(ANGOSAT), tables)) == []
    del tables[0]["hops"]["one"]["design"]["mast_a_m"]
    assert list(unset_keys(type(ANGOSAT), tables[:1])) == ["territory.bundled", "hops.any.design.mast_a_m"]


def test_a_format_1_file_opens_whole():
    """Never edit this file: it sets every key, and stands for every scenario that users have saved in format 1."""
    scenario, written = load_scenario(FORMAT_1), dict(leaves(tomllib.loads(FORMAT_1.read_text(encoding="utf-8"))))
    assert len(written) > 500
    assert (written.pop("format_version"), scenario.format_version) == (1, 3)
    for path, value in written.items():
        assert value_at(scenario, path) == (tuple(value) if isinstance(value, list) else value), path
    assert evaluate(scenario, "vsat-forward", -12, 17).coverage == "inside"


@pytest.mark.parametrize(
    "encoded",
    [TEXT.encode("utf-8-sig"), TEXT.encode("utf-16"), TEXT.replace("\n", "\r\n").encode()],
    ids=["bom", "utf-16", "crlf"],
)
def test_files_as_windows_saves_them(encoded):
    assert parse_scenario(encoded) == ANGOSAT


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("dish_m = 1.2", "dish_size_m = 1.2", "terminals.vsat: Unknown key “dish_size_m”. Did you mean “dish_m”"),
        ("[satellite]", "[satelite]", "Did you mean “satellite”"),
        ("format_version = 3", "format_version = 4", "format 4, from a newer linkcore"),
        ("format_version = 3", "", "must start with a line such as format_version = 3"),
        ("dish_m = 1.2", "dish_m = 120", "terminals.vsat.dish_m: 120 is out of range: it must be from 0.2 to 20"),
        ("dish_m = 1.2", 'dish_m = "1,2"', "should be a number, with a decimal point"),
        ("dish_m = 1.2", "dish_m = 1,2", r"not valid TOML.*line \d+"),
        ("dish_m = 1.2", "dish_m = nan", "should be a finite number"),
        ("dish_m = 1.2", "", "terminals.vsat.dish_m: This value is required"),
        ('role = "hub"', 'role = "Hub"', "Did you mean “hub”"),
        ('transponder = "S2A"', 'transponder = "S2a"', "Did you mean “S2A”"),
        ('transponder = "S2A"', 'transponder = "S1A"', "S1A carries several services"),
        ("symbol_rate_mbd = 60.0", "symbol_rate_mbd = 61.0", "occupies 73.2 MHz, but transponder S1A has only 72"),
        ("power_w = 4.0", "", "sends from “VSAT”, which has no amplifier"),
        ('"DVB-S2 8PSK 2/3"', '"8PSK 2/3"', "Did you mean “DVB-S2 8PSK 2/3”"),
        ('bundled = "angola"', 'bundled = "../../etc"', "cannot be an id"),
        ("((12.61 -6.2, 13.08 -7.9", "((12.61 -6.2, 33.08 -7.9", "not a valid polygon"),
    ],
)
def test_a_fault_is_named(old, new, message):
    assert old in TEXT
    with pytest.raises(ScenarioError, match=message):
        parse_scenario(TEXT.replace(old, new, 1).encode())


def test_a_legacy_code_page_is_refused_not_garbled():
    with pytest.raises(ScenarioError, match="not UTF-8"):
        parse_scenario(TEXT.encode("cp1252"))


@given(st.integers(0, len(TEXT)), st.integers(0, 40), st.binary(max_size=12))
def test_a_damaged_file_gives_a_scenario_or_a_message(start, length, junk):
    data = TEXT.encode()
    try:
        assert parse_scenario(data[:start] + junk + data[start + length :]).format_version == 3
    except ScenarioError as error:
        assert len(str(error)) > 10


def test_a_value_is_the_users_only_while_it_differs():
    changed = edited(ANGOSAT, {"satellite.lon_deg": 23})
    assert (origin(changed, "satellite.lon_deg"), ANGOSAT.satellite.lon_deg) == ("user", 14.5)
    assert fingerprint(changed) != fingerprint(ANGOSAT)
    assert origin(edited(changed, {"satellite.lon_deg": 14.5}), "satellite.lon_deg") == "study"
    path = "sites.uige.equipment.vsat.dish_m"
    assert edited(edited(ANGOSAT, {path: 1.8}), {path: None}) == ANGOSAT


def test_entries_are_copied_and_deleted_without_loose_ends():
    with pytest.raises(ScenarioError, match="used by c-trunk, c-trunk-return"):
        removing(ANGOSAT, "sites", "luanda")
    copy_id, changes = duplicating(ANGOSAT, "terminals", "vsat")
    used = edited(
        ANGOSAT, changes | {"sites.uige.equipment.vsat.terminal": copy_id, f"sites.dundo.equipment.{copy_id}.dish_m": 2}
    )
    assert edited(used, removing(used, "terminals", copy_id)) == ANGOSAT
    copy_id, changes = duplicating(ANGOSAT, "services", "vsat-forward")
    assert edited(ANGOSAT, changes).services[copy_id].transponder == "S2A"  # its own carries one carrier alone
    with pytest.raises(ScenarioError, match="used by internet"):
        removing(ANGOSAT, "services", "vsat-return")
    offline = edited(ANGOSAT, removing(ANGOSAT, "connections", "internet"))
    assert (offline.default_connection, offline.sites["uige"].connections) == (None, ("telephony", "television"))
    assert edited(offline, removing(offline, "services", "vsat-return")).default_service is None


def test_the_order_of_sites_is_part_of_a_scenario():
    """Caches key on the scenario, and hold arrays in the order of its sites."""
    turned = edited(ANGOSAT, {"sites": dict(reversed(ANGOSAT.sites.items()))})
    assert turned != ANGOSAT
    assert len({turned: 1, ANGOSAT: 2}) == 2
    assert parse_scenario(to_toml(turned).encode()) == turned


def test_a_saved_hop_keeps_its_assumed_radio_marked_as_assumed():
    scenario = edited(load_scenario(FORMAT_1), {"hops.one.design.f_ghz": 11.0})
    marks = [origin(scenario, f"hops.one.{key}") for key in ("design.dish_m", "design.f_ghz", "lat_a_deg")]
    assert marks == ["assumed", "user", "user"]
