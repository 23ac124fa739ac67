"""Tables and figures."""

import os
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ._problems import Problem, refusal
from ._request import Answer, File, Option, Request


@dataclass(frozen=True, repr=False)
class Figure:
    """An SVG figure, which shows in a notebook."""

    svg: str

    def save(self, file: File) -> None:
        write_whole(file, self.svg.encode())

    def _repr_svg_(self) -> str:
        return self.svg


class Origin:
    """The request behind a result, kept so that its figure can be drawn. It holds patients' rows, so a pickle leaves it out."""

    def __init__(self, request: Request | None = None, told: tuple[Problem, ...] = ()) -> None:
        self._request = request
        self._told = told

    def __reduce__(self) -> tuple[type["Origin"], tuple[()]]:
        return Origin, ()

    def draw(self, options: dict[str, Option]) -> Figure:
        if self._request is None:
            raise refusal("nothing-to-draw", "This result was saved without its data. Run the analysis again to draw it.")
        request = self._request.copy()
        request.options.pop("plot", None)
        answer = request.add_options(options).expect("plot", "figure.svg").ask(text=False, told=self._told)
        if "figure.svg" not in answer.outputs:
            raise refusal("nothing-to-draw", " ".join(problem.message for problem in answer.problems if problem not in self._told))
        return Figure(answer.outputs["figure.svg"])


class Table(pd.DataFrame):
    """A result's table. It is an ordinary frame, which also has the rest of the result."""

    _metadata = ["fields", "problems", "printed", "_origin"]

    fields: dict[str, Any]
    """The values beside the table, such as ``cohort`` and ``test``."""
    problems: tuple[Problem, ...]
    """The notes and warnings."""
    printed: str | None
    """The result as the command line prints it."""
    _origin: Origin

    def figure(self, **options: Option) -> Figure:
        """Draws the result, with the command's options for figures, such as ``figure="components"``."""
        return self._origin.draw(options)


def table_of(request: Request, answer: Answer, rows: pd.DataFrame | None = None) -> Table:
    table = Table(answer.table if rows is None else rows)
    table.fields = answer.fields
    table.problems = answer.problems
    table.printed = answer.text
    table._origin = Origin(request, answer.problems)
    return table


def ask_for_table(request: Request, text: bool = True) -> Table:
    return table_of(request, request.ask(text))


def write_whole(file: File, content: bytes) -> None:
    """Writes a file whole or not at all."""
    with tempfile.TemporaryDirectory(prefix=".netsurv-", dir=Path(file).absolute().parent) as folder:
        unfinished = Path(folder) / "file"
        unfinished.write_bytes(content)
        os.replace(unfinished, file)
