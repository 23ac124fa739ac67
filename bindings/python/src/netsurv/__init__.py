"""Relative survival on pandas frames. The statistics are computed by the netsurv executable, which runs as a child process.

Keyword arguments are the command line's options in snake case: ``--censor-at 5`` is ``censor_at=5``. ``options()`` lists them.
"""

from ._analyses import describe, impute, life_table, mortality_ratio, net_curve, options, report, run
from ._executable import executable
from ._models import (
    Model,
    Selection,
    compare,
    fit_cox,
    fit_cure,
    fit_em,
    fit_flexible,
    fit_log_hazard,
    fit_multiplicative,
    fit_penalised,
    fit_piecewise,
    read_model,
    select_model,
)
from ._problems import ConvergenceError, NetSurvError, NetSurvWarning, Problem
from ._results import Figure, Table

__all__ = [
    "ConvergenceError", "Figure", "Model", "NetSurvError", "NetSurvWarning", "Problem", "Selection", "Table",
    "compare", "describe", "executable", "fit_cox", "fit_cure", "fit_em", "fit_flexible", "fit_log_hazard", "fit_multiplicative",
    "fit_penalised", "fit_piecewise", "impute", "life_table", "mortality_ratio", "net_curve", "options", "read_model", "report", "run",
    "select_model",
]
