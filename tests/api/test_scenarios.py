"""No route from the library leads to a scenario that a file could not hold."""

import numpy as np
import pytest

import linkcore


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"terminals.vsat.dish_m": -1.2}, "terminals.vsat.dish_m: −1.2 is out of range"),
        ({"terminals.vsat.dish_m": np.nan}, "finite number"),
        ({"terminals.vsat.dsh_m": None}, "Did you mean “dish_m”"),
        ({"terminals.vsta.dish_m": 1.8}, r"no “vsta” in \[terminals\]. Did you mean “vsat”"),
        ({"sites.cabnda": None}, "Did you mean “cabinda”"),
        ({"programme.prices.modme.base": 5}, "Did you mean “modem”"),
        ({"programme.profiles.hospitl.down_mbps": 5}, "Did you mean “hospital”"),
        ({"terminals.vsat.dish_m.value": 1}, "is one value"),
        ({"terminals.vsat": None}, "not in .terminals."),
        ({1: 2}, "must be text"),
    ],
)
def test_a_bad_edit_is_refused_with_its_cause(angosat, changes, cause):
    with pytest.raises(linkcore.ScenarioError, match=cause):
        linkcore.edit(angosat, changes)


def test_numpy_values_are_taken_and_a_dictionary_changes_only_what_it_names(angosat):
    changes = {"terminals": {"vsat": {"dish_m": np.int64(2)}}, "catalogue.dishes_m": np.array([1, 2])}
    changed = linkcore.edit(angosat, changes | {"programme.prices.dish-2m.base": np.float32(900)})
    assert dict(changed.terminals["vsat"]) == dict(angosat.terminals["vsat"]) | {"dish_m": 2}
    assert (list(changed.terminals), changed.catalogue.dishes_m) == (list(angosat.terminals), (1, 2))


@pytest.mark.parametrize(
    "route",
    [
        lambda scenario, vsat: vsat.model_copy(update={"dish_m": -1.2}),
        lambda scenario, vsat: vsat.model_copy(update={"dish": 1.8}),
        lambda scenario, vsat: vsat.copy(update={"dish_m": -1.2}),
        lambda scenario, vsat: type(vsat).model_construct(**dict(vsat) | {"dish_m": -1.2}),
        lambda scenario, vsat: setattr(vsat, "dish_m", -1.2),
        lambda scenario, vsat: scenario.model_copy(update={"terminals.vsat.dish_m": -1.2}),
        lambda scenario, vsat: scenario.model_copy(update={"terminals": {"vsat": vsat}}),
        lambda scenario, vsat: scenario.model_construct(name="Half a scenario"),
    ],
)
def test_pydantics_short_cuts_are_validated_too(angosat, route):
    with pytest.raises(ValueError, match=r"dish|not in .terminals.|required"):
        route(angosat, angosat.terminals["vsat"])


def test_a_dish_changed_by_model_copy_does_not_keep_the_gain_of_the_old_one(angosat):
    quoted = linkcore.edit(
        angosat,
        {"terminals.vsat.rx_gain_dbi": 41.0, "terminals.vsat.efficiency_pct": None, "terminals.vsat.tx_gain_dbi": 43.0},
    )
    doubled = quoted.terminals["vsat"].model_copy(update={"dish_m": 2.4})
    assert doubled.rx_gain_dbi == pytest.approx(41 + 6.0206)
    copied = quoted.model_copy(update={"terminals": {**quoted.terminals, "vsat": doubled}})
    assert copied == linkcore.edit(quoted, {"terminals.vsat.dish_m": 2.4})
    with pytest.raises(TypeError):
        copied.terminals["vsat"] = None
