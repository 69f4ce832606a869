"""On Windows, xlwings ends every Excel without a workbook window when Python exits. We never do."""

import atexit
import sys


def disarm() -> None:
    """Call this after each import of xlwings."""
    if engine := sys.modules.get("xlwings._xlwindows"):
        atexit.unregister(engine.cleanup)
