"""Copies a folder of known-answer cases, but for the ones named: cases.py FROM TO NAME..."""
import json
import sys
from pathlib import Path


def main(source: str, target: str, *left_out: str) -> None:
    Path(target).mkdir()
    for group in Path(source).glob("*.json"):
        cases = json.loads(group.read_text(encoding="utf-8"))
        for case in cases:
            if case["name"] in left_out:
                print(f"skipped {group.stem}: {case['name']}")
        (Path(target) / group.name).write_text(json.dumps([case for case in cases if case["name"] not in left_out]), encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
