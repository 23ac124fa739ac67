"""Finding and running the executable."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from ._problems import refusal


def executable() -> Path:
    """The netsurv executable: the one in the variable NETSURV, else the one inside this package, else the one on the path."""
    if chosen := os.environ.get("NETSURV"):
        if not Path(chosen).is_file():
            raise refusal("no-executable", f"The variable NETSURV names {chosen}, which is not a file. Correct it, or unset it.")
        return Path(chosen).resolve()

    found = shutil.which("netsurv", path=Path(__file__).parent / "bin") or shutil.which("netsurv")
    if found is None:
        raise refusal(
            "no-executable",
            "The netsurv executable was not found: install the wheel that scripts/build-bindings makes, "
            "or set the variable NETSURV to the executable's path.")
    return Path(found)


def exchange(request: bytes) -> tuple[int, bytes]:
    """Sends a request to a child process, and returns its exit code and its answer. An interrupt stops the child."""
    pipe = subprocess.PIPE
    with subprocess.Popen([executable(), "request"], stdin=pipe, stdout=pipe, stderr=pipe) as child:
        try:
            answer, trace = child.communicate(request)
        finally:
            _stop(child)
    if trace:
        print(trace.decode(errors="replace"), end="", file=sys.stderr)
    return child.returncode, answer


def _stop(child: "subprocess.Popen[bytes]") -> None:
    """The first signal lets a child that is still running remove a file that it has not finished."""
    child.terminate()
    try:
        child.wait(timeout=5)
    except subprocess.TimeoutExpired:
        child.kill()
        child.wait()
