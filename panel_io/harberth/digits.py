"""Single-precision numbers as text, with the characters of Python's `%E` and `%f`, compiled."""

from fractions import Fraction
from functools import cache

import numpy as np
from numpy.typing import NDArray

from coupler.compiled import compiled
from panel_io.harberth.number_format import NumberFormat

Bytes = NDArray[np.uint8]
Words = NDArray[np.uint32]

# Tables by decimal exponent start at 1e-46, below the least float32, and end above the greatest.
_EXPONENTS = range(-46, 41)
_UNITS = _EXPONENTS.index(0)


def put_numbers(
    values: NDArray[np.float32],
    divisor: float,
    number: NumberFormat,
    places: NDArray[np.uint32],
    records: Bytes,
    touching: bool,
) -> int:
    """Write `values` (step, n) / `divisor` into the fields of `records` (step, bytes).

    The fields start at `places` (n,) in each record. They must be blank, or hold a number of the
    same format. Where fields are `touching`, their first column is kept for the sign, so that
    numbers can always be told apart. Returns the flat index of the first value that is not
    finite or does not fit, or else -1.
    """
    # The kernels check no bounds.
    if values.shape[1] != len(places) or len(values) > len(records):
        raise ValueError(f"values of shape {values.shape} do not match {len(places)} fields")
    text, size = records.reshape(-1), records.shape[1]
    width, decimals, by = number.width, number.decimals, np.float32(divisor)
    if not number.scientific:
        # Beyond 18 digits a number would overflow the integer that holds it.
        negative, positive = (10.0 ** min(18, width - 1 - sign) for sign in (True, touching))
        return _fixed(values, by, places, size, text, width, decimals, negative, positive)
    # A 4-byte word at every byte of the text, so that four characters take one store.
    words: Words = np.ndarray(len(text) - 3, np.uint32, text.data, strides=(1,))
    signs = places + np.uint32(width - number.narrowest)
    return _scientific(
        values, by, signs, size, words, decimals, _scales(decimals), *_tables(number.kind)
    )


@cache
def _scales(decimals: int) -> NDArray[np.float64]:
    """By exponent, the power of ten that brings the last digit to the units, (exponent, 4).

    It is given rounded, and as a sum of three parts. The first two have 29 bits, so that their
    products with a float32, which has 24, are exact.
    """
    rows = []
    for exponent in _EXPONENTS:
        rest = Fraction(10) ** (decimals - exponent)
        row = [float(rest)]
        for _ in range(2):
            mantissa, power = np.frexp(float(rest))
            row.append(float(np.ldexp(np.rint(mantissa * 2**29), power - 29)))
            rest -= Fraction(row[-1])
        rows.append([*row, float(rest)])
    return np.array(rows)


@cache
def _tables(letter: str) -> tuple[Bytes, NDArray[np.float64], Words, Words, Words]:
    # For each binary exponent of a double: its least decimal exponent, and where the next begins.
    least = np.floor((np.arange(2048) - 1023) * np.log10(2)).astype(int)
    least = least.clip(_EXPONENTS[0], _EXPONENTS[-3])
    least[0] = 0
    powers = np.array([float(f"1e{exponent + 1}") for exponent in _EXPONENTS])
    heads = "".join(f"{sign}{n // 10}.{n % 10}" for sign in " -" for n in range(100))
    tails = "".join(f"{letter}{exponent:+03d}" for exponent in _EXPONENTS)
    fours = np.arange(10_000)[:, None] // [1000, 100, 10, 1] % 10 + ord("0")
    return (
        (least + _UNITS).astype(np.uint8),
        powers[least + _UNITS],
        np.frombuffer(heads.encode(), np.uint32),
        fours.astype(np.uint8).view(np.uint32).ravel(),
        np.frombuffer(tails.encode(), np.uint32),
    )


@compiled
def _scientific(
    values: NDArray[np.float32],
    divisor: np.float32,
    places: NDArray[np.uint32],
    size: int,
    words: Words,
    decimals: int,
    scales: NDArray[np.float64],
    least: Bytes,
    thresholds: NDArray[np.float64],
    heads: Words,
    fours: Words,
    tails: Words,
) -> int:
    u = np.uint64  # unsigned indices spare numba's test for a negative one
    carry = 10.0 ** (decimals + 1)
    doubtful = 0.5 - carry * 2.0**-50
    to_ten_digits = u(10 ** (9 - decimals))
    for step in range(values.shape[0]):
        record = u(step * size)
        for i in range(values.shape[1]):
            value = np.float64(values[step, i] / divisor)
            bits = np.float64(value).view(np.uint64)
            binary = bits >> u(52) & u(2047)
            magnitude = abs(value)
            exponent = u(least[binary]) + u(magnitude >= thresholds[binary])
            scaled = magnitude * scales[exponent, 0]
            rounded = np.rint(scaled)
            if not abs(scaled - rounded) < doubtful:
                if binary == 2047:
                    return step * values.shape[1] + i
                # The rounding of the product may have crossed a half: redo it to 100 bits.
                half = np.floor(scaled) + 0.5
                beyond = magnitude * scales[exponent, 1] - half
                beyond += magnitude * scales[exponent, 2]
                beyond += magnitude * scales[exponent, 3]
                tie = abs(beyond) < half * 2.0**-95
                rounded = np.rint(half) if tie else half + np.copysign(0.5, beyond)
            if rounded >= carry:
                rounded /= 10
                exponent += u(1)
            digits = u(np.int64(rounded)) * to_ten_digits
            head = digits // u(100_000_000)
            rest = np.uint32(digits - head * u(100_000_000))
            middle = rest // np.uint32(10_000)
            # "-1.2" "3456" "7890" "E+01", where the exponent covers the digits that are too many.
            at = record + u(places[i])
            words[at] = heads[head + u(100) * (bits >> u(63))]
            words[at + u(4)] = fours[middle]
            if decimals > 5:
                words[at + u(8)] = fours[rest - middle * np.uint32(10_000)]
            words[at + u(decimals + 3)] = tails[exponent]
    return -1


@compiled
def _fixed(
    values: NDArray[np.float32],
    divisor: np.float32,
    places: NDArray[np.uint32],
    size: int,
    text: Bytes,
    width: int,
    decimals: int,
    negative_limit: float,
    positive_limit: float,
) -> int:
    u = np.uint64
    scale = 10.0**decimals
    for step in range(values.shape[0]):
        for i in range(values.shape[1]):
            value = np.float64(values[step, i] / divisor)
            negative = np.signbit(value)
            # 24 bits times the 21 of 5⁹ is exact, so this rounds a tie to even as Python does.
            rounded = np.rint(abs(value) * scale)
            if not rounded < (negative_limit if negative else positive_limit):
                return step * values.shape[1] + i
            digits = u(np.int64(rounded))
            first = u(step * size) + u(places[i])
            at = first + u(width)
            for _ in range(decimals):
                at -= u(1)
                text[at] = u(48) + digits % u(10)
                digits //= u(10)
            at -= u(1)
            text[at] = 46
            while True:
                at -= u(1)
                text[at] = u(48) + digits % u(10)
                digits //= u(10)
                if digits == 0:
                    break
            fill = 45 if negative else 32
            while at > first:
                at -= u(1)
                text[at] = fill
                fill = 32
    return -1
