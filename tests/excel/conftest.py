from contextlib import contextmanager

import pytest

from tests.office.books import macro_book


@pytest.fixture
def opened(office, tmp_path):
    @contextmanager
    def open_book(hospital, like="windows"):
        with office.opened(macro_book(office, tmp_path, hospital, like)) as book:
            book.uno.calculateAll()
            yield book
            assert book.error_cells() == []
        assert (tmp_path / "errors.txt").read_text() == ""

    return open_book
