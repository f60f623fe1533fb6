"""A browser's store and its tabs, as pages/plans/storage.js behaves. The browser tests try the real one."""

import json

from linkcore.workspace.storage import Storage
from linkcore.workspace.tab import Workspace


def over_the_wire(message):
    return json.loads(json.dumps(message))


class Store:
    def __init__(self):
        self.records, self.pieces, self.last_view = {}, {}, {}

    def purge(self):
        needed = {key for record in self.records.values() for key in record["body"].get("pieces", ())}
        self.pieces = {key: text for key, text in self.pieces.items() if key in needed}


class Tab:
    def __init__(self, store, launched):
        self.store, self.launched, self.view = store, launched, None
        self.reload()

    def reload(self):
        """The server starts afresh, with nothing but what the browser hands back."""
        self.work = Workspace(self.launched, "launch")
        self.storage, self.written, self.pieces = Storage(self.work, ["angosat"]), {}, {}
        self.store.purge()
        return self.sync()

    def _write(self, write):
        """Gives the pieces that must be sent first."""
        key, stored = write["key"], self.store.records.get(write["key"])
        if stored and self.written.get(key) == write["revision"]:
            return []
        if stored and stored["revision"] not in (write["base"], self.written.get(key)):
            return []
        absent = [
            piece for piece in write["body"].get("pieces", ()) if piece not in {*self.store.pieces, *write["lost"]}
        ]
        if lacking := [piece for piece in absent if piece not in self.pieces]:
            return lacking
        self.store.pieces |= {piece: self.pieces.pop(piece) for piece in absent}
        self.store.records[key], self.written[key] = write | {"tab": id(self)}, write["revision"]
        return []

    def step(self, *, order_lost=False, report_lost=False):
        """One run of the page. Gives whether the browser had anything to report."""
        order = self.last_order = over_the_wire(self.storage.order())
        if order_lost:
            return True
        self.pieces |= order["pieces"]
        lacking = [piece for write in order["writes"] for piece in self._write(write)]
        unsent = {write["key"]: write["base"] for write in order["writes"]}
        records = [
            record | {"is_own": record["tab"] == id(self)}
            for key, record in self.store.records.items()
            if record["revision"] not in (order["known"].get(key), unsent.get(key), self.written.get(key))
        ]
        pieces = {}
        for key in (key for record in records for key in record["body"].get("pieces", ())):
            if key not in order["held"] and sum(map(len, pieces.values())) < order["most_letters"]:
                pieces[key] = self.store.pieces.get(key, "")
        missing = [key for key in order["known"] if key not in unsent and key not in self.store.records]
        report = {"session": order["session"], "failed": False, "written": self.written, "lacking": lacking}
        report |= {"records": records, "pieces": pieces, "missing": missing}
        if order["greeted"]:
            self.view = self.store.last_view = {"plan": self.work.open_key}
        else:
            report |= {"view": self.view or self.store.last_view, "earlier": {}}
        is_due = bool(lacking or records or missing or not order["greeted"])
        if is_due and not report_lost:
            self.storage.take(over_the_wire(report))
        return is_due

    def sync(self):
        """Until the sign says “Saved”."""
        assert any(not self.step() for _run in range(200)), "the browser and the server never agree"
        return self
