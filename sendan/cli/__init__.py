"""The entry point. It sets the language before the commands load, so that ``--help`` is in that language too."""

import gc
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from sendan.cli.closed_pipes import flush_streams, tolerant_streams
from sendan.cli.stale_results import EarlierResults, option
from sendan.errors import SendanError
from sendan.language import LANGUAGES, language, say

FAILED, INTERRUPTED = 2, 130


def run(args: Sequence[str]) -> int:
    """Run a command, and return its exit status."""
    asked = option(args, "--lang")
    lang = (os.environ.get("SENDAN_LANG") or "en") if asked is None else asked
    with tolerant_streams(), language(lang if lang in LANGUAGES else "en"):
        earlier = EarlierResults(args)
        status = _status(args, lang, earlier)
        if status in (FAILED, INTERRUPTED):
            earlier.mention_if_not_replaced()
    return status


def _status(args: Sequence[str], lang: str, earlier: EarlierResults) -> int:
    try:
        earlier.recover()
        with language(lang):
            from sendan.cli.command_table import run_command

            run_command(list(args), prog_name="sendan")
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else 0
    except KeyboardInterrupt:
        return INTERRUPTED
    except SendanError as error:
        print(f"sendan: {error}", file=sys.stderr)
    except Exception as error:  # Python's own status would be 1, which here means NG
        if os.environ.get("SENDAN_DEBUG"):
            raise
        print(f"sendan: {say('commands.internal_error', error=repr(error))}", file=sys.stderr)
    return FAILED


def main() -> NoReturn:
    # Imports and a schedule's cells make many objects and few cycles, so the collector's rounds are mostly waste.
    gc.set_threshold(2_000_000)
    # No matrix here is large enough to share out, and numpy's idle threads spin as they start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    status = run(sys.argv[1:])
    flush_streams()
    gc.freeze()
    sys.exit(status)
