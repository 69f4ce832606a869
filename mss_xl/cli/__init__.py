"""The `mss-xl` command. Heavy modules are imported inside commands, so help appears at once."""

import gc
import io
import sys

import click

from mss_xl import __version__
from mss_xl.cli import blocks, deciding, history, planning, setup
from mss_xl.cli.run import leave
from mss_xl.errors import InputError, MssError


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__)
def commands() -> None:
    """Build a hospital's master surgery schedule from an Excel workbook.

    Exit status: 0 done, 2 bad input, 3 no valid schedule exists, 4 none found in time.
    """


for _command in (
    *planning.COMMANDS,
    *deciding.COMMANDS,
    *history.COMMANDS,
    *blocks.COMMANDS,
    *setup.COMMANDS,
):
    commands.add_command(_command)


def main() -> None:
    # A run makes many small objects and few cycles; collecting often costs a tenth of its time.
    gc.set_threshold(200_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows code page lacks most scripts
            stream.reconfigure(errors="backslashreplace")
    try:
        # Without the expansion, a file called `plan [2].xlsx` stays that file on Windows.
        commands.main(prog_name="mss-xl", windows_expand_args=False)
    except MssError as error:
        if isinstance(error, InputError) and len(error.problems) > 1:
            click.echo(f"{len(error.problems)} problems in the input:", err=True)
        click.echo(str(error), err=True)
        leave(error.exit_status)
    except SystemExit as ended:
        leave(int(ended.code or 0))
