"""Runs first in each Python that a button starts, and points xw.Book.caller() at LibreOffice."""

import os

from mss_xl.excel import patience
from tests.office.engine import attach

attach(os.environ["MSS_PIPE"], os.environ["MSS_BOOK"], os.environ["MSS_LIKE"] == "mac")
patience.LONG_WAIT = 1.0  # so that no test waits for long
