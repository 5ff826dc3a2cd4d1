"""List the rules by which `symrisk check` reports a step, or explain one with an example.

examples:
  symrisk rule
  symrisk rule SR104
"""

import argparse

from symrisk.cli.terminal import say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("code", nargs="?", metavar="CODE", help="such as SR104, or SR3 for a group")


def run(options: argparse.Namespace) -> int:
    from symrisk.notes.rules import matching, rules

    codes = sorted(matching([options.code]) if options.code else rules())
    width = max(len(rules()[code].name) for code in codes)
    for rule in map(rules().__getitem__, codes):
        off = "" if rule.is_default else " (off by default)"
        if len(codes) == 1:
            say(f"{rule.code} {rule.name}{off}\n\n{rule.manual}")
        else:
            say(f"{rule.code}  {rule.name:<{width}}  {rule.summary}{off}")
    return 0
