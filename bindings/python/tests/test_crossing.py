"""Data on their way in, and problems on their way out."""

import datetime
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest

import netsurv


def kept(model, frame):
    """The frame after a journey to the executable and back."""
    return model.predict("survival", frame.assign(age=70, sex="male"), times=1, keep="all")


def test_a_columns_whole_name_means_that_column(patients, cohort):
    odd = patients.rename(columns={"age": "age-1", "sex": "sex, as recorded", "dead": "dead?"}).assign(age=50, sex=patients.sex)
    named = {**cohort, "age": "age-1", "event": "dead?"}

    model = netsurv.fit_flexible(odd, **named, covariates=["age-1", "diabetes"], df=3)
    plain = netsurv.fit_flexible(patients, **cohort, covariates="age + diabetes", df=3)
    means = model.predict("survival", odd, average=True, by="sex, as recorded", times=5)

    assert model.log_likelihood == plain.log_likelihood
    assert list(means.estimate) == list(plain.predict("survival", patients, average=True, by="sex", times=5).estimate)
    assert list(netsurv.net_curve(odd, **named, by=["sex, as recorded"], times=5)["sex, as recorded"]) == ["female", "male"]
    assert model.predict("survival", odd, times="age-1", keep=["dead?"]).time[0] == patients.age[0]


def test_a_row_of_a_frame_is_a_pattern(fit, patients):
    row = patients.loc[7, ["age", "sex"]]
    assert fit.predict(at=row, times=5).estimate[0] == fit.predict(at=row.to_dict(), times=5).estimate[0]


def test_every_kind_of_column_crosses_exactly(fit):
    frame = pd.DataFrame({
        "double": [0.1 + 0.2, 5e-324, np.nan],
        "single": np.array([5.7, 0.1, np.nan], dtype="f4"),
        "nullable": pd.array([1, None, 3], dtype="Int64"),
        "flag": pd.array([True, None, False], dtype="boolean"),
        "long": [2**60 + 1, 2**60 + 2, 1],
        "words": ['a "b", \nc', "", "žena 😀"],
        "strings": pd.array(["x", None, ""], dtype="string"),
        "day": [datetime.date(1899, 12, 31), None, datetime.date(2020, 2, 29)],
        "zoned": pd.to_datetime(["2020-01-01 00:00", None, "2020-06-01 00:00"]).tz_localize("Pacific/Auckland"),
        "span": pd.to_timedelta([36, None, 0], unit="h"),
    })

    back = kept(fit, frame)

    np.testing.assert_array_equal(back["double"], frame["double"])
    np.testing.assert_array_equal(back["single"], [5.7, 0.1, np.nan])
    np.testing.assert_array_equal(back["nullable"], [1, np.nan, 3])
    np.testing.assert_array_equal(back["flag"], [1, np.nan, 0])
    np.testing.assert_array_equal(back["span"], [1.5, np.nan, 0])
    assert list(back["long"]) == [str(value) for value in frame["long"]]
    assert list(back["words"]) == ['a "b", \nc', None, "žena 😀"]
    assert list(back["strings"]) == ["x", None, None]
    assert list(back["day"].astype(str)) == ["1899-12-31", "NaT", "2020-02-29"]
    assert list(back["zoned"].astype(str)) == ["2020-01-01", "NaT", "2020-06-01"]


def test_a_category_keeps_its_reference_level(patients, cohort):
    reordered = patients.assign(sex=pd.Categorical(patients["sex"], ["other", "male", "female"]))

    assert "sex=female" in netsurv.fit_flexible(reordered, **cohort, covariates="sex", df=2).coefficients.index


def test_a_column_name_stays_text(patients, cohort, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name = "$(touch x); --help @y"

    model = netsurv.fit_flexible(patients.assign(**{name: patients["diabetes"]}), **cohort, covariates=f"`{name}`", df=2)

    assert model.coefficients.index[0] == name
    assert len(model.predict(at={name: [0, 1]}, times=1)) == 2
    assert list(tmp_path.iterdir()) == []


def test_a_frame_serves_as_the_life_table(patients, cohort):
    table = netsurv.run("population show", "us")

    own = netsurv.net_curve(patients, **{**cohort, "population": table}, times=5)

    assert own["estimate"][0] == pytest.approx(netsurv.net_curve(patients, **cohort, times=5)["estimate"][0], rel=1e-12)


def test_errors_name_pythons_arguments(patients, cohort):
    with pytest.raises(netsurv.NetSurvError, match="Did you mean censor_at"):
        netsurv.fit_flexible(patients, **cohort, censorat=5)
    with pytest.raises(netsurv.ConvergenceError):
        netsurv.fit_flexible(patients, **cohort, iterate=1)
    with pytest.raises(netsurv.NetSurvError, match="`times` has a missing"):
        netsurv.net_curve(patients, **cohort, times=[1, np.nan])
    with pytest.raises(netsurv.NetSurvError) as raised:
        netsurv.fit_flexible(patients.assign(dead=patients["dead"].mask(patients.index == 4, 7)), **cohort)

    problem = raised.value.problem
    assert (problem.code, problem.option, problem.column, problem.line) == ("invalid-value", "event", "dead", 5)
    assert "--" not in problem.message


def test_a_warning_points_at_the_callers_line(patients, cohort):
    with pytest.warns(netsurv.NetSurvWarning) as caught:
        netsurv.fit_flexible(patients, **cohort, df=2, cluster="agegroup")

    assert "few-clusters" in [warning.message.problem.code for warning in caught]
    assert caught[0].filename == __file__


def test_without_an_executable_one_line_says_how_to_get_it(monkeypatch):
    monkeypatch.delenv("NETSURV", raising=False)
    monkeypatch.setattr("shutil.which", lambda *arguments, **options: None)

    with pytest.raises(netsurv.NetSurvError, match="^The netsurv executable was not found: install [^\n]*$"):
        netsurv.options()


@pytest.mark.skipif(sys.platform != "linux", reason="It looks for the child in /proc.")
def test_an_interrupt_stops_the_child(folder, cohort):
    script = f"import netsurv; netsurv.fit_flexible('cohort.csv', **{cohort!r}, bootstrap=1_000_000, threads=1)"
    with subprocess.Popen([sys.executable, "-c", script], cwd=folder, stderr=subprocess.PIPE) as parent:
        child = first_child(parent)
        parent.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in parent.communicate(timeout=60)[1]

    assert not os.path.exists(f"/proc/{child}")


def first_child(parent):
    """Waits until the process has a child that has started its own threads."""
    while parent.poll() is None:
        children = subprocess.run(["pgrep", "-P", str(parent.pid), "-f", "request$"], capture_output=True, text=True).stdout.split()
        if children and len(os.listdir(f"/proc/{children[0]}/task")) > 2:
            time.sleep(0.5)
            return children[0]
        time.sleep(0.05)
    raise AssertionError("The parent ended first.")
