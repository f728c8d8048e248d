"""Reading the text of an expression into a list of steps. Nothing that a user writes is run as Python."""

import math
import re
from collections.abc import Callable, Collection, Iterator
from functools import reduce
from typing import NamedTuple, NoReturn

from core.errors import InputError, did_you_mean
from reliability.engine.limits import MAX_EXPRESSION_DEPTH, MAX_EXPRESSION_LENGTH
from reliability.engine.operations import COMPARISONS, FUNCTIONS

NAME = re.compile(r"[^\W\d]\w*")
RESERVED_NAMES = frozenset({*FUNCTIONS, "pi"})

_TOKEN = re.compile(
    rf"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<name>{NAME.pattern})"
    r"|(?P<symbol>\*\*|[<>=!]=|[-+*/<>(),])|(?P<other>\S)"
)
_HINTS = {
    "^": " Write a power as **.",
    "=": " Write only the right-hand side, such as R - S; a test for equality is ==.",
    "−": " Write a minus as -.",
    "–": " Write a minus as -.",
    "×": " Write a product as *.",
    "·": " Write a product as *.",
}
_EXCERPT = 30


class ExpressionError(InputError):
    """A fault in an expression. `position` counts characters from 0."""

    def __init__(self, cause: str, text: str, position: int) -> None:
        start = max(0, position - _EXCERPT)
        excerpt = "".join(each if each.isprintable() else " " for each in text[start : position + _EXCERPT])
        super().__init__(f"At character {position + 1}: {cause}\n  {excerpt}\n  {' ' * (position - start)}^")
        self.position = position


class Step(NamedTuple):
    """An operation on the results of earlier steps, or a "number" or "name" with its `value`."""

    operation: str
    arguments: tuple[int, ...] = ()
    value: float | str = 0.0


class _Token(NamedTuple):
    kind: str
    text: str
    position: int


def _tokens(text: str) -> Iterator[_Token]:
    for match in _TOKEN.finditer(text):
        if match.lastgroup == "other":
            cause = f"{match[0]!r} is not allowed.{_HINTS.get(match[0], '')}"
            raise ExpressionError(cause, text, match.start())
        yield _Token(str(match.lastgroup), match[0], match.start())
    yield _Token("end", "", len(text))


class _Parser:
    """Recursive descent with Python's precedence. Each method returns the number of the step it ends on."""

    def __init__(self, text: str, names: Collection[str]) -> None:
        self.text, self.names = text, names
        self.tokens = _tokens(text)
        self.token = next(self.tokens)
        self.steps: dict[Step, int] = {}
        self.depth = 0

    def fail(self, cause: str, token: _Token) -> NoReturn:
        raise ExpressionError(cause, self.text, token.position)

    def expected(self, what: str) -> NoReturn:
        found = f"'{self.token.text[:_EXCERPT]}'" if self.token.text else "the end"
        self.fail(f"expected {what}, found {found}.", self.token)

    def advance(self) -> _Token:
        token, self.token = self.token, next(self.tokens)
        return token

    def add(self, operation: str, *arguments: int, value: float | str = 0.0) -> int:
        """A part that is written twice gets one step."""
        return self.steps.setdefault(Step(operation, arguments, value), len(self.steps))

    def comparison(self) -> int:
        left = self.sum()
        tests = []
        while self.token.text in COMPARISONS:
            symbol, right = self.advance().text, self.sum()
            tests.append(self.add(symbol, left, right))
            left = right
        return reduce(lambda a, b: self.add("*", a, b), tests) if tests else left

    def chain(self, symbols: tuple[str, ...], operand: Callable[[], int]) -> int:
        left = operand()
        while self.token.text in symbols:
            left = self.add(self.advance().text, left, operand())
        return left

    def sum(self) -> int:
        return self.chain(("+", "-"), self.product)

    def product(self) -> int:
        return self.chain(("*", "/"), self.factor)

    def factor(self) -> int:
        self.depth += 1
        if self.depth > MAX_EXPRESSION_DEPTH:
            self.fail(f"the expression is nested more than {MAX_EXPRESSION_DEPTH} deep.", self.token)
        if self.token.text in ("+", "-"):
            step = self.add("negate", self.factor()) if self.advance().text == "-" else self.factor()
        else:
            step = self.atom()
            if self.token.text == "**":
                step = self.add(self.advance().text, step, self.factor())
        self.depth -= 1
        return step

    def atom(self) -> int:
        if self.token.kind == "number":
            token = self.advance()
            if math.isinf(float(token.text)):
                self.fail("the number is too large.", token)
            return self.add("number", value=float(token.text))
        if self.token.kind == "name":
            token = self.advance()
            return self.call(token) if self.token.text == "(" else self.name(token)
        if self.token.text != "(":
            self.expected("a number, a name or '('")
        self.advance()
        step = self.comparison()
        self.close()
        return step

    def close(self) -> None:
        if self.token.text != ")":
            self.expected("an operator or ')'")
        self.advance()

    def name(self, token: _Token) -> int:
        if token.text == "pi":
            return self.add("number", value=math.pi)
        if token.text in FUNCTIONS:
            self.fail(f"{token.text} is a function: write {token.text}(...).", token)
        if token.text not in self.names:
            name = token.text[:_EXCERPT]
            self.fail(f"'{name}' is not a variable or a constant.{did_you_mean(name, self.names)}", token)
        return self.add("name", value=token.text)

    def call(self, token: _Token) -> int:
        name = token.text
        if name not in FUNCTIONS:
            self.fail(f"'{name[:_EXCERPT]}' is not one of the functions {', '.join(FUNCTIONS)}.", token)
        arguments: list[int] = []
        while not arguments or self.token.text == ",":
            self.advance()
            arguments.append(self.comparison())
        self.close()
        if name in ("min", "max"):
            if len(arguments) < 2:
                self.fail(f"{name} takes two or more arguments.", token)
            return reduce(lambda a, b: self.add(name, a, b), arguments)
        needed = len(FUNCTIONS[name].pulls)
        if len(arguments) != needed:
            self.fail(f"{name} takes {needed} argument{'s' * (needed > 1)}, not {len(arguments)}.", token)
        return self.add(name, *arguments)


def parse(text: str, names: Collection[str]) -> list[Step]:
    """The steps that compute `text` from `names`. The last step gives the result."""
    if len(text) > MAX_EXPRESSION_LENGTH:
        raise InputError(
            f"The expression has {len(text):,} characters; the limit is {MAX_EXPRESSION_LENGTH:,}."
        )
    parser = _Parser(text, names)
    parser.comparison()
    if parser.token.kind != "end":
        parser.expected("an operator")
    return list(parser.steps)
