"""Analyses that need no fitted model."""

from pathlib import Path

import pandas as pd

from ._problems import refusal
from ._request import Data, File, Option, Request
from ._results import Table, ask_for_table, table_of


def net_curve(data: Data, **options: Option) -> Table:
    """Net, relative or observed survival in continuous time: ``netsurv curve``."""
    return ask_for_table(on_data("curve", data, options))


def life_table(data: Data, **options: Option) -> Table:
    """A life table of the cohort: ``netsurv lifetable``."""
    return ask_for_table(on_data("lifetable", data, options))


def mortality_ratio(data: Data, **options: Option) -> Table:
    """Observed over expected deaths: ``netsurv smr``."""
    return ask_for_table(on_data("smr", data, options))


def describe(data: Data, **options: Option) -> Table:
    """A summary of each column, for all rows or ``by`` group: ``netsurv describe``."""
    return ask_for_table(on_data("describe", data, options))


def impute(data: Data, **options: Option) -> Table:
    """Copies of the data with missing covariates filled in, numbered in ``_imputation``: ``netsurv impute``."""
    request = on_data("impute", data, options).expect("out", "copies.csv")
    answer = request.ask()
    copies = answer.outputs["copies.csv"]
    if isinstance(data, pd.DataFrame):
        for name, column in data.select_dtypes("category").items():
            levels = {str(level): level for level in column.cat.categories}
            copies[name] = copies[name].map(levels).astype(column.dtype)
    return table_of(request, answer, copies)


def report(data: Data, file: File = "report.html", **options: Option) -> Path:
    """Writes a whole analysis as one HTML page: ``netsurv report``."""
    on_data("report", data, options).add_options({"out": Path(file)}).ask()
    return Path(file)


def run(command: str, /, *arguments: Option, **options: Option) -> Table:
    """Any command, such as ``run("simulate cohort", patients=1000, lambda_=0.2, gamma=1, censor_at=10)``."""
    request = Request(command)
    for argument in arguments:
        request.add_argument("input", argument)
    return ask_for_table(request.add_options(options), text=command != "simulate cohort")


def options(command: str | None = None) -> pd.DataFrame:
    """The keyword arguments of a command such as ``"fit flexible"``, or of all commands, as the executable lists them."""
    every = Request("options").ask(text=False).table
    if command is None:
        return every
    if command not in set(every["command"]):
        raise refusal("usage", f"There is no command '{command}'. The commands are: {', '.join(every['command'].unique())}.")
    return every[every["command"] == command].drop(columns="command").set_index("option")


def on_data(command: str, data: Data, options: dict[str, Option]) -> Request:
    return Request(command).add_argument("data", data).add_options(with_names_quoted(command, data, options))


def with_names_quoted(command: str, data: "Data | None", given: dict[str, Option]) -> dict[str, Option]:
    """A text that is a column's whole name means that column, although "age-1" could also be read as an expression."""
    odd = {name for name in getattr(data, "columns", ()) if isinstance(name, str) and not name.isidentifier()}

    def quoted(value: Option) -> Option:
        if isinstance(value, (list, tuple)):
            return [quoted(item) for item in value]
        return f"`{value}`" if isinstance(value, str) and value in odd else value

    if not odd:
        return given
    takes = options(command)["value"]
    for_columns = set(takes[takes.str.contains("EXPR|COLUMN|FORMULA|STANDARD")].index)
    return {name: quoted(value) if name in for_columns else value for name, value in given.items()}
