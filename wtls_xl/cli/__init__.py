"""The ``wtls-xl`` program. Each command imports what it needs when it runs."""

import argparse
import contextlib
import io
import sys
from collections.abc import Sequence
from importlib import import_module

from ..errors import Refusal
from .arguments import parser, with_negative_values


class Questions(Refusal):
    """A refusal of several lines."""


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows pipe has no φ
    words = list(sys.argv[1:] if argv is None else argv)
    arguments = parser().parse_args(with_negative_values(words), argparse.Namespace(argv=words))
    module, function = arguments.run.split(":")
    try:
        return getattr(import_module(f".{module}", __name__), function)(arguments) or 0
    except Refusal as refusal:
        complain(refusal)
    except BrokenPipeError:  # the reader has seen enough
        with contextlib.suppress(OSError):
            sys.stdout.close()
    except OSError as error:
        complain(error)
    except ModuleNotFoundError as error:
        complain(f"this needs the package {error.name}, which the kit leaves out. Use a full installation of wtls_xl.")
    except KeyboardInterrupt:
        return 130
    return 1


def require_no_warning(file: object, warnings: Sequence[str]) -> None:
    if warnings:
        listed = (f"Warning: {warning.rstrip('.')}." for warning in warnings)
        raise Questions("\n".join([f"{file}: with --strict, nothing is written while there is a warning.", *listed]))


def complain(problem: object) -> None:
    """One line on standard error, but for a refusal of several lines."""
    print("wtls-xl:", *([problem] if isinstance(problem, Questions) else str(problem).split()), file=sys.stderr)


def progress(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
