"""`linkcore app`: starts the dashboard."""

import ctypes
import gc
import os
import platform
import socket
import sys
from pathlib import Path

import click

import linkcore
from linkcore.cli import warming
from linkcore.errors import InputError
from linkcore.resources import APP_DIR, DEFAULT_SCENARIO, SCENARIO_VARIABLE, bundled_names

_M_ARENA_MAX = -8  # from glibc's malloc.h


def _check_free(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError as error:
        raise InputError(
            f"Cannot listen on {host}, port {port}: {error.strerror}. Try another --port or --host."
        ) from None


def _share_one_heap() -> None:
    """Arrow and each thread would have a heap of their own, and keep what is freed there. Each page run is a thread."""
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


@click.command()
@click.option(
    "--port", type=click.IntRange(1, 65535), help="The port to listen on. By default, the first free port from 8501."
)
@click.option(
    "--host",
    default="127.0.0.1",
    show_default=True,
    help="The address to listen on. The dashboard has no login, so anyone who can reach it can use it.",
)
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@click.option(
    "--scenario",
    default=DEFAULT_SCENARIO,
    show_default=True,
    metavar="NAME_OR_FILE",
    help="The scenario to start from.",
)
def app(port: int | None, host: str, no_browser: bool, scenario: str) -> None:
    """Start the dashboard."""
    _share_one_heap()
    # A faulty file is reported here. A bundled scenario is loaded later, since the browser waits for the server.
    launched = scenario if scenario in bundled_names() else linkcore.load_scenario(scenario)
    _check_free(host, port or 0)
    os.environ[SCENARIO_VARIABLE] = scenario if scenario in bundled_names() else str(Path(scenario).resolve())
    # With no address to show, Streamlit would ask a server on the internet for this machine's.
    shown = "localhost" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    arguments = ["run", str(APP_DIR / "app.py"), f"--server.address={host}", f"--browser.serverAddress={shown}"]
    arguments += [f"--server.port={port}"] * (port is not None) + ["--server.headless=true"] * no_browser

    with warming.importing():
        from streamlit import runtime
        from streamlit.web.cli import main as streamlit  # slow to import, and no other command needs it

        gc.freeze()
    sys.setswitchinterval(0.0005)  # the server must answer the browser promptly beside the warming
    warming.start(launched, runtime.exists)
    streamlit(arguments, prog_name="streamlit")
