"""The command `bayes-secpois`. Each command is a module with `register` and `run`."""

import argparse
import atexit
import gc
import io
import logging
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module, metadata

from bayes_secpois.errors import ConvergenceError, InputError

COMMANDS = [
    "derive",
    "assess",
    "compare",
    "comply",
    "ssd",
    "tmf",
    "dietary",
    "lipid",
    "report",
    "examples",
    "init",
]


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="bayes-secpois",
        description="Secondary-poisoning standards, each as a posterior beside its guidance value.",
        epilog="Start with: bayes-secpois derive hcb",
    )
    top.add_argument("--version", action="version", version=metadata.version("bayes_secpois"))
    commands = top.add_subparsers(metavar="COMMAND", required=True)
    for name in COMMANDS:
        module = import_module(f"{__name__}.{name}")
        about = module.__doc__ or ""
        command = commands.add_parser(
            name, help=about.replace("%", "%%"), description=about, allow_abbrev=False
        )
        module.register(command)
        command.set_defaults(run=module.run)
    return top


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page lacks δ and ‰
    arguments = parser().parse_args(argv)
    atexit.register(gc.freeze)  # or Python spends a second collecting PyMC's objects on its way out
    from bayes_secpois.cli.common import tell

    class Progress(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            tell(record.getMessage())

    log, progress = logging.getLogger("bayes_secpois"), Progress()
    log.setLevel(logging.INFO)
    log.addHandler(progress)
    # Being told to stop tidies up as Ctrl-C does.
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return int(arguments.run(arguments) or 0)
    except (InputError, ConvergenceError) as error:
        tell(f"Error: {error}")
        return 2 if isinstance(error, InputError) else 3
    except KeyboardInterrupt:
        tell("Interrupted.")
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    finally:
        signal.signal(signal.SIGTERM, before)
        log.removeHandler(progress)
