"""Single-precision numbers as text, with the characters of Python's `%E` and `%f`, compiled.

Each row goes through short loops that have no branch and no table, which the compiler turns into
vector instructions; only the last loop, which stores the characters, takes one number at a time.
That is several times as fast as one loop that looks its digits up. Characters are packed into
words with the first one lowest, which suits every processor that numba runs on.
"""

from fractions import Fraction
from functools import cache

import numpy as np
from numpy.typing import NDArray

from coupler.compiled import compiled
from panel_io.harberth.number_format import NumberFormat

Singles = NDArray[np.float32]
Doubles = NDArray[np.float64]
Bytes = NDArray[np.uint8]
Words = NDArray[np.uint32]

_LEAST, _GREATEST = -45, 38  # the decimal exponents of float32
_EXACT_DIGITS = 15  # of a whole number in a double
_BLANK, _PLUS, _MINUS, _POINT, _ZERO = b" +-.0"


def put_numbers(
    values: Singles,
    divisor: float,
    number: NumberFormat,
    places: Words,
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
    width, decimals, by = number.width, number.decimals, np.float32(divisor)
    if not number.scientific:
        limits = [10.0 ** min(_EXACT_DIGITS, width - 1 - sign) for sign in (True, touching)]
        return _fixed(values, by, places, records, width, decimals, limits[0], limits[1])
    # A word at every byte from the sign's column on, so that four characters take one store.
    sign = width - number.narrowest
    shape = (len(records), records.shape[1] - sign - 3)
    words: Words = np.ndarray(shape, np.uint32, records.data, sign, (records.shape[1], 1))
    return _scientific(values, by, places, words, decimals, ord(number.kind), _scales(decimals))


@cache
def _scales(decimals: int) -> Doubles:
    """By exponent, the power of ten that brings the last digit to the units, in three parts.

    The parts have 29 bits or lie beyond the first 58, so that their products with a float32,
    which has 24, add up to 100 true bits.
    """
    rows = []
    for exponent in range(_LEAST, _GREATEST + 1):
        rest, parts = Fraction(10) ** (decimals - exponent), []
        for bits in (29, 29, 53):
            mantissa, power = np.frexp(float(rest))
            parts.append(float(np.ldexp(np.rint(mantissa * 2**bits), power - bits)))
            rest -= Fraction(parts[-1])
        rows.append(parts)
    return np.array(rows)


@compiled
def _scientific(
    values: Singles,
    divisor: np.float32,
    places: Words,
    words: Words,
    decimals: int,
    letter: int,
    scales: Doubles,
) -> int:
    count = values.shape[1]
    numbers, scaled, exponents = np.empty(count), np.empty(count), np.empty(count, np.int32)
    heads, middles = np.empty(count, np.uint32), np.empty(count, np.uint32)
    ends, tails = np.empty(count, np.uint32), np.empty(count, np.uint32)
    doubtful = 0.5 - 10.0 ** (decimals + 1) * 2.0**-46
    for step in range(values.shape[0]):
        if _scale(values[step], divisor, decimals, doubtful, numbers, scaled, exponents):
            for i in range(count):
                if not np.isfinite(numbers[i]):
                    return step * count + i
                if abs(scaled[i] - np.rint(scaled[i])) >= doubtful:
                    parts = scales[exponents[i] - _LEAST]
                    scaled[i] = _round_exactly(abs(numbers[i]), parts, np.floor(scaled[i]) + 0.5)
        _spell(numbers, scaled, exponents, decimals, letter, heads, middles, ends, tails)
        # "-1.2" "3456" "7890" "E+01", where the exponent covers the digits that are too many.
        record = words[step]
        for i in range(count):
            at = np.uint64(places[i])  # an unsigned index spares numba's test for a negative one
            head, middle, end, tail = heads[i], middles[i], ends[i], tails[i]
            record[at] = head
            record[at + np.uint64(4)] = middle
            if decimals > 5:
                record[at + np.uint64(8)] = end
            record[at + np.uint64(decimals + 3)] = tail
    return -1


@compiled
def _scale(
    values: Singles,
    divisor: np.float32,
    decimals: int,
    doubtful: float,
    numbers: Doubles,
    scaled: Doubles,
    exponents: NDArray[np.int32],
) -> int:
    """Bring the last digit to the units. Counts the values that are near a half or not finite."""
    unit = 10.0**decimals
    lowest = unit / 10.0 ** (_GREATEST + 1)
    unsure = 0
    for i in range(len(values)):
        number = np.float64(values[i] / divisor)
        binary = np.int32(np.float64(number).view(np.int64) >> 52 & 2047) - 1023
        # 1233 / 4096 is log10(2), closely enough: this is the exponent, or one too many.
        exponent = np.int32((binary * 1233 >> 12) + 1)
        tens = np.int32(_GREATEST + 1 - exponent)
        power = (1e1 if tens & 1 else 1.0) * (1e2 if tens & 2 else 1.0)
        power *= (1e4 if tens & 4 else 1.0) * (1e8 if tens & 8 else 1.0)
        power *= (1e16 if tens & 16 else 1.0) * (1e32 if tens & 32 else 1.0)
        digits = abs(number) * (1e64 * lowest if tens & 64 else lowest) * power
        short = digits < unit
        digits *= 10.0 if short else 1.0
        unsure += not abs(digits - np.rint(digits)) < doubtful
        numbers[i], scaled[i] = number, digits
        exponents[i] = exponent - short if number != 0 else 0
    return unsure


@compiled
def _round_exactly(magnitude: float, scale: Doubles, half: float) -> float:
    """Round `magnitude` times the sum of `scale`, which is close to `half`, with ties to even."""
    beyond = (magnitude * scale[0] - half) + magnitude * scale[1] + magnitude * scale[2]
    return np.rint(half) if abs(beyond) < half * 2.0**-95 else half + np.copysign(0.5, beyond)


@compiled
def _spell(
    numbers: Doubles,
    scaled: Doubles,
    exponents: NDArray[np.int32],
    decimals: int,
    letter: int,
    heads: Words,
    middles: Words,
    ends: Words,
    tails: Words,
) -> None:
    to_ten_digits = 10.0 ** (9 - decimals)
    # Apart, because the compiler gives up on vectors where too many arrays might overlap.
    for i in range(len(scaled)):
        digits = np.rint(scaled[i]) * to_ten_digits
        carry = digits >= 1e10
        scaled[i] = 1e9 if carry else digits
        exponent = np.int32(exponents[i] + carry)
        sign = _MINUS if exponent < 0 else _PLUS
        tails[i] = letter | sign << 8 | _four(abs(exponent)) & 0xFFFF0000
    for i in range(len(scaled)):
        first = np.floor((scaled[i] + 0.5) * 1e-8)
        scaled[i] -= first * 1e8
        two = _four(np.int32(first))
        sign = _MINUS if np.float64(numbers[i]).view(np.int64) < 0 else _BLANK
        heads[i] = sign | two >> 8 & 0xFF00 | _POINT << 16 | two & 0xFF000000
    for i in range(len(scaled)):
        middle = np.floor((scaled[i] + 0.5) * 1e-4)
        middles[i] = _four(np.int32(middle))
        if decimals > 5:
            ends[i] = _four(np.int32(scaled[i] - middle * 1e4))


@compiled
def _four(number: np.int32) -> np.uint32:
    """The four characters of 0 to 9999. Each multiply and shift is a division by 100 or 10."""
    word = np.uint32
    hundreds = word(number * 5243) >> 19
    pairs = word(hundreds | word(number - 100 * hundreds) << 16)
    tens = word(pairs * 103) >> 10 & 0x000F000F
    return word(tens | word(pairs - 10 * tens) << 8 | 0x30303030)


@compiled
def _fixed(
    values: Singles,
    divisor: np.float32,
    places: Words,
    records: Bytes,
    width: int,
    decimals: int,
    negative_limit: float,
    positive_limit: float,
) -> int:
    count = values.shape[1]
    rests, fills = np.empty(count), np.empty(count, np.int32)
    columns = np.full((width, count), _POINT, np.uint8)
    scale, point = 10.0**decimals, width - decimals - 1
    for step in range(values.shape[0]):
        failed = values.size
        for i in range(count):
            number = np.float64(values[step, i] / divisor)
            negative = np.float64(number).view(np.int64) < 0
            # 24 bits times the 21 of 5⁹ is exact, so this rounds a tie to even as Python does.
            rests[i] = rest = np.rint(abs(number) * scale)
            fills[i] = _MINUS if negative else _BLANK
            fits = rest < (negative_limit if negative else positive_limit)
            failed = min(failed, values.size if fits else step * count + i)
        if failed < values.size:
            return failed
        for column in range(width - 1, -1, -1):
            if column != point:
                _next_column(rests, fills, column >= point - 1, columns[column])
        record = records[step]
        for column in range(width):
            characters, shifted = columns[column], record[column:]
            for i in range(count):
                shifted[places[i]] = characters[i]
    return -1


@compiled
def _next_column(rests: Doubles, fills: NDArray[np.int32], always: bool, column: Bytes) -> None:
    """Take the last digit off each number. After the digits comes the sign, and then blanks."""
    for i in range(len(rests)):
        rest, fill = rests[i], fills[i]
        rests[i] = tens = np.floor((rest + 0.5) * 0.1)
        digit = always | (rest > 0)
        column[i] = np.int32(rest - 10 * tens) + _ZERO if digit else fill
        fills[i] = fill if digit else _BLANK
