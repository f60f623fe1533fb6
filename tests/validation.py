"""Checks against outside references. `make validation` prints the table of their worst errors."""

import numpy as np
import pandas as pd
import pytest

_CHECKS = []


def pytest_addoption(parser):
    parser.addoption("--validation-table", action="store_true", help="print each reference's cases and worst error")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "agree" in item.fixturenames:
            item.add_marker("validation")


@pytest.fixture
def agree():
    """Assert that values match a reference, `within` so many of `unit`. A unit of % is relative to the reference."""

    def check(reference, actual, expected, within, unit):
        actual, expected = np.broadcast_arrays(np.asarray(actual, float), np.asarray(expected, float))
        error = np.abs(actual - expected)
        if unit == "%":
            # The ITU prints eight decimals, which is all that a zero can be held to.
            error = 100 * error / np.maximum(np.abs(expected), 1e-8 / (within / 100))
        _CHECKS.append((reference, unit, within, error.size, error.max()))
        assert error.max() <= within, (
            f"{reference}: {actual.flat[error.argmax()]} against {expected.flat[error.argmax()]}"
        )

    return check


@pytest.fixture
def example(shared):
    """One file of the ITU-R Study Group 3 validation examples, by column."""

    def read(name):
        table = pd.read_csv(shared / "reference" / "itu" / f"ITURP{name}.csv", skiprows=[1], encoding_errors="replace")
        assert len(table) >= 8
        return table.to_records(index=False).view(np.ndarray)

    return read


def pytest_terminal_summary(terminalreporter, config):
    if config.getoption("--validation-table"):
        checks = pd.DataFrame(_CHECKS, columns=["reference", "unit", "within", "count", "worst"])
        terminalreporter.line("| Reference | Values | Worst error | Allowed |\n|---|---|---|---|")
        for (reference, unit, within), rows in checks.groupby(["reference", "unit", "within"]):
            worst = np.format_float_positional(rows["worst"].max(), 2, fractional=False, trim="-")
            worst = "< 0.00001" if rows["worst"].max() < 1e-5 else worst
            terminalreporter.line(f"| {reference} | {rows['count'].sum():,} | {worst} {unit} | {within:g} {unit} |")
