"""A command as data, and its answer. See docs/requests.md in NetSurv's manual."""

import datetime
import json
import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Protocol, TypeAlias, runtime_checkable

import numpy as np
import pandas as pd

from . import _frames
from ._executable import exchange, executable
from ._problems import ConvergenceError, NetSurvError, NetSurvWarning, Problem, refusal

PROTOCOL = 1
NO_CONVERGENCE = 3
PATTERN_OPTIONS = {"at", "versus"}


@runtime_checkable
class Saved(Protocol):
    """A model, which travels as its file."""

    def file_content(self) -> bytes: ...


File: TypeAlias = str | os.PathLike[str]
Data: TypeAlias = "pd.DataFrame | File"
Option: TypeAlias = "bool | float | datetime.date | File | pd.DataFrame | Saved | Iterable[Option] | Mapping[str, Option] | None"


@dataclass(frozen=True)
class Answer:
    table: pd.DataFrame
    fields: dict[str, Any]
    text: str | None
    outputs: dict[str, Any]
    problems: tuple[Problem, ...]


@dataclass
class Request:
    command: str
    arguments: list[str] = field(default_factory=list)
    options: dict[str, Any] = field(default_factory=dict)
    inputs: dict[str, bytes] = field(default_factory=dict)
    outputs: list[str] = field(default_factory=list)

    def add_argument(self, name: str, value: Option) -> "Request":
        argument = self._plain(name, value)
        if not isinstance(argument, str):
            raise refusal("usage", f"`{name}` must be a data frame, a model or the name of a file.")
        self.arguments.append(argument)
        return self

    def add_options(self, options: Mapping[str, Option]) -> "Request":
        for keyword, value in options.items():
            # from_ and lambda_ stand for Python's reserved words.
            name = keyword.removesuffix("_")
            if name in PATTERN_OPTIONS and isinstance(value, pd.DataFrame):
                value = value.to_dict("records")
            if name in PATTERN_OPTIONS and isinstance(value, pd.Series):
                value = value.to_dict()
            if value is not None:
                self.options[name] = self._plain(name, value)
        return self

    def expect(self, option: str, file: str) -> "Request":
        """Asks for the content of an option's file in the answer."""
        if option in self.options:
            raise refusal("usage", f"There is no argument `{option}` here: the result is returned, and can then be saved.")
        self.options[option] = file
        self.outputs.append(file)
        return self

    def copy(self) -> "Request":
        return replace(self, options=dict(self.options), inputs=dict(self.inputs), outputs=list(self.outputs))

    def ask(self, text: bool = True, told: Iterable[Problem] = ()) -> Answer:
        """Runs the command. It raises the error, if there is one, and gives each warning that has not been told before."""
        sizes = {name: len(content) for name, content in self.inputs.items()}
        header = json.dumps({**vars(self), "inputs": sizes, "text": text})
        exit_code, printed = exchange(b"".join([header.encode(), b"\n", *self.inputs.values()]))
        answer = _parse(printed)

        problems = tuple(Problem(**problem) for problem in answer["problems"])
        told_messages = {problem.message for problem in told}
        for problem in problems:
            if problem.severity == "error":
                raise (ConvergenceError if exit_code == NO_CONVERGENCE else NetSurvError)(problem)
            if problem.severity == "warning" and problem.message not in told_messages:
                warnings.warn(NetSurvWarning(problem), stacklevel=_callers_level())
        return Answer(answer["table"], answer["fields"], answer["text"], answer["outputs"], problems)

    def _plain(self, name: str, value: Any) -> Any:
        """The value as JSON takes it. Frames and models become attachments."""
        if isinstance(value, (pd.DataFrame, Saved)):
            unique = name if name not in self.inputs else f"{name} {len(self.inputs) + 1}"
            self.inputs[unique] = value.file_content() if isinstance(value, Saved) else _frames.encode(value)
            return unique
        if isinstance(value, os.PathLike):
            return os.path.abspath(value)
        if isinstance(value, Mapping):
            return {str(key): self._plain(name, item) for key, item in value.items()}
        if isinstance(value, Iterable) and not isinstance(value, str):
            return [self._plain(name, item) for item in value]
        if pd.isna(value) or value in (np.inf, -np.inf):
            raise refusal("invalid-option", f"`{name}` has a missing or infinite value.")
        if isinstance(value, (datetime.date, np.datetime64)):
            return pd.Timestamp(value).date().isoformat()
        if isinstance(value, np.generic):
            return value.item()
        if isinstance(value, (str, int, float)):
            return value
        raise refusal("invalid-option", f"`{name}` cannot be a {type(value).__name__}.")


def _parse(printed: bytes) -> dict[str, Any]:
    try:
        answer = json.loads(printed, object_hook=_frames.decode)
    except ValueError:
        answer = None
    if not isinstance(answer, dict) or answer.get("protocol") != PROTOCOL:
        raise refusal(
            "no-answer",
            f"{executable()} gave no answer that this package can read. It may have run out of memory, or belong to another release.")
    return answer


def _callers_level() -> int:
    """How far up the stack the first function outside this package is, so that a warning points at the user's line."""
    frame, level = sys._getframe(1), 1
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    return level
