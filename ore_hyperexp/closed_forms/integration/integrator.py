"""Choose a rule for each term of an integrand. Each rule returns what it did, and what is left."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from math import comb

from sage.rings.fraction_field_element import FractionFieldElement as Fraction
from sage.symbolic.expression import Expression

from ...interrupts import text_of
from ...options import Options
from ..calculus import Domain, Function, Line, Term, logarithm, positive, total, value_at
from ..calculus.function import constant_in, ratio
from ..calculus.inert import inert_integral
from ..calculus.kernel import PLAIN, Generator
from ..calculus.reading import Arbitrary
from ..calculus.steps import Switch, by_switches
from ..calculus.trigonometry import Wave, as_exponentials
from ..charts import Chart, NotInChartError, charts_for_integrand, in_waves
from .hyperexponential import hyperexponential_integral
from .rational import exponential_of_integral

#: ``F`` and ``g``, such that the integrand is ``F' + g``.
Split = tuple[Function, Function]
#: How many changes of variable may follow one another.
_MOST_CHANGES = 2
_NO_MEANING = "an impulse times a function that jumps there has no meaning"


@dataclass(frozen=True, eq=False)
class Integrator:
    """Integrates along a line. Integrals that are left start where that does, if anywhere."""

    line: Line
    options: Options
    #: The changes of variable that have led to this line.
    charts: tuple[Chart, ...] = ()

    @property
    def x(self) -> Expression:
        return self.line.x

    @property
    def start(self) -> Expression | None:
        return self.line.start

    def exponential(self, slope: Fraction, domain: Domain) -> Function:
        """Return a function with this logarithmic derivative."""
        return exponential_of_integral(slope, domain, self.line)

    def exponential_of(self, slope: Function) -> Function:
        """Do the same for any function."""
        rational = total(term.function for term in slope.terms() if term.kernel == PLAIN)
        domain, terms = rational.unified()
        result = self.exponential(terms[PLAIN], domain) if terms else Function.rational(1)
        if any(isinstance(g, Switch) and g.order for g in slope.generators()):
            raise ValueError(_NO_MEANING)
        for switch, exponent in by_switches(self.integral(slope - rational), self.line).items():
            factor = exponent.exp()
            result *= factor if switch is None else 1 + Function.of(switch) * (factor - 1)
        return self.sifted(result)

    def integral(self, integrand: Function) -> Function:
        summands = []
        for switch, factor in by_switches(self.sifted(integrand), self.line).items():
            if switch is None:
                done, left = self._split(factor)
                summands += [done, inert_integral(left, self.line)]
            else:
                summands.append(self._switched(switch, factor))
        return total(summands).collected()

    def after(self, switch: Switch) -> Integrator:
        """Return the integrator for what a step switches on."""
        return replace(self, line=self.line.starting_at(self.line.written(switch.position)))

    def sifted(self, function: Function) -> Function:
        """Give each impulse a constant coefficient, which leaves the distribution as it is."""
        summands = []
        for switch, factor in by_switches(function, self.line).items():
            if switch is None or not switch.order:
                summands.append(factor if switch is None else factor * Function.of(switch))
                continue
            order, position = switch.order - 1, switch.position
            jump = by_switches(factor, self.line).get(Switch(position, 0, self.line), Function())
            for k in range(order + 1):
                if value_at(jump.derivative(k), position, self.line, takes_limits=True):
                    raise ValueError(_NO_MEANING)
                value = value_at(factor.derivative(k), position, self.line, takes_limits=True)
                lower = Function.of(Switch(position, switch.order - k, self.line))
                summands.append((-1) ** k * comb(order, k) * value * lower)
        return total(summands).collected()

    def _switched(self, switch: Switch, factor: Function) -> Function:
        if switch.order:
            return factor * Function.of(Switch(switch.position, switch.order - 1, self.line))
        primitive = self.after(switch).integral(factor)
        first = value_at(primitive, switch.position, self.line, takes_limits=True)
        return Function.of(switch) * (primitive - first)

    def _split(self, integrand: Function) -> Split:
        done, left = self._termwise(as_exponentials(integrand), self._directly)
        if left:
            more, left = self._termwise(in_waves(left, self.line), self._indirectly)
            done += as_exponentials(more)
        # Sines and cosines stay as they were, if nothing was gained.
        more, left = self._as_a_whole(left if done else integrand)
        return done + more, left

    def _termwise(self, integrand: Function, rule: Callable[[Term], Split]) -> Split:
        done, left = [], []
        for term in integrand.terms():
            factor, monic = term.monic()
            primitive, rest = rule(monic)
            done.append(factor * primitive)
            left.append(factor * rest)
        return total(done).collected(), total(left).collected()

    def _directly(self, term: Term) -> Split:
        if any(g.is_primitive and k > 0 for g, k in term.kernel.monomial):
            return self._by_parts(term)
        return hyperexponential_integral(term, self.line, self.options)

    def _indirectly(self, term: Term) -> Split:
        if term.kernel == PLAIN or term.kernel.monomial:
            # A denominator may have cancelled.
            expanded = as_exponentials(term.function)
            if all(part.with_slope() is not None for part in expanded.terms()):
                return self._termwise(expanded, self._directly)
        found = self._by_change_of_variable(term) or self._polynomial_by_parts(term)
        return (found, Function()) if found else (Function(), term.function)

    def _by_parts(self, term: Term) -> Split:
        """Lower the power of a logarithm, or of another function that is itself an integral."""
        powers = {g: k for g, k in term.kernel.monomial if g.is_primitive and k > 0}
        cofactor = term.without(powers).function
        primitives = term.function / cofactor
        if len(powers) > 1 and any(isinstance(g, Wave) for g in _slopes(powers).generators()):
            # This branches into many changes of variable, and hardly ever ends in a closed form.
            return Function(), term.function
        whole, left = self._split(cofactor)
        first, exponent = min(powers.items(), key=lambda pair: text_of(pair[0]))
        multiple = _constant_ratio(left, first.derivative)
        if multiple is not None:
            whole, left = whole + multiple * Function.of(first), Function()
        done, closed = Function(), Function()
        for summand in whole.terms():
            if not any(g.is_primitive and not g.is_constant for g, _ in summand.kernel.monomial):
                closed += summand.function
            elif len(powers) == 1 and (summand.function / Function.of(first)).is_constant:
                done += summand.function * primitives / (exponent + 1)
            else:
                return Function(), term.function
        further, rest = self._split(-closed * primitives.derivative())
        return done + closed * primitives + further, rest + left * primitives

    def _polynomial_by_parts(self, term: Term) -> Function | None:
        """Integrate a polynomial times ``f'(x)``, or times a kernel such as ``1/cos(x)^2``."""
        if term.coefficient.denominator().degree() or term.with_slope() is not None:
            return None
        polynomial = Function.rational(term.coefficient, term.domain)
        generator = term.kernel.generator
        if isinstance(generator, Arbitrary) and generator.integral is not None:
            primitive = generator.integral()
            return polynomial * primitive - self.integral(polynomial.derivative() * primitive)
        if polynomial.is_constant or any(g.is_primitive for g, _ in term.kernel.monomial):
            return None
        primitive, left = self._split(term.function / polynomial)
        factors = [g for part in primitive.terms() for g, _ in part.kernel.monomial]
        if left or any(g.is_primitive for g in factors):
            return None
        further, left = self._split(polynomial.derivative() * primitive)
        return None if left else polynomial * primitive - further

    def _by_change_of_variable(self, term: Term) -> Function | None:
        """Of the changes that finish the integral, take the one with the shortest result."""
        if len(self.charts) == _MOST_CHANGES:
            return None
        for group in charts_for_integrand(term, self.line, self.charts):
            results = list(filter(None, (self._in_chart(chart, term.function) for chart in group)))
            if results:
                return min(results, key=lambda f: len(text_of(self.line.written(f))))
        return None

    def _in_chart(self, chart: Chart, integrand: Function) -> Function | None:
        try:
            transformed = chart.integrand(integrand)
        except NotInChartError:
            return None
        inner = Integrator(chart.inner, self.options, (*self.charts, chart))
        done, left = inner._split(transformed)
        return None if left else chart.back(done)

    def _as_a_whole(self, integrand: Function) -> Split:
        """Recognise ``f' f^a``, where ``f`` is a sum."""
        first = next(iter(integrand.terms()), None)
        for generator, exponent in first.logarithms() if first else ():
            assert first is not None and generator.base is not None
            rate = Function.rational(exponent, first.domain)
            slope = generator.base.derivative() * (rate * Function.of(generator)).exp()
            multiple = _constant_ratio(as_exponentials(integrand), as_exponentials(slope))
            if multiple is None:
                continue
            if exponent == -1:
                primitive = logarithm(positive(generator.base, self.line), self.line)
            else:
                primitive = ((rate + 1) * Function.of(generator)).exp() / (rate + 1)
            return multiple * primitive, Function()
        return Function(), integrand


def _slopes(generators: Iterable[Generator]) -> Function:
    return total(generator.derivative for generator in generators)


def _constant_ratio(above: Function, below: Function) -> Function | None:
    found = ratio(above, below) if above else None
    if found is None or constant_in(found[1]) is None:
        return None
    return Function.rational(found[1], found[0])
