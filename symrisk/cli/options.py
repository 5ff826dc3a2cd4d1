"""Arguments that several commands share."""

import argparse


def positive_integer(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 1000 and int(text) > 0):
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive whole number")
    return int(text)


def add_targets(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "targets",
        nargs="*",
        metavar="ID|TOPIC|FILE.py",
        help="which derivations (default: the whole library)",
    )


def add_jobs(parser: argparse.ArgumentParser) -> None:
    """How the kernel is to work. `main` sees to `--no-cache`."""
    parser.add_argument(
        "--jobs",
        type=positive_integer,
        metavar="N",
        help="worker processes (default: one a core, at most 8)",
    )
    parser.add_argument(
        "--no-cache", action="store_true", help="neither use nor keep stored verdicts"
    )
