"""The entry point. It settles the language before the commands load, so that ``--help`` speaks it too."""

import gc
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from sendan.errors import SendanError
from sendan.language import language, say

INTERRUPTED = 130


def _language_of(args: Sequence[str]) -> str:
    found = os.environ.get("SENDAN_LANG") or "en"
    for arg, following in zip(args, [*args[1:], ""], strict=False):
        if arg == "--lang" or arg.startswith("--lang="):
            found = arg.partition("=")[2] or following
    return found


def run(args: Sequence[str]) -> int:
    """Run a command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows code page lacks some of the characters printed
            stream.reconfigure(errors="replace")
    lang = "en"
    try:
        with language(_language_of(args)):
            lang = _language_of(args)
            from sendan.cli.app import app

            app(list(args), prog_name="sendan")
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else 0
    except KeyboardInterrupt:
        return INTERRUPTED
    except SendanError as error:
        print(f"sendan: {error}", file=sys.stderr)
    except Exception as error:  # Python's own status would be 1, which here means NG
        if os.environ.get("SENDAN_DEBUG"):
            raise
        with language(lang):
            print(f"sendan: {say('commands.internal_error', error=repr(error))}", file=sys.stderr)
    return 2


def main() -> NoReturn:
    # Imports and a schedule's cells make many objects and few cycles, so the collector's rounds are mostly waste.
    gc.set_threshold(2_000_000)
    status = run(sys.argv[1:])
    gc.freeze()
    sys.exit(status)
