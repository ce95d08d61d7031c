r"""
Write an exact function as a symbolic expression. Nothing is rearranged afterwards.

Each term is split as ``size (a + I b) exp(I phase)``. Terms with the same size and the same phase,
up to sign, are written together, and by cosines and sines if their imaginary parts then cancel::

    sage: from ore_hyperexp.closed_forms.calculus import UNIT, VARIABLE, Line
    sage: wave, line = (UNIT * VARIABLE).exp(), Line(x)
    sage: line.written(wave), line.written(UNIT * (wave - 1/wave))
    (e^(I*x), -2*sin(x))
"""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sage.symbolic.constants import I, pi
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from ...algebra.symbolic.real_parts import (
    Pair,
    Signs,
    is_fraction,
    is_whole_number,
    plus,
    power,
    times,
)
from ...interrupts import text_of
from ..numerical.balls import name_of
from .coefficients import fraction_parts, shorter, whole_fraction
from .function import Function, Term, total
from .kernel import ONE, PLAIN, Generator, Piece
from .operands import factors_of

_ZERO: Pair = SR.zero(), SR.zero()


class _Split(NamedTuple):
    """A term, as its coefficient times its monomial, ``exp(exponent)`` and powers of bases."""

    term: Term
    exponent: Pair
    powers: list[tuple[Expression, Pair]]
    size: Expression
    #: The phase, up to its sign and to quarter turns.
    angle: Expression
    #: The cosine and the sine of the phase.
    wave: Pair


class Writer:
    def __init__(self, x: Expression, signs: Signs) -> None:
        self._x, self._signs = x, signs

    def written(self, function: Function) -> Expression:
        outer: dict[Generator | None, list[Term]] = defaultdict(list)
        for term in function.terms():
            switch = next((g for g, k in term.kernel.monomial if g.is_switch and k == 1), None)
            outer[switch].append(term.without([switch]) if switch else term)
        summands = [self._group(group) for group in self._groups(outer.pop(None, []))]
        for switch, terms in outer.items():
            assert switch is not None
            summands.append(switch.shown * self.written(total(t.function for t in terms)))
        return gathered(SR.zero().add(*summands), self._x)

    def parts(self, function: Function) -> Pair:
        return self._sum_of_parts(map(self._split, function.terms()))

    def _groups(self, terms: list[Term]) -> Iterable[list[_Split]]:
        groups = defaultdict(list)
        for split in map(self._split, terms):
            groups[text_of(split.size), text_of(split.angle)].append(split)
        return groups.values()

    def _group(self, group: list[_Split]) -> Expression:
        real, imaginary = self._sum_of_parts(group)
        if imaginary.is_trivial_zero():
            return real
        return shorter(SR.zero().add(*map(self._whole, group)), real + I * imaginary)

    def _sum_of_parts(self, splits: Iterable[_Split]) -> Pair:
        """The sums are flat, so that Sage collects and cancels equal terms by itself."""
        real, imaginary = [], []
        for split in splits:
            cosine, sine = split.wave
            for function, (a, b), _ in self._multiplied_out(split.term):
                size = split.size * function
                if not a.is_trivial_zero():
                    real.append(a * cosine * size)
                    imaginary.append(a * sine * size)
                if not b.is_trivial_zero():
                    real.append(-b * sine * size)
                    imaginary.append(b * cosine * size)
        return SR.zero().add(*real), SR.zero().add(*imaginary)

    def _multiplied_out(self, term: Term) -> list[Piece]:
        """Multiply the coefficient by the monomial."""
        pieces = [
            Piece(SR.one(), fraction_parts(term.coefficient, term.domain, self._x, self._signs))
        ]
        for generator, k in term.kernel.monomial:
            factors = generator.pieces
            if k != 1:
                factors = [Piece(SR.one(), power(_pair(generator.pieces), k))]
            pieces = [
                Piece(p.function * q.function, times(p.factor, q.factor))
                for p in pieces
                for q in factors
            ]
        return pieces

    def _whole(self, split: _Split) -> Expression:
        term, (growth, phase) = split.term, split.exponent
        factors = [generator.shown**k for generator, k in term.kernel.monomial]
        factors += [_power(base, a + I * b) for base, (a, b) in split.powers]
        coefficient = whole_fraction(term.coefficient, term.domain, self._x, self._signs)
        return coefficient.mul((growth + I * phase).exp(), *factors)

    def _split(self, term: Term) -> _Split:
        if not term.kernel.exponent:
            return _Split(term, _ZERO, [], SR.one(), SR.zero(), ONE)
        term, wholes = _with_whole_powers(term)
        exponent, powers = _ZERO, dict[str, tuple[Expression, Pair]]()
        for kernel, c in term.kernel.exponent:
            generator = kernel.generator
            if generator is None:
                exponent = plus(exponent, self._exponent(Term(term.domain, kernel, c)))
                continue
            if whole := wholes.get(generator):
                c += term.domain.fraction(whole)
            multiple = fraction_parts(c, term.domain, self._x, self._signs)
            for function, factor, base in generator.pieces:
                a, b = times(multiple, factor)
                if base is None:
                    exponent = plus(exponent, (a * function, b * function))
                    continue
                if is_fraction(base) and 0 < base < 1:
                    base, a, b = 1 / base, -a, -b
                _, known = powers.get(text_of(base), (base, _ZERO))
                powers[text_of(base)] = base, plus(known, (a, b))
        size, phase = exponent[0].exp(), exponent[1]
        for base, (a, b) in powers.values():
            size *= _power(base, a)
            phase += b * base.log()
        return _Split(term, exponent, list(powers.values()), size, *self._wave(phase))

    def _wave(self, phase: Expression) -> tuple[Expression, Pair]:
        if phase.is_trivial_zero():
            return phase, ONE
        offset = _quarter_turns(phase)
        rest = phase - offset
        if leading_sign(rest, self._x) > 0:
            angle, wave = rest, (rest.cos(), rest.sin())
        else:
            angle = -rest
            wave = angle.cos(), -angle.sin()
        if offset.is_trivial_zero():
            return angle, wave
        return angle, times((offset.cos(), offset.sin()), wave)

    def _exponent(self, term: Term) -> Pair:
        """A rational exponent may be shorter with its polynomial part apart."""
        if term.kernel == PLAIN and term.coefficient.denominator().is_one():
            return fraction_parts(term.coefficient, term.domain, self._x, self._signs)
        together = self.parts(term.function)
        above, below = term.coefficient.numerator(), term.coefficient.denominator()
        if term.kernel != PLAIN or not 0 < below.degree() <= above.degree():
            return together
        whole = Function.rational(above // below, term.domain)
        apart = plus(self.parts(whole), self.parts(term.function - whole))
        return min(
            apart, together, key=lambda pair: len(text_of(pair).replace("-", "").replace("+", ""))
        )


def gathered(expression: Expression, x: Expression) -> Expression:
    """Take common factors out of a sum, other than whole powers of the variable and numbers."""
    if expression.operator() is not add_vararg:
        return with_tangents(expression)
    summands = [with_tangents(summand) for summand in expression.operands()]
    holders: dict[str, tuple[Expression, list[int]]] = {}
    for place, summand in enumerate(summands):
        for factor in factors_of(summand):
            if not factor.is_polynomial(x) or (factor.operands() and not factor.has(x)):
                holders.setdefault(text_of(factor), (factor, []))[1].append(place)
    # Brackets cost about as much as a short factor does.
    savings = {text: (len(places) - 1) * (len(text) + 1) for text, (_, places) in holders.items()}
    best = max(savings, key=savings.__getitem__, default=None)
    if best is None or savings[best] < 4:
        return SR.zero().add(*summands)
    factor, places = holders[best]
    # Sage's division does not always cancel a root of a number.
    rests = ([f for f in factors_of(summands[place]) if text_of(f) != best] for place in places)
    inside = SR.zero().add(*(SR.one().mul(*rest) for rest in rests))
    others = SR.zero().add(*(s for place, s in enumerate(summands) if place not in places))
    return factor * gathered(inside, x) + gathered(others, x)


def with_tangents(product: Expression) -> Expression:
    """Write ``sin(u)/cos(u)`` as ``tan(u)`` and ``cos(u) tan(u)`` as ``sin(u)``, or their twins."""
    for cosine, exponent in _whole_powers(product):
        name = name_of(cosine.operator())
        if name in ("cos", "cosh") and product.operator() is mul_vararg:
            (angle,) = cosine.operands()
            sine, tangent = (getattr(angle, kind + name[3:])() for kind in ("sin", "tan"))
            if exponent < 0:
                k = min(-exponent, _multiplicity(sine, product))
            else:
                k = -min(exponent, _multiplicity(tangent, product))
            if k:
                product *= (tangent * cosine / sine) ** k
    return product


def _whole_powers(product: Expression) -> Iterator[tuple[Expression, int]]:
    for factor in factors_of(product):
        if factor.operator() is not operator.pow:
            yield factor, 1
            continue
        base, exponent = factor.operands()
        if is_whole_number(exponent):
            yield base, int(exponent.pyobject())


def _multiplicity(base: Expression, product: Expression) -> int:
    found = (k for other, k in _whole_powers(product) if other.is_trivially_equal(base))
    return max(next(found, 0), 0)


def leading_sign(expression: Expression, x: Expression) -> int:
    """Return a sign that changes with that of the expression: the one that it prints with."""
    if expression.operator() is add_vararg and expression.has(x):
        expression = SR.zero().add(*(term for term in expression.operands() if term.has(x)))
    return -1 if text_of(expression).startswith("-") else 1


def _quarter_turns(phase: Expression) -> Expression:
    """Return the summand that is a multiple of ``pi/2``, if there is one."""
    for summand in phase.operands() if phase.operator() is add_vararg else ():
        if summand.has(pi) and is_whole_number(2 * summand / pi):
            return summand
    return SR.zero()


def _pair(pieces: list[Piece]) -> Pair:
    real = SR.zero().add(*(a * function for function, (a, _), _ in pieces))
    return real, SR.zero().add(*(b * function for function, (_, b), _ in pieces))


def _power(base: Expression, exponent: Expression) -> Expression:
    """Keep the principal branch. Sage takes ``(-8)^(2/3)`` to be 4."""
    if is_fraction(base) and is_fraction(exponent) and base < 0:
        return (-base) ** exponent * (I * pi * exponent).exp()
    return base**exponent


def _with_whole_powers(term: Term) -> tuple[Term, dict[Generator, int]]:
    """Take the powers of each polynomial base out of the coefficient, to show them merged."""
    coefficient, wholes = term.coefficient, {}
    for generator, _ in term.logarithms():
        base = term.polynomial(generator.base)
        if base is not None and base.degree() > 0:
            k = coefficient.numerator().valuation(base) - coefficient.denominator().valuation(base)
            if k:
                coefficient /= term.domain.fraction(base) ** k
                wholes[generator] = k
    return term._replace(coefficient=coefficient), wholes
