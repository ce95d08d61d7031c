"""The command line: ``python -m ore_hyperexp "x*Dx^2 - (x + 1)*Dx + 1"``."""

from __future__ import annotations

import argparse
import codecs
import re
import sys
from dataclasses import fields
from typing import NoReturn

from sage.misc.latex import latex

from .functions import explain
from .options import LimitError, Options

_LIMITS = [field for field in fields(Options) if field.name.startswith("max_")]


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"ore_hyperexp: error: {' '.join(message.split())}\n")


def _flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def _parser() -> _Parser:
    parser = _Parser(
        prog="python -m ore_hyperexp",
        description="Print all hyperexponential solutions of a differential operator, one a line.",
        allow_abbrev=False,
    )
    parser.add_argument("operator", nargs="?", help='such as "x*Dx^2 - (x + 1)*Dx + 1"')
    parser.add_argument(
        "--file", help="read the operator from this UTF-8 or UTF-16 file; - for stdin"
    )
    parser.add_argument("--explain", action="store_true", help="print the steps too")
    parser.add_argument("--latex", action="store_true", help="write formulas in LaTeX")
    parser.add_argument(
        "--method", default="auto", help="auto (the default), numeric or exhaustive"
    )
    limits = parser.add_argument_group("limits")
    for limit in _LIMITS:
        limits.add_argument(
            _flag(limit.name),
            type=int,
            default=limit.default,
            metavar="N",
            help="default %(default)s",
        )
    return parser


def _read(path: str, options: Options) -> str:
    with sys.stdin.buffer if path == "-" else open(path, "rb") as file:
        # No character takes more than four bytes, so the parser refuses what is cut short.
        data = file.read(4 * options.max_text_size + 8)
    options.enforce("max_text_size", len(data) // 4, "a lower bound on the length of the text")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in data:
        encoding = "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    else:
        encoding = "utf-8"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        raise ValueError(
            f"byte {error.start} of {path} is not {encoding}; save it as UTF-8"
        ) from error


def main(arguments: list[str]) -> None:
    parser = _parser()
    # A leading space keeps an operator such as -Dx+1 from passing for a flag.
    is_text = [
        word.startswith("-") and word[1:2] != "-" and word not in ("-", "-h") for word in arguments
    ]
    given = parser.parse_args([" " * text + word for word, text in zip(arguments, is_text)])
    if (given.operator is None) == (given.file is None):
        parser.error("give either an operator or --file; see --help")
    limits = {limit.name: getattr(given, limit.name) for limit in _LIMITS}
    try:
        text = given.operator if given.file is None else _read(given.file, Options.read(limits))
        report = explain(text, method=given.method, **limits)
    except (ValueError, TypeError, LimitError, OSError) as error:
        parser.error(re.sub(r"\bmax_\w+", lambda name: _flag(name[0]), str(error)))
    except KeyboardInterrupt:
        parser.exit(130, "ore_hyperexp: interrupted\n")
    if given.explain:
        print(report._repr_markdown_() if given.latex else report)
    elif report.solutions:
        print(*(latex(h) if given.latex else h for h in report.solutions), sep="\n")
    else:
        print("no hyperexponential solution")


if __name__ == "__main__":
    main(sys.argv[1:])
