"""The errors and warnings that users are meant to read."""


class InputError(ValueError):
    """Bad input. The message names the cause and is shown to the user as it is."""


class ScenarioError(InputError):
    """A scenario that cannot be read, or an edit that would make it invalid."""


class ModelRangeWarning(UserWarning):
    """A model was used outside the range for which it is stated."""
