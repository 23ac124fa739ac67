"""Each analysis gives the command line's numbers, to the last bit."""

import pickle

import numpy as np
import pandas as pd
import pytest

import netsurv

FAMILIES = {
    "flexible": {"df": 3},
    "penalised": {},
    "log-hazard": {"df": 3},
    "piecewise": {"breaks": "0,0.1,1,5"},
    "cure": {"form": "non-mixture"},
    "multiplicative": {},
    "cox": {"ties": "breslow"},
    "em": {},
}


def column(rows, name):
    return [row[name] for row in rows]


@pytest.mark.filterwarnings("ignore::netsurv.NetSurvWarning")
@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_equals_the_command_line(family, patients, cohort, command_line):
    flags = [f"--{name}={value}" for name, value in FAMILIES[family].items()]
    printed = command_line("fit", family, "COHORT", "--covariates", "sex + diabetes", *flags)

    model = getattr(netsurv, f"fit_{family.replace('-', '_')}")(patients, **cohort, covariates="sex + diabetes", **FAMILIES[family])

    assert list(model.coefficients.index) == column(printed["coefficients"], "term")
    assert list(model.coefficients["estimate"]) == column(printed["coefficients"], "estimate")
    assert model.log_likelihood == printed["logLikelihood"]


def test_no_family_lacks_a_function():
    commands = set(netsurv.options()["command"])

    assert {command.removeprefix("fit ") for command in commands if command.startswith("fit ")} == set(FAMILIES)
    assert netsurv.options("fit flexible").loc["censor_at", "repeats"]


def test_a_model_passes_to_and_from_the_command_line(fit, folder, command_line):
    fit.save(folder / "python.json")
    printed = command_line("predict", "python.json", "survival", "--at", "age=60,70,sex=male", "--times", "1,5")

    for model in (fit, netsurv.read_model(folder / "python.json"), pickle.loads(pickle.dumps(fit))):
        survival = model.predict("survival", at={"age": [60, 70], "sex": "male"}, times=np.array([1, 5]))
        assert list(survival["estimate"]) == column(printed["rows"], "estimate")
        assert list(survival["age"]) == [60, 60, 70, 70]


def test_a_pickle_holds_no_patients(fit, patients):
    curve = fit.predict("survival", patients, average=True, times=5)

    assert len(pickle.dumps(fit)) < len(fit.file_content()) + 20_000
    assert len(pickle.dumps(curve)) < 20_000


def test_an_average_is_the_mean_of_each_row(fit, patients):
    each = fit.predict("survival", patients, times=5)
    mean = fit.predict("survival", patients, times=5, average=True)

    assert len(each) == len(patients)
    assert mean["estimate"][0] == pytest.approx(each["estimate"].mean(), rel=1e-9)


def test_covariance_and_intervals_agree_with_the_standard_errors(fit):
    errors = fit.coefficients["se"].to_numpy()
    intervals = fit.confidence_intervals(0.9)

    assert np.sqrt(np.diag(fit.covariance())) == pytest.approx(errors, rel=1e-12)
    assert (intervals["upper"] - intervals["lower"]).to_numpy() == pytest.approx(2 * 1.6448536269514722 * errors)


@pytest.mark.parametrize("function, command, options, name", [
    (netsurv.net_curve, "curve", {"times": "1,5"}, "estimate"),
    (netsurv.life_table, "lifetable", {"breaks": "0:5:1"}, "cr_e2"),
    (netsurv.mortality_ratio, "smr", {"breaks": "0,1,5"}, "estimate"),
])
def test_estimates_without_a_model(function, command, options, name, patients, cohort, command_line):
    printed = command_line(command, "COHORT", "--by", "sex", *(f"--{key}={value}" for key, value in options.items()))

    table = function(patients, **cohort, by="sex", **options)

    assert isinstance(table, pd.DataFrame)
    assert list(table[name]) == column(printed["rows"], name)
    assert table.fields["cohort"]["deaths"] == patients["dead"].sum()


def test_selection_comparison_and_check(patients, cohort, fit):
    selection = netsurv.select_model(patients, **cohort, covariates="rcs(age, 3) + sex", df=range(3, 5))
    smaller = netsurv.fit_flexible(patients, **cohort, covariates="rcs(age, 3)", df=4)

    assert selection.best.aic == selection.candidates["aic"].min()
    assert 0 < selection.average.predict(at={"age": 70, "sex": "male"}, times=5)["estimate"][0] < 1
    assert netsurv.compare(smaller, larger=fit)["chi2"][1] == pytest.approx(2 * (fit.log_likelihood - smaller.log_likelihood))
    assert list(fit.check(patients)["term"])[:4] == list(fit.coefficients.index[:4])


def test_imputed_copies_keep_their_categories_and_pool(patients, cohort):
    groups = pd.Categorical(np.where(patients["diabetes"] == 1, "yes", "no"), ["yes", "no"])
    incomplete = patients.assign(diabetic=pd.Series(groups).mask(patients.index % 5 == 0))

    copies = netsurv.impute(incomplete, **cohort, covariates="age + diabetic", df=3, fill="diabetic ~ age", imputations=3, seed=1)
    pooled = netsurv.fit_flexible(copies, **cohort, covariates="age + diabetic", df=3, imputation="_imputation")

    assert copies.loc[copies["_imputation"] > 0, "diabetic"].notna().sum() == 3 * len(patients)
    assert pooled.observations == len(patients)
    assert pooled.coefficients.loc["diabetic=no", "missingInformation"] > 0


def test_figures_and_the_report(fit, patients, cohort, tmp_path):
    figure = netsurv.net_curve(patients, **cohort, by="sex").figure(plot_time_label="Years <since> admission")
    figure.save(tmp_path / "curve.svg")

    assert "Years &lt;since&gt; admission" in figure._repr_svg_()
    assert (tmp_path / "curve.svg").read_text(encoding="utf-8") == figure.svg
    assert "<svg" in fit.figure(figure="forest").svg
    assert "<html" in netsurv.report(patients[:1500], tmp_path / "report.html", **cohort, by="sex", df=3).read_text(encoding="utf-8")
