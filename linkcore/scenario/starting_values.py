"""The record of where a plan's first values came from, for a plan that is based on no bundled scenario."""

import json
from typing import Any

from linkcore.scenario.base import Part, Text


class StartingValues(Part):
    """Entries such as `terminals.vsat.dish_m = 1.2`. Each holds only while the plan still has that value."""

    assumed: tuple[Text, ...] = ()
    published: tuple[Text, ...] = ()


def entry(path: str, value: Any) -> str:
    return f"{path} = {json.dumps(value, ensure_ascii=False)}"
