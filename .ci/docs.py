"""Keeps the manual true.

  docs.py commands NETSURV   runs every netsurv command in the docs' sh blocks and in each command's help,
                             checks that the command reference names every option, and that links lead somewhere
  docs.py csharp FOLDER      writes the docs' csharp blocks into FOLDER as one program, a method for each page
"""
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def command_lines(text):
    lines = (line.strip() for line in text.replace("\\\n", " ").splitlines())
    return [line for line in lines if line.startswith("netsurv ")]


def help_pages(netsurv):
    def ask(*words):
        return subprocess.run([netsurv, *words, "--help"], capture_output=True, text=True, check=True).stdout

    listing = ask().split("\nCommands\n")[1].split("\n\n")[0]
    return {name: ask(*name.split()) for name in re.findall(r"^  (\S+(?: \S+)?)(?:  |$)", listing, re.M)}


def faults_in_script(netsurv, source, lines):
    """Runs one page's commands in order, beside the demo's files."""
    environment = {**os.environ, "PATH": f"{Path(netsurv).parent}{os.pathsep}{os.environ['PATH']}"}
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([netsurv, "demo", "--out", "."], cwd=folder, capture_output=True, check=True)
        for line in lines:
            run = subprocess.run(["bash", "-c", line], cwd=folder, env=environment, capture_output=True, text=True, errors="replace")
            yield f"{source}: {line}\n    {run.stderr.strip()[-400:]}" if run.returncode else None


def faults(netsurv):
    helps = help_pages(netsurv)
    reference = (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    for name, text in helps.items():
        yield from faults_in_script(netsurv, f"{name} --help", command_lines(text.split("\nExample")[1]))
        unlisted = [option for option in re.findall(r"^  (--[\w-]+)", text.split("\nExample")[0], re.M) if not re.search(rf"{option}\b", reference)]
        yield f"docs/commands.md lacks {', '.join(unlisted)} of {name}" if unlisted else None
    for page in PAGES:
        name = page.relative_to(ROOT)
        if lines := command_lines("\n".join(blocks(page, "sh"))):
            yield from faults_in_script(netsurv, name, lines)
        broken = [link for link in re.findall(r"\]\(([^)#:\s]+)[)#]", page.read_text(encoding="utf-8")) if not (page.parent / link).exists()]
        yield f"{name} links to {', '.join(broken)}" if broken else None


def check_commands(netsurv):
    outcomes = list(faults(str(Path(netsurv).resolve())))
    failures = [outcome for outcome in outcomes if outcome]
    print(*failures, f"docs: {len(outcomes) - len(failures)} passed, {len(failures)} failed", sep="\n")
    return 1 if failures else 0


def write_program(folder):
    calls = []
    for page in PAGES:
        lines = "\n".join(blocks(page, "csharp")).splitlines()
        if lines:
            name = f"Page{len(calls)}"
            usings = {line for line in lines if re.fullmatch(r"using [\w.]+;", line)}
            body = "\n".join(line for line in lines if line not in usings)
            source = "\n".join(sorted(usings)) + f"\n// {page.name}\nstatic class {name} {{ public static void Run() {{\n{body}\n}} }}\n"
            (Path(folder) / f"{name}.cs").write_text(source, encoding="utf-8")
            calls.append(f"{name}.Run();")
    (Path(folder) / "Program.cs").write_text("\n".join(calls), encoding="utf-8")
    return 0 if calls else 1


if __name__ == "__main__":
    sys.exit({"commands": check_commands, "csharp": write_program}[sys.argv[1]](sys.argv[2]))
