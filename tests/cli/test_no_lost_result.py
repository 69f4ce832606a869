"""Files and processes: whatever happens to a run, a finished result is kept."""

import contextlib
import json
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import openpyxl
import pytest

import mss_xl
from mss_xl import samples
from mss_xl.cli.run import Outputs
from mss_xl.workbook import output
from tests.conftest import command, run


def with_trap(trap, *words):
    """The command, after some code that makes something happen at one exact moment."""
    code = f"import os, signal, sys\n{trap}\nfrom mss_xl.cli import main\nmain()"
    return subprocess.run(
        [sys.executable, "-X", "utf8", "-c", code, *map(str, words)],
        capture_output=True,
        encoding="utf-8",
        stdin=subprocess.DEVNULL,
    )


@pytest.mark.parametrize("words", [("solve",), ("score",), ("simulate", "--cycles", 40)])
def test_ctrl_c_while_the_workbook_is_written(plan, words):
    trap = (
        "import xlsxwriter; close = xlsxwriter.Workbook.close\n"
        "xlsxwriter.Workbook.close = lambda b: (signal.raise_signal(signal.SIGINT), close(b))"
    )
    done = with_trap(trap, *words, plan, "-o", plan.with_stem("r"))
    assert done.returncode == 0, done.stderr
    assert openpyxl.load_workbook(plan.with_stem("r")).sheetnames


@pytest.mark.parametrize("module", ["click", "numpy"])
def test_ctrl_c_at_start_up(plan, module):
    trap = (
        "sys.addaudithook(lambda event, details: event == 'import' and details[0] == "
        f"'{module}' and signal.raise_signal(signal.SIGINT))"
    )
    done = with_trap(trap, "solve", plan)
    assert (done.returncode, done.stderr.strip()) == (1, "Aborted!")


def test_what_a_kill_leaves_behind_goes_with_the_next_run(plan):
    words = ("score", plan, "-o", plan.with_stem("r"))
    with_trap("os.fsync = lambda _: os._exit(9)", *words)
    assert [path.suffix for path in sorted(plan.parent.iterdir())] == [".tmp", ".xlsx"]
    run(*words)
    assert sorted(path.name for path in plan.parent.iterdir()) == ["my plan.xlsx", "r.xlsx"]


@pytest.mark.parametrize("name", [None, "my plan_result.xlsx"])
def test_two_runs_at_once_keep_both_results(plan, name):
    runs = [Outputs([plan], name and plan.with_name(name), None, "result") for _ in range(8)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda n: runs[n].deliver([], {}, lambda: bytes([n])), range(8)))
    assert [one.workbook.read_bytes() for one in runs] == [bytes([n]) for n in range(8)]


def test_a_named_result_replaces_the_one_that_was_there(plan):
    (target := plan.with_stem("r")).write_bytes(b"earlier")
    Outputs([plan], target, None).deliver([], {}, lambda: b"later")
    assert target.read_bytes() == b"later"


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
@pytest.mark.parametrize("words", [(), ("--json", "-")])
def test_a_full_standard_output(plan, words):
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(
            command("score", plan, "-o", "r.xlsx", *words),
            cwd=plan.parent,
            stdout=full,
            stderr=subprocess.PIPE,
            text=True,
        )
    assert done.returncode == 1 and plan.with_stem("r").exists()
    assert done.stderr.endswith("Could not write to standard output (No space left on device)\n")
    if words:
        assert "current" in json.loads(plan.with_name("result.json").read_text())


def test_a_terminal_that_is_gone_costs_no_solve(plan):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command("solve", plan), **pipes) as process:
        process.stdout.close()
        process.stderr.close()
    assert process.returncode == 0 and plan.with_stem("my plan_result").exists()


@pytest.mark.skipif(
    sys.platform == "win32", reason="Ctrl-C cannot be sent to one process on Windows"
)
def test_ctrl_c_writes_the_best_so_far(tmp_path):
    words = (
        "solve",
        samples.BELGIAN,
        "--points",
        "21",
        "--time-limit",
        "3000",
        "-o",
        tmp_path / "r.xlsx",
        "--json",
        "-",
    )
    with subprocess.Popen(
        command(*words), stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        next(line for line in process.stderr if "gap" in line)
        process.send_signal(signal.SIGINT)
        body = json.loads(process.communicate(timeout=120)[0])
    assert (process.returncode, body["ended_by"], len(body["front"])) == (0, "planner", 21)
    assert "Summary" in openpyxl.load_workbook(tmp_path / "r.xlsx").sheetnames


def held_open(path):
    """As Excel holds a file on Windows: others may only read it."""
    if sys.platform != "win32":
        return contextlib.nullcontext()
    import win32file as w

    opened = w.CreateFile(
        str(path), w.GENERIC_WRITE, w.FILE_SHARE_READ, None, w.OPEN_EXISTING, 0, 0
    )
    return contextlib.closing(opened)


def test_a_target_that_is_open_in_excel(tmp_path):
    target = tmp_path / "result.xlsx"
    target.write_bytes(b"earlier")
    (tmp_path / "~$result.xlsx").touch()
    with held_open(target):
        with pytest.raises(mss_xl.InputError, match="open in Excel"):
            output.check_target(target, [])
        # Opened only after the check: the result goes beside it.
        assert output.save(target, b"later") == tmp_path / "result_2.xlsx"
    assert (target.read_bytes(), len(list(tmp_path.iterdir()))) == (b"earlier", 3)


def test_a_write_that_fails_halfway_leaves_nothing(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "result.xlsx").write_bytes(b"earlier")
    monkeypatch.setattr(os, "fsync", full_disk)
    monkeypatch.setattr(output.Path, "home", lambda: tmp_path)
    with pytest.raises(mss_xl.InputError, match="could not be written"):
        output.save(tmp_path / "result.xlsx", b"later")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"earlier"]


def test_a_read_only_folder_is_found_before_solving(tmp_path, monkeypatch):
    def refuse(_):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(output.Path, "touch", refuse)
    with pytest.raises(mss_xl.InputError, match="Permission denied"):
        output.check_target(tmp_path / "result.xlsx", [])


def test_the_api_refuses_to_write_over_its_input(plan):
    with pytest.raises(mss_xl.InputError, match="is an input"):
        mss_xl.write_report(mss_xl.score(plan), plan)
