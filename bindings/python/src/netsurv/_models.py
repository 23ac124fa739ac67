"""Fitting and choosing models, and what follows from one."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ._analyses import on_data, with_names_quoted
from ._problems import Problem
from ._request import Answer, Data, File, Option, Request
from ._results import Figure, Origin, Table, ask_for_table, table_of, write_whole


class Model:
    """A fitted model. It can be pickled, or saved as a file that the command line and R open."""

    def __init__(self, content: bytes, answer: Answer, origin: Origin) -> None:
        self._content = content
        self._text = answer.text or ""
        self._origin = origin
        self.coefficients: pd.DataFrame = answer.table.set_index("term")
        """A row for each term, with its estimate, standard error and confidence interval."""
        self.fields: dict[str, Any] = answer.fields
        """Every other field of the fit's JSON output."""
        self.problems: tuple[Problem, ...] = answer.problems
        """The notes and warnings."""

    def __repr__(self) -> str:
        remarks = "".join(f"\n{problem.severity.capitalize()}: {problem}" for problem in self.problems)
        return self._text + remarks

    @property
    def log_likelihood(self) -> float | None:
        """None for a pooled model, which has no likelihood."""
        return self.fields.get("logLikelihood")

    @property
    def aic(self) -> float | None:
        return self.fields.get("aic")

    @property
    def bic(self) -> float | None:
        return self.fields.get("bic")

    @property
    def observations(self) -> float:
        return float(self.fields["observations"])

    def covariance(self) -> pd.DataFrame:
        """The covariance matrix of the coefficients."""
        return self._show(covariance=True).set_index("_term").rename_axis("term")

    def confidence_intervals(self, level: float = 0.95) -> pd.DataFrame:
        return self._show(level=level).set_index("term")[["lower", "upper"]]

    def predict(self, quantity: str = "survival", data: "Data | None" = None, **options: Option) -> Table:
        """A quantity at the covariate patterns ``at``, for each row of ``data``, or as their ``average``: ``netsurv predict``."""
        request = self._request("predict").add_argument("quantity", quantity.replace("_", "-"))
        request.add_options({"data": data, **with_names_quoted("predict", data, options)})
        is_per_row = data is not None and not options.get("average")
        return ask_for_table(request, text=not is_per_row)

    def check(self, data: Data, **options: Option) -> Table:
        """Tests of proportional hazards: ``netsurv check``. Its ``fields`` also have the residuals and the bridges."""
        request = self._request("check").add_argument("data", data).add_options(options)
        answer = request.expect("residuals", "residuals.csv").expect("bridges", "bridges.csv").ask()
        answer.fields.update(residuals=answer.outputs["residuals.csv"], bridges=answer.outputs["bridges.csv"])
        return table_of(request, answer)

    def baseline(self, **options: Option) -> Table:
        """The baseline of a Cox or EM model at each time of death: ``netsurv baseline``."""
        return ask_for_table(self._request("baseline").add_options(options))

    def figure(self, **options: Option) -> Figure:
        """Draws the fit, with the command's options for figures, such as ``figure="forest"``."""
        return self._origin.draw(options)

    def save(self, file: File) -> None:
        write_whole(file, self._content)

    def file_content(self) -> bytes:
        """The content of the model's file."""
        return self._content

    def _request(self, command: str) -> Request:
        return Request(command).add_argument("model", self)

    def _show(self, **options: Option) -> pd.DataFrame:
        return self._request("show").add_options(options).ask(text=False, told=self.problems).table


@dataclass(frozen=True, repr=False)
class Selection:
    """The candidates of a search, the best of them, and their weighted average."""

    candidates: Table
    best: Model
    average: Model

    def __repr__(self) -> str:
        return self.candidates.printed or ""

    def figure(self, **options: Option) -> Figure:
        return self.candidates.figure(**options)


def fit_flexible(data: Data, **options: Option) -> Model:
    """A flexible parametric model, as Stata's stpm2: ``netsurv fit flexible``."""
    return _fit("flexible", data, options)


def fit_penalised(data: Data, **options: Option) -> Model:
    """Penalised smooths, tensors and random effects on the log excess hazard: ``netsurv fit penalised``."""
    return _fit("penalised", data, options)


def fit_log_hazard(data: Data, **options: Option) -> Model:
    """Splines on the log excess hazard: ``netsurv fit log-hazard``."""
    return _fit("log-hazard", data, options)


def fit_piecewise(data: Data, **options: Option) -> Model:
    """A model of follow-up that is split into intervals: ``netsurv fit piecewise``."""
    return _fit("piecewise", data, options)


def fit_cure(data: Data, **options: Option) -> Model:
    """A Weibull mixture or non-mixture cure model: ``netsurv fit cure``."""
    return _fit("cure", data, options)


def fit_multiplicative(data: Data, **options: Option) -> Model:
    """A model of mortality as a multiple of the population's: ``netsurv fit multiplicative``."""
    return _fit("multiplicative", data, options)


def fit_cox(data: Data, **options: Option) -> Model:
    """Cox's model: ``netsurv fit cox``."""
    return _fit("cox", data, options)


def fit_em(data: Data, **options: Option) -> Model:
    """The EM method, which leaves the baseline excess hazard free: ``netsurv fit em``."""
    return _fit("em", data, options)


def select_model(data: Data, family: str = "flexible", **options: Option) -> Selection:
    """Chooses degrees of freedom, knots or powers: ``netsurv select``."""
    request = on_data(f"select {family.replace('_', '-')}", data, options)
    answer = request.expect("save", "best.json").expect("save_average", "average.json").ask()
    best, average = (_open(answer.outputs[name].encode(), "model", answer.problems) for name in ("best.json", "average.json"))
    return Selection(table_of(request, answer), best, average)


def compare(*models: Model, **named_models: Model) -> Table:
    """AIC, BIC and likelihood-ratio tests of models of the same data: ``netsurv compare``."""
    request = Request("compare")
    numbered = {f"model {number}": model for number, model in enumerate(models, start=1)}
    for name, model in {**numbered, **named_models}.items():
        request.add_argument(name, model)
    return ask_for_table(request)


def read_model(file: File) -> Model:
    """Opens a model that was saved here, in R or on the command line."""
    return _open(Path(file).read_bytes(), Path(file).name)


def _fit(family: str, data: Data, options: dict[str, Option]) -> Model:
    request = on_data(f"fit {family}", data, options).expect("save", "model.json")
    answer = request.ask()
    return Model(answer.outputs["model.json"].encode(), answer, Origin(request, answer.problems))


def _open(content: bytes, name: str, told: tuple[Problem, ...] = ()) -> Model:
    return Model(content, Request("show", [name], inputs={name: content}).ask(told=told), Origin())
