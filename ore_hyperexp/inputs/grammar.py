r"""
One grammar for operators, equations and matrices, as people and programs write them. ::

    text     = [label] item {("," | ";") item}
    item     = sum {"=" sum}
    sum      = product {("+" | "-") product}
    product  = factor {["*" | "/"] factor}
    factor   = ("+" | "-") factor | atom {"'" | "^" exponent | "(" name ")" | ".diff" bracket}
    atom     = number | name | derivation | function argument | \frac group group | bracket
    bracket  = ("(" | "[" | "{") item {"," item} (")" | "]" | "}")

It builds a :class:`~.formula.Formula`, and nothing is run as code::

    sage: from ore_hyperexp.inputs.grammar import Parser
    sage: from ore_hyperexp.options import Options
    sage: Parser(r"\frac{d^2y}{dx^2} = 2xy' - diff(y, x$2)", set(), Options()).parse()
    [y'' = 2*x*y' - y'']

It is written by hand, as one method for each rule. Lark's LALR parser, given only the rules for
sums, products and powers, took as long on operators of 1 MB as this whole parser does. A library
would also be the package's only dependency, and the hard choices, such as whether ``y(x + 1)`` is a
product, depend on what the names stand for, which no grammar sees.
"""

from __future__ import annotations

import re

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..options import Options
from .formula import (
    DERIVATION,
    MINUS_ONE,
    NOTATION,
    Formula,
    abridged,
    derivation,
    enforce_nesting,
    name,
    number,
    power,
    product,
    total,
)
from .statement import agreed_variable
from .tokens import Token, plain, tokens
from .vocabulary import DIFFERENTIATIONS, DOTS, USUAL_UNKNOWNS, USUAL_VARIABLES, WRAPPERS
from .words import classified

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_STARTS = {"number", "name", "derivation", "function", "command", *_CLOSERS}
_POSTFIX = {"'", "^", "(", "[", ".diff", "$"}
_LABEL = re.compile(r"(?:L|ode|eqn?|deq?|diffeq|op)_?\d*|Ly", re.IGNORECASE)
_EXAMPLE = "write an equation such as x*y'' - (x + 1)*y' + y = 0, or x*Dx^2 - (x + 1)*Dx + 1"


def notation(kind: str, value: object, *operands: Formula) -> Formula:
    """
    Make one of the nodes that only text has:

    - ``equation``, its sides; ``list``, its items; ``call``, a function's name and its arguments
    - ``derivative``, a variable (or ``""``) and an order, and what is differentiated
    - ``applied``, a name in brackets and what it follows, as in ``y'(x)``
    - ``raised``, the ``4`` and the ``y`` of ``y^(4)``, which may be a power or a derivative
    """
    return Formula(kind, value, operands, [NOTATION], max((p.digits for p in operands), default=0))


class Parser:
    def __init__(self, text: str, given: set[str], options: Options) -> None:
        options.enforce("max_text_size", len(text), "the length of the text")
        self._text, self._options = plain(text), options
        #: What to warn of, if the text is accepted.
        self.doubts: list[str] = []
        #: Each factor that a bracket follows directly, with that bracket, as in ``y(x + 1)``.
        self.bracketed: list[tuple[Formula, Formula]] = []
        #: The factors that follow a divisor with no sign between, as the ``x`` of ``y/2x`` does.
        self.after_divisors: list[tuple[Formula, Formula]] = []
        found = _in_lines(_without_label(list(tokens(self._text))), self._text)
        self._tokens = [*classified(found, given, self.doubts), Token("end", "", len(self._text))]
        self._index = self._depth = 0
        self._numbers: dict[str, Formula] = {}

    def parse(self) -> list[Formula]:
        if self._next() == "end":
            raise ValueError(f"the text is empty; {_EXAMPLE}")
        items = [self._item()]
        while self._skip(",") or self._skip(";"):
            items.append(self._item())
        self._expect("end")
        # Brackets around a single item mean nothing, except in the matrix [[x]].
        is_one_entry = re.fullmatch(r"\[\s*\[[^][]*\]\s*\]|\{\s*\{[^{}]*\}\s*\}", self._text)
        if is_one_entry and DERIVATION not in items[0].names and items[0].kind != "equation":
            return [notation("list", None, _as_list(items[0]))]
        return items

    def _next(self, ahead: int = 0) -> str:
        return self._tokens[min(self._index + ahead, len(self._tokens) - 1)].kind

    def _take(self) -> Token:
        self._index += 1
        return self._tokens[self._index - 1]

    def _skip(self, kind: str) -> bool:
        found = self._tokens[self._index].kind == kind
        self._index += found
        return found

    def _expect(self, kind: str) -> None:
        if not self._skip(kind):
            raise self._error(f"missing {kind!r}")

    def _error(self, at_the_end: str) -> ValueError:
        token = self._tokens[self._index]
        problem = at_the_end if token.kind == "end" else f"unexpected {abridged(token.text)!r}"
        before = " ".join(self._text[max(token.position - 25, 0) : token.position].split())
        place = f"after {before!r}" if before else "at the start"
        advice = "put # before a comment, and * in a product" if token.kind == "prose" else _EXAMPLE
        return ValueError(f"bad syntax: {problem} {place}; {advice}")

    def _descend(self) -> None:
        self._depth += 1
        if self._depth > 1:
            enforce_nesting(self._depth, self._options)

    def _item(self) -> Formula:
        sides = [self._sum()]
        if self._skip("over"):
            return product(_divided(sides, self._sum()))
        if self._skip("="):
            return notation("equation", None, *sides, self._sum())
        return sides[0]

    def _sum(self) -> Formula:
        terms = [self._product([])]
        while (sign := self._tokens[self._index].kind) in ("+", "-"):
            self._index += 1
            terms.append(self._product([MINUS_ONE] if sign == "-" else []))
        return total(terms)

    def _product(self, factors: list[Formula]) -> Formula:
        factors.append(self._factor())
        divisor = None
        while True:
            token = self._tokens[self._index]
            if token.kind == "*":
                self._index += 1
                factors.append(self._factor())
                divisor = None
            elif token.kind == "/":
                self._index += 1
                divisor, numerator = self._factor(), factors[-1]
                if _is_named(divisor, "d") and self._next() == "name":
                    divisor = product([divisor, self._factor(takes_argument=False)])
                factors = _divided(factors, divisor)
                # By long habit, 1/2x is x/2.
                if divisor.kind == numerator.kind == "number" or _differential(divisor):
                    divisor = None
            elif token.kind in _STARTS:
                self._check_implicit_product(token)
                factors.append(self._factor())
                if token.kind == "(":
                    self.bracketed.append((factors[-2], factors[-1]))
                if divisor:
                    self.after_divisors.append((divisor, factors[-1]))
                divisor = None
            else:
                return product(factors)

    def _check_implicit_product(self, token: Token) -> None:
        previous = self._tokens[self._index - 1]
        if token.kind == previous.kind == "number":
            raise self._error("")
        is_open = not self._depth and previous.kind != ")"
        if is_open and "\n" in self._text[previous.position : token.position]:
            self.doubts.append("two lines with no sign between them were read as a product")

    def _factor(self, takes_argument: bool = True, is_exponent: bool = False) -> Formula:
        depth = self._depth
        if (sign := self._tokens[self._index].kind) in ("+", "-"):
            self._index += 1
            self._descend()
            factor = self._factor(takes_argument, is_exponent)
            factor = product([MINUS_ONE, factor]) if sign == "-" else factor
        else:
            factor = self._atom()
            while self._tokens[self._index].kind in _POSTFIX:
                longer = self._postfix(factor, takes_argument, is_exponent)
                if longer is None:
                    break
                factor = longer
        self._depth = depth
        return factor

    def _postfix(self, head: Formula, takes_argument: bool, is_exponent: bool) -> Formula | None:
        sign = self._next()
        if sign == "^":
            self._index += 1
            self._descend()
            return self._power(head)
        if is_exponent:
            return None
        if sign == "'":
            order = 0
            while self._skip("'"):
                order += 1
            self._descend()
            return notation("derivative", ("", order), head)
        if self._skip(".diff"):
            self._descend()
            is_empty = (self._next(), self._next(1)) == ("(", ")")
            self._index += 2 * is_empty
            return self._differentiated([head] if is_empty else [head, *self._bracket()])
        if sign == "$" and head.kind == "name" and self._next(1) == "number":
            self._index += 1
            return notation("list", None, head, self._atom())
        if sign == "$" or not takes_argument or not _may_be_function(head):
            return None
        inside = self._tokens[self._index + 1]
        if self._next(2) == "," and inside.kind == "name":
            arguments = ", ".join(map(str, self._bracket()))
            raise ValueError(
                f"{abridged(head)} depends on several variables, {abridged(arguments)}; "
                "only ordinary differential equations are supported"
            )
        if self._next(2) != _CLOSERS[sign]:
            return None
        if inside.kind == "number" and sign == "[" and head.kind == "name":
            self._index += 3
            return name(f"{head.value}_{inside.text}")
        if inside.kind != "name" or inside.text in (*head.names, head.value):
            return None
        self._index += 3
        self._descend()
        return Formula("applied", inside.text, [head], [NOTATION, inside.text])

    def _power(self, base: Formula) -> Formula:
        start = self._index + (self._next() == "{")
        exponent = self._factor(takes_argument=False, is_exponent=True)
        if base.kind == "name" and self._tokens[start].kind == "(" and _is_whole(exponent):
            return notation("raised", int(exponent.value), base)
        if (
            _is_named(base, "e")
            and self._next() == "name"
            and self._tokens[start].kind in "-number"
        ):
            letter, before = self._tokens[self._index], self._tokens[self._index - 1]
            is_joined = letter.position == before.position + len(before.text)
            if exponent.kind == "number" and is_joined and letter.text in USUAL_VARIABLES:
                exponent = product([exponent, name(self._take().text)])
                self.doubts.append(f"the power of e was read as exp({exponent})")
        return power(base, exponent)

    def _atom(self) -> Formula:
        token = self._take()
        if token.kind == "number":
            if token.text not in self._numbers:
                self._numbers[token.text] = decimal(token.text)
            return self._numbers[token.text]
        if token.kind == "name":
            return name(token.text)
        if token.kind == "derivation":
            return self._derivation(token.text)
        if token.kind == "function":
            return self._call(token.text)
        if token.kind == "command":
            if token.text in DOTS:
                return notation("derivative", ("t", DOTS[token.text]), self._group())
            return product(_divided([self._group()], self._group()))
        self._index -= 1
        if token.kind not in _CLOSERS:
            raise self._error("missing term")
        items = self._bracket()
        return items[0] if len(items) == 1 else notation("list", None, *items)

    def _bracket(self) -> list[Formula]:
        if self._next() not in _CLOSERS:
            raise self._error("missing '('")
        closer = _CLOSERS[self._take().kind]
        self._descend()
        items = [self._item()]
        while self._skip(","):
            items.append(self._item())
        self._expect(closer)
        self._depth -= 1
        return items

    def _group(self) -> Formula:
        r"""Read an argument of a LaTeX command, such as each digit of ``\frac12``."""
        kind, text, position = self._tokens[self._index]
        if kind == "number" and text[1:].isdigit() and self._text[position - 1] not in "{ ":
            self._tokens[self._index] = Token(kind, text[1:], position + 1)
            return decimal(text[0])
        self._descend()
        group = self._atom()
        self._depth -= 1
        return group

    def _derivation(self, variable: str) -> Formula:
        if variable or self._next() not in ("(", "["):
            return derivation(variable)
        if self._next() == "[" and self._tokens[self._index + 1].text == "0":
            # Sage's D[0, 0](y)(x).
            return power(derivation(), number(len(self._bracket())))
        # D[y[x], x] is a call, and D(x + 1)^2 is a product. Only the first has a comma.
        level = 0
        for index in range(self._index, len(self._tokens)):
            kind = self._tokens[index].kind
            level += (kind in _CLOSERS) - (kind in (")", "]", "}"))
            if kind == "," and level == 1:
                return self._differentiated(self._bracket())
            if not 0 < level <= self._options.max_nesting:
                break
        return derivation()

    def _call(self, function: str) -> Formula:
        if function == "sqrt":
            index = number(2)
            if (
                self._text[self._tokens[self._index - 1].position - 1] == "\\"
                and self._next() == "["
            ):
                index = self._atom()
            self._descend()
            return power(self._atom(), power(index, MINUS_ONE))
        if self._skip("^"):
            # sin^2 x. The power -1 would be the inverse function.
            if self._next() != "number":
                raise self._error("missing exponent")
            self._descend()
            exponent = self._atom()
            return power(self._call(function), exponent)
        if self._next() not in _CLOSERS:
            self._descend()
            factors = [self._factor(takes_argument=False)]
            while self._next() == "name" and self._next(1) != "'" and not _ends_argument(factors):
                factors.append(self._factor(takes_argument=False))
            return notation("call", function, product(factors))
        arguments = self._bracket()
        if function == "derivative" and _is_whole(arguments[0]) and self._next() == "[":
            # Mathematica's Derivative[2][y].
            return notation("derivative", ("", int(arguments[0].value)), self._group())
        if function in DIFFERENTIATIONS:
            return self._differentiated(arguments)
        if function == "matrix":
            # Maxima lists the rows, and the others give a ring or a size before a list of them.
            last = arguments[-1]
            return last if is_matrix(last) else notation("list", None, *map(_as_list, arguments))
        if function in WRAPPERS:
            return arguments[0]
        if function == "eq" and len(arguments) == 2:
            return notation("equation", None, *arguments)
        if function == "rational" and len(arguments) == 2:
            return product(_divided(arguments[:1], arguments[1]))
        if function == "subscript" and not any(argument.operands for argument in arguments):
            return name("_".join(map(str, arguments)))
        return notation("call", function, *arguments)

    def _differentiated(self, arguments: list[Formula]) -> Formula:
        """Read ``y, x, x`` or ``y, x, 2`` or ``y, (x, 2)``, with ``x`` or the order left out."""
        steps = [s for a in arguments[1:] for s in (a.operands if a.kind == "list" else [a])]
        order, variables, follows_name = 0, set(), False
        for step in steps:
            if step.kind == "name":
                variables.add(step.value)
                order += 1
            elif _is_whole(step):
                order += int(step.value) - follows_name
            else:
                raise ValueError(f"bad syntax: {abridged(step)} is neither a variable nor an order")
            follows_name = step.kind == "name"
        variable = agreed_variable(variables, None) or ""
        return notation("derivative", (variable, order if steps else 1), arguments[0])


def decimal(digits: str) -> Formula:
    """Read a number exactly."""
    mantissa, _, exponent = digits.lower().partition("e")
    whole, _, decimals = mantissa.partition(".")
    value = number(QQ(ZZ(whole + decimals, 10)))
    if not (exponent or decimals):
        return value
    shift = ZZ(exponent.lstrip("+") or "0", 10) - len(decimals)
    return product([value, power(number(10), number(shift))])


def _is_named(formula: Formula, word: str) -> bool:
    return formula.kind == "name" and formula.value == word


def _is_whole(formula: Formula) -> bool:
    return formula.kind == "number" and formula.value.is_integer() and formula.value >= 0


def _as_list(formula: Formula) -> Formula:
    return formula if formula.kind == "list" else notation("list", None, formula)


def is_matrix(formula: Formula) -> bool:
    return formula.kind == "list" and formula.operands[0].kind == "list"


def _ends_argument(factors: list[Formula]) -> bool:
    """In ``sin 2x y``, the argument ends with the variable."""
    return not factors[-1].names.isdisjoint(USUAL_VARIABLES)


def _may_be_function(head: Formula) -> bool:
    """Whether an argument may follow, as it may ``y``, ``y'``, ``Dy`` and Maple's ``(D(y))``."""
    if head.kind == "product":
        return DERIVATION in head.operands[0].names and head.operands[-1].kind == "name"
    is_glued = head.kind == "derivation" and head.value in USUAL_UNKNOWNS
    is_primed = head.kind == "derivative" and head.operands[0].kind == "name"
    return is_glued or is_primed or head.kind in ("name", "raised")


def _base_and_order(formula: Formula) -> tuple[Formula, int]:
    if formula.kind == "power" and _is_whole(formula.operands[1]):
        return formula.operands[0], int(formula.operands[1].value)
    return (formula.operands[0], formula.value) if formula.kind == "raised" else (formula, 1)


def _differential(divisor: Formula) -> tuple[str, int] | None:
    """Return the variable and the order of ``dx``, ``dx^2`` or ``(dx)^2``."""
    base, order = _base_and_order(divisor)
    if base.kind == "product" and len(base.operands) == 2 and _is_named(base.operands[0], "d"):
        variable, inner = _base_and_order(base.operands[1])
        if variable.kind == "name":
            return variable.value, order * inner
    return None


def _divided(factors: list[Formula], divisor: Formula) -> list[Formula]:
    """Divide a product. Leibniz's quotient takes in all that follows the last ``d``."""
    if differential := _differential(divisor):
        flat = list(factors)
        for index in reversed(range(len(flat))):
            base, order = _base_and_order(flat[index])
            if _is_named(base, "d"):
                if order != differential[1]:
                    raise ValueError(f"bad syntax: d^{order} stands over {divisor}")
                if flat[index + 1 :]:
                    rest = product(flat[index + 1 :])
                    return [*flat[:index], notation("derivative", differential, rest)]
                return [*flat[:index], power(derivation("_" + differential[0]), number(order))]
        if flat[-1].kind == "product" and "d" in flat[-1].names:
            return _divided([*flat[:-1], *flat[-1].operands], divisor)
    factors.append(power(divisor, MINUS_ONE))
    return factors


def _without_label(found: list[Token]) -> list[Token]:
    """Drop ``ode :=``, ``L =`` or ``L[y] =`` at the start, but not the ``y`` of ``y = y'``."""
    kinds = [token.kind for token in found[:5]]
    length = 4 if kinds[1:4] in (["(", "word", ")"], ["[", "word", "]"]) else 1
    if len(kinds) <= length or kinds[0] != "word" or kinds[length] not in ("=", ":="):
        return found
    label, rest = found[0].text, found[length + 1 :]
    if kinds[length] == ":=" or _LABEL.fullmatch(label):
        return rest
    words = {token.text for token in rest if token.kind == "word"}
    if length > 1 or label in ("y", *USUAL_VARIABLES) or label[0] == "D" or label in words:
        return found
    signs = {token.kind for token in rest}
    is_operator = "'" not in signs and any("D" in w or w in ("theta", "θ", "Tx") for w in words)
    return rest if is_operator or "=" in signs or "," in signs else found


def _in_lines(found: list[Token], text: str) -> list[Token]:
    """Put a comma between two lines if each is an equation. Other breaks mean nothing."""
    kept = [token for token in found if token.kind != "break"]
    if sum(token.kind == "=" for token in found) < 2:
        return kept
    result, has_equals = kept[:1], False
    for previous, token in zip(kept, kept[1:]):
        has_equals = previous.kind == "=" or (has_equals and previous.kind not in ",;")
        between = text[previous.position : token.position]
        is_new = token.kind in ("word", "command", "number") and previous.kind not in "+-*/^=,;([{"
        if has_equals and is_new and ("\n" in between or "\\\\" in between):
            result.append(Token(",", ",", token.position))
            has_equals = False
        result.append(token)
    return result
