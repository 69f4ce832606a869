"""Look for what commonly breaks, and name the cure."""

import importlib
import sys
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Literal, NamedTuple

from mss_xl import api, samples
from mss_xl.errors import MssError
from mss_xl.excel import exit_hook
from mss_xl.workbook.cells import check_input_size
from mss_xl.workbook.files.xlsx import WorkbookFile

_REINSTALL = "Install mss_xl again, in a new environment."
_USE_TERMINAL = "Until then, use mss-xl solve in a terminal."
_LIBRARIES = (
    "highspy",
    "numba",
    "openpyxl",
    "pandas",
    "pulp",
    "pyopenvba",
    "python_calamine",
    "scipy",
    "xlrd",
    "xlsxwriter",
    "xlwings",
)
_OFFICE = r"Microsoft\Office\16.0\Excel\Security"
_DEFENDER = r"Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_NO_CHILD_PROCESSES = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"


class Finding(NamedTuple):
    verdict: Literal["ok", "note", "PROBLEM"]
    subject: str
    cure: str = ""


def _check(fine: object, good: str, bad: str, cure: str) -> Finding:
    return Finding("ok", good) if fine else Finding("PROBLEM", bad, cure)


def examine(workbook: Path | None = None, platform: str = sys.platform) -> list[Finding]:
    findings = list(_libraries())
    if all(finding.verdict == "ok" for finding in findings):
        findings += [_solver(), *_excel(platform, Path(sys.executable))]
        findings += _workbook(workbook, platform) if workbook else []
    return findings


def _libraries() -> Iterator[Finding]:
    yield Finding("ok", f"Python {sys.version.split()[0]} at {sys.executable}")
    for name in _LIBRARIES:
        try:
            importlib.import_module(name)
            yield Finding("ok", f"{name} {version(name)}")
        except Exception as error:  # a broken binary library can raise anything
            yield Finding("PROBLEM", f"{name} does not load: {error}", _REINSTALL)
        exit_hook.disarm()


def _solver() -> Finding:
    """This also compiles the search, which spares the first real run that wait."""
    try:
        proven = api.solve(samples.TEACHING).ended_by == "proof"
    except MssError:
        proven = False
    return _check(
        proven, "The teaching case solves", "The teaching case does not solve", _REINSTALL
    )


def _registry(hive: str, key: str, name: str = "") -> object:
    if sys.platform != "win32":
        return None
    import winreg

    try:
        with winreg.OpenKey(getattr(winreg, hive), key) as opened:
            return winreg.QueryValueEx(opened, name)[0]
    except OSError:
        return None


def _excel(platform: str, python: Path) -> Iterator[Finding]:
    if platform not in ("win32", "darwin"):
        yield Finding("note", "This system has no Excel", "The buttons need Windows or macOS.")
        return
    # xlwings passes this path through a shell, and on macOS without quotes.
    unsafe = "'&%^;" if platform == "win32" else "'&;|() "
    plain = str(python).isascii() and not set(str(python)) & set(unsafe)
    cure = "Install mss_xl in a folder with a plain name, then run mss-xl init again."
    yield _check(
        plain, "Python's path is plain", "Python's path has signs that xlwings trips on", cure
    )
    if platform == "darwin":
        script = f"xlwings-{version('xlwings')}.applescript"
        there = (Path.home() / "Library/Application Scripts/com.microsoft.Excel" / script).exists()
        yield _check(
            there,
            f"{script} is installed",
            f"{script} is missing",
            "Run: xlwings runpython install",
        )
        yield Finding("note", "Cell functions need Windows", "The What-if sheet works everywhere.")
        return
    excel = _registry("HKEY_CLASSES_ROOT", r"Excel.Application\CurVer")
    yield _check(
        excel, "Excel is installed", "Desktop Excel was not found", f"Install it. {_USE_TERMINAL}"
    )
    library = f"xlwings64-{version('xlwings')}.dll"
    there = any((folder / library).exists() for folder in python.parents[:2])
    yield _check(there, f"{library} is in place", f"Cell functions need {library}", _REINSTALL)
    roots = ("Software\\Policies\\", "Software\\")
    macros = [str(_registry("HKEY_CURRENT_USER", root + _OFFICE, "VBAWarnings")) for root in roots]
    cure = f"Ask IT to make the workbook's folder a Trusted Location. {_USE_TERMINAL}"
    yield _check(
        not {"3", "4"} & set(macros),
        "Macros can be enabled",
        "Unsigned macros are switched off",
        cure,
    )
    rules = [
        str(_registry("HKEY_LOCAL_MACHINE", root + _DEFENDER, _NO_CHILD_PROCESSES))
        for root in roots
    ]
    cure = f"Ask IT for an exception to Defender's rule {_NO_CHILD_PROCESSES}. {_USE_TERMINAL}"
    yield _check(
        "1" not in rules,
        "No Defender rule was found against Office starting Python",
        "Defender forbids Office to start programs",
        cure,
    )


def _workbook(path: Path, platform: str) -> Iterator[Finding]:
    try:
        api.read_workbook(path)
        yield Finding("ok", f"The inputs of {path.name} can be read")
    except MssError as error:
        yield Finding("PROBLEM", str(error.problems[0]), "mss-xl score lists every problem.")
    if path.suffix.lower() != ".xlsm" or not path.is_file():
        return
    from pyopenvba import ExcelFile, PyOpenVBAError

    again = f'Run: mss-xl init NEW.xlsm --from "{path}"'
    yield _check(
        not set(path.name) & set('=%;|"'),
        "The file's name is plain",
        "xlwings trips on = % ; | in a file's name",
        "Rename the file.",
    )
    if platform == "win32":
        downloaded = Path(f"{path}:Zone.Identifier").exists()
        cure = "Right-click the file, choose Properties and tick Unblock."
        yield _check(
            not downloaded, "It is not marked as downloaded", "Windows blocks its macros", cure
        )
    try:
        book = WorkbookFile(path)
        with ExcelFile(path) as macros:
            xlwings = macros.vba_modules().get("xlwings")
    except (MssError, PyOpenVBAError):
        return
    if xlwings is None or "xlwings.conf" not in book.sheet_names:
        yield Finding(
            "note", "It needs the xlwings add-in, set to this Python", f"Or else: {again}"
        )
        return
    same = f'"{version("xlwings")}"' in xlwings
    yield _check(same, "Its xlwings matches this one", "It was made with another xlwings", again)
    settings = {
        row[0]: row[1] for row in book.cells("xlwings.conf", check_input_size) if len(row) > 1
    }
    python = settings.get("INTERPRETER_MAC" if platform == "darwin" else "INTERPRETER_WIN")
    yield _check(
        python == sys.executable,
        "It is bound to this Python",
        f"It is bound to {python or 'no Python'}",
        again,
    )
