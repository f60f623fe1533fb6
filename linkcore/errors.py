class InputError(ValueError):
    """Bad input. The message names the cause and is shown to the user as it is.

    >>> linkcore.look_angles(95, 0, 14.5)
    Traceback (most recent call last):
    linkcore.errors.InputError: lat_deg ...
    """


class ScenarioError(InputError):
    """A scenario that cannot be read, or an edit that would make it invalid.

    >>> linkcore.edit(linkcore.load_scenario("angosat"), {"terminals.vsat.dish": 1.8})
    Traceback (most recent call last):
    linkcore.errors.ScenarioError: terminals.vsat.dish: Unknown key “dish”. Did you mean “dish_m”?
    """


class InputWarning(UserWarning):
    """Part of a list or a file was set aside, or looks wrong. The rest was used.

    To stop at such a list instead, make the warning an error:

    >>> sites = pandas.DataFrame({"name": ["Lobito", "Lost"], "lat_deg": [-12.36, None], "lon_deg": [13.54, None]})
    >>> with warnings.catch_warnings(action="error", category=linkcore.InputWarning):
    ...     linkcore.margins(linkcore.load_scenario("angosat"), "internet", sites)
    Traceback (most recent call last):
    linkcore.errors.InputWarning: 1 site read. 1 row set aside...
    """


class ModelRangeWarning(UserWarning):
    """A model was used outside the range for which it is stated.

    >>> with warnings.catch_warnings(action="error", category=linkcore.ModelRangeWarning):
    ...     linkcore.slant_path_attenuation(-8.87, 13.3, f_ghz=11, el_deg=3, p_pct=0.1, dish_m=1.2)
    Traceback (most recent call last):
    linkcore.errors.ModelRangeWarning: el_deg = 3 is under 5°...
    """
