import json
import subprocess

import pandas as pd
import pytest

import netsurv


@pytest.fixture(scope="session")
def folder(tmp_path_factory):
    """The demo's simulated cohort, with its argument file."""
    path = tmp_path_factory.mktemp("demo")
    subprocess.run([netsurv.executable(), "demo", "--out", "."], cwd=path, check=True, capture_output=True)
    return path


@pytest.fixture(scope="session")
def patients(folder):
    return pd.read_csv(folder / "cohort.csv", parse_dates=["admitted", "exit"], float_precision="round_trip")


@pytest.fixture(scope="session")
def cohort():
    return {"origin": "admitted", "exit": "exit", "event": "dead", "population": "us", "age": "age"}


@pytest.fixture(scope="session")
def command_line(folder, cohort):
    """Runs words on the command line. The word COHORT stands for the demo's file and its options."""
    def run(*words):
        declared = ["cohort.csv", *(f"--{name}={value}" for name, value in cohort.items())]
        expanded = [part for word in words for part in (declared if word == "COHORT" else [word])]
        done = subprocess.run([netsurv.executable(), *expanded, "--format", "json"], cwd=folder, check=True, capture_output=True)
        return json.loads(done.stdout)

    return run


@pytest.fixture(scope="session")
def fit(patients, cohort):
    return netsurv.fit_flexible(patients, **cohort, covariates="rcs(age, 3) + sex", df=4)
