"""The compiled formatter against Python's own."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from panel_io.harberth.digits import put_numbers
from panel_io.harberth.number_format import NumberFormat

DECIMALS = range(1, 10)


def formatted(values, number, touching=False):
    """The index of the first failure, and the fields. A guard byte follows each field."""
    values = np.asarray(values, np.float32).reshape(1, -1)
    record = np.frombuffer((b" " * number.width + b"|") * values.size, np.uint8).copy()
    places = np.arange(values.size, dtype=np.uint32) * (number.width + 1)
    # The fields are used twice, as the writer's buffer is.
    put_numbers(-np.ones_like(values), 1.0, number, places, record[None], touching)
    failed = put_numbers(values, 1.0, number, places, record[None], touching)
    return failed, record.tobytes().decode("latin-1").split("|")[:-1]


def assert_as_python(values, number):
    values = np.asarray(values, np.float32)
    expected = [str(number) % value for value in values.tolist()]
    assert formatted(values, number) == (-1, expected)


def with_neighbours(values):
    with np.errstate(over="ignore"):
        values = np.asarray(values, np.float32)
        near = np.r_[values, np.nextafter(values, 0), np.nextafter(values, np.inf)]
    near = near[np.isfinite(near)]
    return np.r_[near, -near]


@settings(max_examples=150)
@given(
    st.lists(st.floats(width=32, allow_nan=False, allow_infinity=False), min_size=1, max_size=70),
    st.sampled_from(DECIMALS),
    st.sampled_from("eE"),
    st.integers(0, 5),
)
def test_any_finite_single(values, decimals, letter, spare):
    assert_as_python(values, NumberFormat(letter, decimals + 7 + spare, decimals))


@pytest.mark.parametrize("decimals", DECIMALS)
def test_random_bits_and_hard_cases(decimals):
    random = np.random.default_rng(decimals)
    bits = random.integers(0, 2**32, 20_000, dtype=np.uint32).view(np.float32)
    exponents = np.arange(-45.0, 39.0)
    nines = 10 - 5 * 10.0 ** -(decimals + 1)
    halves = (random.integers(10**decimals, 10 ** (decimals + 1), (20, 1)) + 0.5) / 10**decimals
    cases = [
        [0.0, np.finfo(np.float32).max, np.finfo(np.float32).tiny],
        np.arange(1, 200) * 2.0**-149,  # subnormal
        2.0 ** np.arange(-149, 128),
        10**exponents,
        nines * 10**exponents,  # a carry into the exponent
        (halves * 10**exponents).ravel(),
        (np.arange(1, 400, 2)[:, None] * 2.0 ** np.arange(-14, 0)).ravel(),  # exact ties
        (np.arange(5, 2000, 10)[:, None] * 10.0 ** np.arange(0, 7)).ravel(),  # and above 1
        np.arange(1_234_505, 1_236_000, 10),
    ]
    values = np.r_[bits[np.isfinite(bits)], with_neighbours(np.concatenate(cases))]
    assert_as_python(values, NumberFormat("E", decimals + 7, decimals))
    assert_as_python(values[np.abs(values) < 9e5], NumberFormat("f", decimals + 8, decimals))


@pytest.mark.parametrize(
    ("value", "touching", "text"),
    [
        (9999.99, False, "9999.99"),
        (9999.996, False, None),
        (-999.99, False, "-999.99"),
        (-999.996, False, None),
        (999.99, True, " 999.99"),
        (1000.0, True, None),
        (-0.001, False, "  -0.00"),
        (3e38, False, None),
    ],
)
def test_a_value_fits_or_is_reported(value, touching, text):
    failed, fields = formatted([1.0, value, 2.0], NumberFormat("f", 7, 2), touching)
    assert (failed, fields[1] if text else None) == (-1 if text else 1, text)


@pytest.mark.parametrize("number", [NumberFormat("E", 12, 5), NumberFormat("f", 12, 5)])
@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf])
def test_what_is_not_finite_is_reported(number, value):
    assert formatted(np.r_[np.ones(37), value, np.ones(9)], number)[0] == 37
