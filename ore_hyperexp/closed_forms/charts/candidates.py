"""Propose changes of variable, from the arguments and the exponents that occur."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain

from sage.arith.misc import gcd
from sage.rings.rational_field import QQ

from ..calculus import UNIT, VARIABLE, Function, Generator, Line, Term, total
from ..calculus.function import constant_in, rational_ratio
from ..calculus.kernel import PLAIN
from ..calculus.reading import Arbitrary
from ..calculus.trigonometry import Wave, wave
from ..calculus.writing import leading_sign
from .chart import Chart, ExponentialChart, GeneratorChart, PowerChart
from .waves import WaveChart


class _Survey:
    """What occurs in some functions, at any depth."""

    def __init__(self, functions: Sequence[Function], line: Line) -> None:
        self.line = line
        #: The linear arguments of each kind of function.
        self.circular: list[Function] = []
        self.hyperbolic: list[Function] = []
        self.exponential: list[Function] = []
        #: The logarithm of each linear base, or quotient of linear ones, and its exponents.
        self.powers: dict[Generator, list[Function]] = {}
        #: Logarithms that are not in an exponent, and arbitrary functions.
        self.generators: list[Generator] = []
        for function in functions:
            self._add(function)

    def _add(self, function: Function) -> None:
        for term in function.terms():
            self._add_exponent(term)
            for generator, _ in term.kernel.monomial:
                self._add_generator(generator)

    def _add_exponent(self, term: Term) -> None:
        powers = dict(term.logarithms())
        for summand in term.exponent.terms():
            generator = summand.kernel.generator
            if generator is not None and generator.base is not None and generator in powers:
                if _is_mobius(generator.base):
                    exponent = Function.rational(powers[generator], term.domain)
                    self.powers.setdefault(generator, []).append(exponent)
                self._add(generator.base)
            elif summand.kernel != PLAIN:
                self._add(summand.function)
            elif _is_linear(summand.function):
                self.exponential.append(summand.function)

    def _add_generator(self, generator: Generator) -> None:
        if isinstance(generator, Wave) and _is_linear(generator.argument):
            (self.circular if generator.is_circular else self.hyperbolic).append(generator.argument)
        elif isinstance(generator, Wave):
            self._add(generator.argument)
        elif not generator.is_constant and generator not in self.generators:
            self.generators.append(generator)
            self._add(generator.base or Function())

    def wave_charts(self, divisor: int) -> Iterator[Chart]:
        """With the divisor 2, yield the tangent of the half angle."""
        angles = self.circular + [u / UNIT for u in self.exponential]
        for arguments, suffix in ((angles, ""), (self.hyperbolic + self.exponential, "h")):
            is_wanted = self.hyperbolic and not self.exponential if suffix else not self.hyperbolic
            u = self._common_part(arguments) if is_wanted else None
            if u is not None and self._is_real(u):
                for name in ("tan", "sin", "cos") if divisor == 1 else ("tan",):
                    yield WaveChart(name + suffix, u / divisor, self.line)

    def exponential_charts(self, signs: Sequence[int]) -> Iterator[Chart]:
        arguments = self.exponential + self.hyperbolic
        if not any(map(self._is_real, arguments)) and self.line.is_real:
            return
        common = self._common_part(arguments)
        # In an integrand, an exponential that does not fit becomes a power of t.
        choices = [common] if common is not None else arguments
        for u in filter(lambda u: self._is_real(u) or not self.line.is_real, choices):
            yield from (ExponentialChart(sign * u, self.line) for sign in signs)

    def root_charts(self) -> Iterator[Chart]:
        exponents = [rational_ratio(c, _ONE) for found in self.powers.values() for c in found]
        if 0 < len(self.powers) <= 2 and None not in exponents:
            yield PowerChart(list(self.powers), Function.rational(gcd([1, *exponents])), self.line)

    def power_charts(self, shifts: range) -> Iterator[Chart]:
        """Yield ``t = b^k``, where the exponents that occur are multiples of ``k`` up to shifts."""
        if len(self.powers) != 1:
            return
        ((generator, exponents),) = self.powers.items()
        found: list[Function] = []
        common = _greatest_divisor(exponents, exponents)
        for exponent in exponents if common is None else [common, *exponents]:
            for k in (exponent + shift for shift in sorted(shifts, key=abs)):
                if k and not any(not (k - other).collected() for other in found):
                    found.append(k)
                    yield PowerChart([generator], k, self.line)

    def generator_charts(self, kinds: tuple[type, ...] = (Generator,)) -> Iterator[Chart]:
        for generator in self.generators:
            if generator.base is not None or isinstance(generator, kinds):
                yield GeneratorChart(generator, self.line)

    def _common_part(self, arguments: Sequence[Function]) -> Function | None:
        """Return the largest linear function of whose slope all slopes are whole multiples."""
        if not arguments:
            return None
        common = _greatest_divisor(arguments, [u.derivative() for u in arguments])
        if common is None:
            return None
        return common * leading_sign(self.line.written(common), self.line.x)

    def _is_real(self, function: Function) -> bool:
        return bool(self.line.parts(function)[1].is_trivial_zero())


_ONE = Function.rational(QQ(1))


def charts_for_equation(
    coefficients: Sequence[Function], order: int, line: Line
) -> Iterator[Iterator[Chart]]:
    """Yield groups of charts. Those that keep the user's own functions come first."""
    survey = _Survey(coefficients, line)
    yield survey.wave_charts(1)
    yield survey.exponential_charts((1, -1))
    yield survey.wave_charts(2)
    yield chain(survey.root_charts(), survey.power_charts(range(-order - 2, order + 3)))
    yield survey.generator_charts(())


def charts_for_integrand(
    term: Term, line: Line, before: Sequence[Chart]
) -> Iterator[Iterator[Chart]]:
    """Yield groups of charts, to follow some others. A group is for when the last has failed."""
    survey = _Survey([term.function], line)
    if constant_in(term.coefficient) is not None:
        yield survey.wave_charts(1)
        yield survey.exponential_charts((1,))
        yield survey.wave_charts(2)
    # A power helps only if it stands inside another function, or if all is algebraic.
    inner = _Survey(_inner_functions(term), line)
    if inner.powers or len(list(term.logarithms())) == len(term.kernel.exponent):
        yield survey.root_charts()
    # Integration by parts has already done what it can with a polynomial in logarithms.
    rest = term.without(g for g, k in term.kernel.monomial if g.base is not None and k > 0)
    yield _Survey([rest.function], line).generator_charts((Arbitrary,))
    # A power of a power is one power, and the likely ones were tried at first.
    if not any(isinstance(chart, PowerChart) for chart in before):
        yield inner.power_charts(range(-1, 3))


def _inner_functions(term: Term) -> list[Function]:
    """Return the bases of the powers, the rest of the exponent, and the arguments of waves."""
    bases = {generator: generator.base or Function() for generator, _ in term.logarithms()}
    others = [t.function for t in term.exponent.terms() if t.kernel.generator not in bases]
    waves = [g.argument for g, _ in term.kernel.monomial if isinstance(g, Wave)]
    return [*bases.values(), *others, *waves]


def in_waves(function: Function, line: Line) -> Function:
    """Write each factor ``exp(I c x)`` by its cosine and sine, which may need different charts."""
    summands = []
    for term in function.terms():
        exponent = dict(term.kernel.exponent).get(PLAIN, term.domain.fractions.zero())
        rate = Function.rational(exponent.derivative(), term.domain)
        is_wave = rate and rate.is_constant and line.parts(rate)[0].is_trivial_zero()
        if not is_wave or term.with_slope() is not None:
            summands.append(term.function)
            continue
        angle = (rate * VARIABLE / UNIT).lowered()
        sign = leading_sign(line.written(angle), line.x)
        turn = wave("cos", sign * angle, line) + sign * UNIT * wave("sin", sign * angle, line)
        summands.append(term.function * (-rate * VARIABLE).exp() * turn)
    return total(summands).collected()


def _greatest_divisor(functions: Sequence[Function], sizes: Sequence[Function]) -> Function | None:
    """Scale the first function so that all the sizes are whole multiples of its own."""
    multiples = [rational_ratio(size, sizes[0]) for size in sizes]
    return None if None in multiples else (functions[0] * gcd(multiples)).lowered()


def _is_linear(function: Function) -> bool:
    slope = function.derivative()
    return bool(slope) and slope.is_constant and function.as_fraction() is not None


def _is_mobius(function: Function) -> bool:
    found = function.as_fraction()
    return (
        found is not None
        and max(p.degree() for p in (found[1].numerator(), found[1].denominator())) == 1
    )
