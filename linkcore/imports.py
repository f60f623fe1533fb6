"""Threads import one at a time.

The dashboard runs each browser tab, each download and the sliders' frames in a thread. If two of them first import
a library together, one can be handed a module that is half made, and fails with an ImportError. So an import that
a thread may reach stands under `with import_turn:`. Nothing else does, because every page waits for the turn.
"""

import threading

import_turn = threading.RLock()
