"""Keeps the manual true.

  docs.py check NETSURV [PAGE...]    runs the netsurv commands in the docs' sh blocks, and compares what they print with the output block
                                     below each. Without pages, it does so for all, runs each command's example in help, and checks that
                                     the command reference names every option
  docs.py update NETSURV PAGE...     writes the real output into each output block that is empty or out of date
  docs.py code LANGUAGE FOLDER       writes the docs' csharp, r or python blocks into FOLDER, to be run there

In an output block, a line of three dots stands for any lines that are left out, and a line that ends in them for the rest of that line.
"""
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLE = re.compile(r"^```sh\n(?P<script>.*?)^```\n(?:\n```output\n(?P<output>.*?)^```\n)?", re.S | re.M)
GAP = "..."

# A check gives what is wrong, or None.
Outcome = str | None


class Demo:
    """A folder with the demo's files, in which commands run one after another."""

    def __init__(self, netsurv: Path) -> None:
        self.folder = tempfile.TemporaryDirectory()
        self.environment = {**os.environ, "PATH": f"{netsurv.parent}{os.pathsep}{os.environ['PATH']}"}
        subprocess.run([netsurv, "demo", "--out", "."], cwd=self.folder.name, capture_output=True, check=True)

    def run(self, script: str) -> tuple[Outcome, str]:
        """Runs a script's netsurv commands, and gives the first failure and all that they printed, notes included."""
        lines = (line.strip() for line in script.replace("\\\n", " ").splitlines())
        printed = ""
        for line in (line for line in lines if line.startswith("netsurv ")):
            done = subprocess.run(
                ["bash", "-o", "pipefail", "-c", line], cwd=self.folder.name, env=self.environment,
                stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8", errors="replace")
            printed += done.stdout
            if done.returncode != 0:
                return f"{line}\n    {done.stdout.strip()[-400:]}", printed
        return None, printed


def shows(shown: str, printed: str) -> bool:
    """Whether an output block is what was printed, but for its gaps."""
    def pattern(line: str) -> str:
        if line == GAP:
            return r"(?:.*\n)*?"
        return re.escape(line.removesuffix(GAP)) + (r".*\n" if line.endswith(GAP) else r" *\n")

    return bool(shown.strip()) and re.fullmatch("".join(map(pattern, shown.splitlines())), printed) is not None


def check_page(netsurv: Path, page: Path) -> list[Outcome]:
    text = page.read_text(encoding="utf-8")
    name = page.relative_to(ROOT)
    broken = [link for link in re.findall(r"\]\(([^)#:\s]+)[)#]", text) if not (page.parent / link).exists()]
    outcomes: list[Outcome] = [f"{name} links to {', '.join(broken)}" if broken else None]

    examples = list(EXAMPLE.finditer(text))
    if examples:
        demo = Demo(netsurv)
        for example in examples:
            failure, printed = demo.run(example["script"])
            if failure is None and example["output"] is not None and not shows(example["output"], printed):
                failure = f"the output of {example['script'].strip()}\n    is now\n{printed[:1500]}"
            outcomes.append(failure and f"{name}: {failure}")
    return outcomes


def check_help(netsurv: Path, command: str) -> list[Outcome]:
    options, example = help_of(netsurv, *command.split()).split("\nExample")
    reference = (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    unlisted = [option for option in re.findall(r"^  (--[\w-]+)", options, re.M) if not re.search(rf"{option}(?![\w-])", reference)]
    failure, _ = Demo(netsurv).run(example)
    return [failure and f"{command} --help: {failure}", f"docs/commands.md lacks {', '.join(unlisted)} of {command}" if unlisted else None]


def help_of(netsurv: Path, *words: str) -> str:
    return subprocess.run([netsurv, *words, "--help"], capture_output=True, encoding="utf-8", check=True).stdout


def check(netsurv: Path, pages: list[Path]) -> int:
    listing = "" if pages else help_of(netsurv).split("\nCommands\n")[1].split("\n\n")[0]
    commands = re.findall(r"^  (\S+(?: \S+)?)(?:  |$)", listing, re.M)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        of_pages = pool.map(lambda page: check_page(netsurv, page), pages or PAGES)
        of_help = pool.map(lambda command: check_help(netsurv, command), commands)
        outcomes = [outcome for group in (*of_pages, *of_help) for outcome in group]
    failures = [outcome for outcome in outcomes if outcome]
    print(*failures, f"docs: {len(outcomes) - len(failures)} passed, {len(failures)} failed", sep="\n")
    return 1 if failures else 0


def update(netsurv: Path, page: Path) -> None:
    demo = Demo(netsurv)

    def renew(example: re.Match[str]) -> str:
        failure, printed = demo.run(example["script"])
        if failure is not None:
            sys.exit(f"{page.name}: {failure}")
        if example["output"] is None or shows(example["output"], printed):
            return example[0]
        print(f"{page.name}: renewed the output of {example['script'].splitlines()[0]}")
        trimmed = "".join(line.rstrip() + "\n" for line in printed.splitlines())
        return f"```sh\n{example['script']}```\n\n```output\n{trimmed}```\n"

    page.write_text(EXAMPLE.sub(renew, page.read_text(encoding="utf-8")), encoding="utf-8")


def programs(language: str) -> Iterator[tuple[str, list[str]]]:
    """Each page's name and its lines of code, for the pages that have some in this language."""
    for page in PAGES:
        lines = "\n".join(re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)).splitlines()
        if lines:
            yield page.stem, lines


def write_csharp(folder: Path) -> None:
    """One program, with a method for each page."""
    calls = []
    for number, (page, lines) in enumerate(programs("csharp")):
        usings = {line for line in lines if re.fullmatch(r"using [\w.]+;", line)}
        body = "\n".join(line for line in lines if line not in usings)
        source = "\n".join(sorted(usings)) + f"\n// {page}\nstatic class Page{number} {{ public static void Run() {{\n{body}\n}} }}\n"
        (folder / f"Page{number}.cs").write_text(source, encoding="utf-8")
        calls.append(f"Page{number}.Run();")
    (folder / "Program.cs").write_text("\n".join(calls), encoding="utf-8")


def write_scripts(language: str, folder: Path) -> None:
    """A script for each page."""
    extension = {"r": "R", "python": "py"}[language]
    for page, lines in programs(language):
        (folder / f"page-{page}.{extension}").write_text("\n".join(lines) + "\n", encoding="utf-8")


def main(arguments: list[str]) -> int:
    match arguments:
        case ["check", netsurv, *pages]:
            return check(Path(netsurv).absolute(), [Path(page).resolve() for page in pages])
        case ["update", netsurv, *pages] if pages:
            for page in pages:
                update(Path(netsurv).absolute(), Path(page))
        case ["code", "csharp", folder]:
            write_csharp(Path(folder))
        case ["code", "r" | "python" as language, folder]:
            write_scripts(language, Path(folder))
        case _:
            print(__doc__, file=sys.stderr)
            return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
