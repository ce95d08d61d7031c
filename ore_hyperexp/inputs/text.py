"""Operators as text. Sage's parser builds a formula from it, and nothing is run as code."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from sage.misc.parser import Parser
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from .formula import Formula, NotRationalError, Scope, abridged, enforce_nesting

_PLAIN = str.maketrans("−–·⋅×∗∂[]{}⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "--****D()()0123456789-", "\ufeff\u200b")
_NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(
    rf"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<name>{_NAME})"
    r"|(?P<sign>\*\*|[-+*/^()])|(?P<other>\S)"
)
_EXAMPLE = "write an operator such as x*Dx^2 - (x + 1)*Dx + 1"
#: Names that would otherwise pass for the variable.
_TRANSCENDENTAL = ("pi", "Pi", "π")


def parse_operator(text: str, scope: Scope) -> Formula:
    """Return the formula of an operator."""
    scope.options.enforce("max_text_size", len(text), "the length of the text")
    text = _left_hand_side(_plain(text))

    def name(word: str) -> Formula:
        if word in _TRANSCENDENTAL:
            raise NotRationalError(word)
        if word == "I":
            return scope.constant(QQbar.gen())
        if re.fullmatch(r"S_?[^\W\d]", word):
            raise ValueError(f"{word} is a shift operator; only differential ones are supported")
        if not word.startswith("D"):
            return scope.variable(_variable_name(word, word))
        if word != "D":
            scope.variables.add(_variable_name(word[1:].lstrip("_"), word))
        return scope.derivation()

    def square_root(_: str) -> Callable[..., Formula]:
        return lambda radicand: radicand ** scope.constant(QQ((1, 2)))

    def number(digits: str) -> Formula:
        mantissa, _, exponent = digits.lower().partition("e")
        whole, _, decimals = mantissa.partition(".")
        value = scope.constant(QQ(ZZ(whole + decimals, 10)))
        shift = ZZ(exponent.lstrip("+") or "0", 10) - len(decimals)
        return value * scope.constant(QQ(10)) ** scope.constant(shift) if shift else value

    parser = Parser(make_int=number, make_float=number, make_var=name, make_function=square_root)
    return parser.parse_expression(" ".join(_tokens(text, scope)))


def _variable_name(name: str, word: str) -> str:
    """Check the variable that ``word`` names. ``D2`` is more likely ``D^2`` than a derivation."""
    if not (name[:1].isalpha() and name.isidentifier()) or name in ("I", "sqrt", *_TRANSCENDENTAL):
        raise ValueError(f"bad syntax: {abridged(word)!r} names no variable; {_EXAMPLE}")
    return name.replace("matrix_", "matrix")


def _plain(text: str) -> str:
    text = re.sub(r"\\[ \t]*(?:\r\n?|\n)[ \t]*", "", text)
    return re.sub("⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", r"^\g<0>", text).translate(_PLAIN).strip().rstrip(";:")


def _left_hand_side(text: str) -> str:
    """Drop a label such as ``L :=`` at the start, and ``= 0`` at the end."""
    if label := re.match(r"(?!D)[^\W\d]\w*\s*:?=(?!=)(?=[^=]*D)", text):
        text = text[label.end() :]
    left, equals, right = text.partition("=")
    if equals and not re.fullmatch(r"=?\s*0(\.0*)?\s*", right):
        raise ValueError(
            f"the right-hand side {abridged(right.lstrip('='))!r} is not 0; only homogeneous "
            "equations are supported, so move it to the left if it acts on the unknown"
        )
    return left


def _tokens(text: str, scope: Scope) -> Iterator[str]:
    """
    Yield the tokens, with implicit products spelled out, and refuse what does not parse.

    Sage's parser recurses in C, with no bound, so the depth is counted here.
    """
    previous, expects_operand = "", True
    # For each open bracket, the signs and powers in it that are waiting for their operand.
    pending, depth = [0], 0
    words = set(re.findall(_NAME, text))
    for match in _TOKEN.finditer(text):
        kind, token = match.lastgroup, match[0].replace("**", "^")
        starts_operand = kind in ("number", "name") or token == "("
        if kind == "name" and token != "sqrt" and _is_call(match, words):
            raise NotRationalError(f"{token}(...)")
        if (
            kind == "other"
            or (expects_operand and not starts_operand and token not in "+-")
            or (kind == "number" and previous[-1:] in set("0123456789.") and not expects_operand)
            or (token == ")" and len(pending) == 1)
            or (previous == "sqrt" and token != "(")
        ):
            raise _syntax_error(text, match.start(), f"unexpected {abridged(token)!r}")
        if starts_operand and not expects_operand:
            yield "*"
        if token == "^" or (expects_operand and token in "+-"):
            pending[-1], depth = pending[-1] + 1, depth + 1
        elif not expects_operand:
            pending[-1], depth = 0, depth - pending[-1]
        if token in "()":
            depth += 1 if token == "(" else -1
            pending = [*pending, 0] if token == "(" else pending[:-1]
        enforce_nesting(depth, scope.options)
        # Sage's tokenizer reserves "matrix", and takes xDx for one name.
        yield re.sub("(?<=.)D", " * D", token).replace("matrix", "matrix_")
        previous, expects_operand = token, token == "sqrt" or (kind == "sign" and token != ")")
    if expects_operand or len(pending) > 1:
        raise _syntax_error(text, len(text), "missing term" if expects_operand else "missing ')'")


def _is_call(match: re.Match[str], words: set[str]) -> bool:
    """Tell ``sin(x)`` from the implicit products ``x(x + 1)`` and ``Dx(x + 1)``."""
    word = match[0]
    is_factor = len(word) == 1 or "D" in word or "D" + word in words
    return not is_factor and re.compile(r"\s*\(").match(match.string, match.end()) is not None


def _syntax_error(text: str, position: int, problem: str) -> ValueError:
    before = " ".join(text[max(position - 25, 0) : position].split())
    place = f"after {before!r}" if before else "at the start"
    return ValueError(f"bad syntax: {problem} {place}; {_EXAMPLE}")
