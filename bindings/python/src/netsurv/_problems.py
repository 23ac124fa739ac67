"""The executable's notes, warnings and errors."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """A note, warning or error. Test its code, not its wording."""

    severity: str
    code: str
    message: str
    option: str | None = None
    column: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        return self.message


class NetSurvError(Exception):
    """The data or the arguments cannot be used."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.problem = problem


class ConvergenceError(NetSurvError):
    """A fit found no maximum."""


class NetSurvWarning(UserWarning):
    """The result may mislead."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.problem = problem


def refusal(code: str, message: str) -> NetSurvError:
    return NetSurvError(Problem("error", code, message))
