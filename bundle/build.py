"""Python, the pinned wheels and mss_xl in one zip file, which runs wherever it is unzipped."""

import hashlib
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from email import message_from_bytes
from pathlib import Path

import click

from mss_xl import __version__

HERE = Path(__file__).parent
LIBRARIES = "Lib/site-packages"
_VERSIONS = ("311", "313")
# Other programs, large test suites, and xlwings' paid part, whose licence is not ours to pass on.
_LEFT_OUT = re.compile(
    r"msvc_runtime\.|pulp/solverdir/|pythonwin/|isapi/|adodbapi/|win32comext/|PyWin32\.chm|xlwings/(pro/|xlwingslib)"
    r"|(pandas|scipy|numba|llvmlite)/(.*/)?tests/|win32(com)?/(test|[dD]emos)/|.*\.(exe|pth)$"
)
# xlwings looks for these beside python.exe. So does Windows for pywin32's and for the C++ runtime,
# which numba needs and python.org's zip lacks.
_BESIDE_PYTHON = re.compile(
    r"(xlwings-.*\.data/data|pywin32_system32)/\w[\w.-]*\.dll"
    r"|msvc_runtime-.*/Scripts/(msvcp140|vcruntime140|vcruntime140_1)\.dll"
)


def build(python_zip: Path, output: Path) -> Path:
    version = _version_of(python_zip)
    with tempfile.TemporaryDirectory() as temporary:
        wheels, root = Path(temporary, "wheels"), Path(temporary, "mss_xl")
        download(version, wheels, "--no-deps", "--require-hashes", "-r", str(HERE / "wheels.txt"))
        _pip("wheel", "--no-deps", "--wheel-dir", str(wheels), str(HERE.parent))
        shutil.unpack_archive(python_zip, root / "python", "zip")
        credits = [unpack(wheel, root / "python") for wheel in sorted(wheels.iterdir())]
        # Python then looks nowhere else, so nothing that is installed on the PC can interfere.
        paths = [
            f"python{version}.zip",
            ".",
            *(LIBRARIES + p for p in ("", "/win32", "/win32/lib")),
        ]
        _write_text(root / "python" / f"python{version}._pth", paths)
        for source in (HERE / "files").iterdir():
            _write_text(root / source.name, source.read_text(encoding="ascii").splitlines())
        python = f"Python 3.{version[1:]}: PSF-2.0. See python/LICENSE.txt"
        _write_text(root / "Licences.txt", [python, *credits])
        files = sorted(path for path in root.rglob("*") if path.is_file())
        _write_text(root / "SHA256SUMS.txt", [_checksum(path, root) for path in files])
        output.mkdir(parents=True, exist_ok=True)
        name = output.resolve() / f"mss_xl-{__version__}-windows"
        made = Path(shutil.make_archive(str(name), "zip", temporary, root.name))
    made.with_suffix(".zip.sha256").write_bytes(f"{_checksum(made, made.parent)}\n".encode())
    return made


def _version_of(python_zip: Path) -> str:
    names = zipfile.ZipFile(python_zip).namelist() if zipfile.is_zipfile(python_zip) else []
    for version in _VERSIONS:
        # Of the two kinds for Intel processors, only the 64-bit one has the second file.
        if {f"python{version}._pth", "vcruntime140_1.dll"} <= set(names):
            return version
    raise click.UsageError(f"{python_zip} is not the 64-bit embeddable zip of Python 3.11 or 3.13")


def _pip(*words: str) -> None:
    if subprocess.run([sys.executable, "-m", "pip", "--quiet", *words]).returncode:
        raise click.ClickException(f"pip {words[0]} failed")


def download(version: str, folder: Path, *what: str) -> None:
    target = ("--platform", "win_amd64", "--python-version", version, "--only-binary", ":all:")
    _pip("download", "--dest", str(folder), *target, *what)


def unpack(wheel: Path, python: Path) -> str:
    """Gives its line for the list of licences."""
    with zipfile.ZipFile(wheel) as package:
        for name in package.namelist():
            if _BESIDE_PYTHON.fullmatch(name):
                (python / Path(name).name).write_bytes(package.read(name))
            elif not (_LEFT_OUT.match(name) or name.split("/")[0].endswith(".data")):
                package.extract(name, python / LIBRARIES)
        [about] = [n for n in package.namelist() if re.fullmatch(r"[^/]*\.dist-info/METADATA", n)]
        facts = message_from_bytes(package.read(about))
    classes = [c.split(" :: ")[-1] for c in facts.get_all("Classifier", []) if "License ::" in c]
    licence = facts["License-Expression"] or ", ".join(classes) or "its own licence"
    folder = about.split("/")[0]
    return f"{facts['Name']} {facts['Version']}: {licence}. See python/{LIBRARIES}/{folder}"


def _write_text(path: Path, lines: list[str]) -> None:
    path.write_text("\n".join([*lines, ""]), encoding="utf-8", newline="\r\n")


def _checksum(path: Path, root: Path) -> str:
    return f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.relative_to(root).as_posix()}"
