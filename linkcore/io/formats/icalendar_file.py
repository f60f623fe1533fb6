"""Events as an iCalendar file."""

import datetime
import uuid
from collections.abc import Iterable
from dataclasses import dataclass

import icalendar


@dataclass(frozen=True)
class Event:
    """One entry of a calendar. Events with the same `key` replace each other when a calendar is imported again."""

    key: str
    start: datetime.datetime
    end: datetime.datetime
    title: str
    description: str


def to_icalendar(events: Iterable[Event]) -> bytes:
    calendar = icalendar.Calendar()
    calendar.add("prodid", "-//linkcore//outages//EN")
    calendar.add("version", "2.0")
    now = datetime.datetime.now(datetime.UTC)
    for event in events:
        entry = icalendar.Event()
        entry.add("uid", str(uuid.uuid5(uuid.NAMESPACE_OID, event.key)))
        entry.add("dtstamp", now)
        entry.add("dtstart", event.start.astimezone(datetime.UTC))
        entry.add("dtend", event.end.astimezone(datetime.UTC))
        entry.add("summary", event.title)
        entry.add("description", event.description)
        entry.add("transp", "TRANSPARENT")  # it does not make its reader busy
        calendar.add_component(entry)
    return bytes(calendar.to_ical())
