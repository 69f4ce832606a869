"""The `mss-xl` command."""

import gc
import os

from mss_xl.cli import console


def main() -> None:
    console.on_stop(console.end_at_once)
    console.prepare_streams()
    # A run makes many small objects and few cycles; collecting often costs a tenth of its time.
    gc.set_threshold(200_000)
    # Our matrices are small, and BLAS's own threads would only take time to start and spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from mss_xl.cli.commands import run

    run()
