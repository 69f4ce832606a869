"""The cell functions through xlwings' own server code, with no Excel on the other side."""

import sys

import numpy as np
import pytest

import mss_xl
from mss_xl.excel import functions
from tests.workbook.books import cells_of

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="xlwings' server needs Windows")


def call(name, *arguments):
    from xlwings.com_server import XLPython

    omitted = -2147352572
    wanted = next(f.arguments for f in functions.CATALOGUE if f.name == name)
    given = (*arguments, *[omitted] * (len(wanted) - len(arguments)))
    return XLPython().CallUDF(functions.__name__, name, given, None, None)


def as_range(rows):
    width = max(map(len, rows))
    return tuple((*row, *[None] * (width - len(row))) for row in rows)


def test_the_functions_answer(teaching):
    book, scored = cells_of(teaching), mss_xl.score(teaching)
    names = ("Current schedule", "Case mix", "Specialties", "Beds", "Transfers", "LOS")
    tables = [as_range(book[name]) for name in (*names, "Other admissions")]
    assert np.ravel(call("MSS_INFLOW", 19.12, 17.75)) == pytest.approx([21.35], abs=0.005)
    assert call("MSS_SPLIT_BLOCKS", tables[0]) == scored.split_blocks
    assert np.atleast_2d(call("MSS_OCCUPANCY", *tables)) == pytest.approx(scored.beds)
    assert np.atleast_2d(call("MSS_OVERRUN_CHANCE", *tables)) == pytest.approx(
        scored.risk.overrun_chance
    )
    assert call("MSS_BED_SWING", "soon").startswith("#MSS!")
