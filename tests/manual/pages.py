"""Finds the examples in a page of the manual, with the marks that stand before them. docs/architecture.md describes the marks."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from markdown_it import MarkdownIt

REPOSITORY = Path(__file__).resolve().parents[2]
LANGUAGES = ("sh", "python", "toml", "json", "csv")
REASONS = (
    "needs real instruments",
    "needs root",
    "needs Windows",
    "needs Docker",
    "needs a package index",
    "a long study",
    "a benchmark",
)
_NUMBER = r"[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?"


class ExampleError(Exception):
    pass


@dataclass(frozen=True)
class Expectation:
    """The last number that an example prints after `label` lies from `least` to `most`."""

    label: str
    least: float
    most: float

    def check(self, output: str) -> None:
        found = re.findall(rf"{re.escape(self.label)}[\s:=]+({_NUMBER})", output)
        if not found:
            raise ExampleError(f"no number follows {self.label!r} in the output")
        if not self.least <= float(found[-1]) <= self.most:
            raise ExampleError(f"{self.label} is {found[-1]}, and the page expects {self.least:g} to {self.most:g}")


@dataclass
class Example:
    line: int
    language: str
    code: str
    not_run: str = ""
    added_to: str = ""
    prints: list[Expectation] = field(default_factory=list)


def read_examples(page: Path) -> list[Example]:
    """Refuses a block that could be neither run nor loaded, unless a mark says why. A `text` block is a formula or a diagram."""
    examples: list[Example] = []
    marks: list[str] = []
    for token in MarkdownIt().parse(page.read_text(encoding="utf-8")):
        try:
            if token.type == "html_block":
                marks += re.findall(r"<!--\s*(.*?)\s*-->", token.content, re.DOTALL)
            elif token.type == "code_block":
                raise ExampleError("an indented block has no language. Fence it, as ```sh or ```text")
            elif token.type == "fence" and token.info != "text":
                examples.append(_marked(Example(token.map[0] + 1, token.info, token.content), marks))
                marks = []
            elif token.type == "fence" and re.search(r"^\s*(qcds|dotnet|python3?|pip|sudo) ", token.content, re.MULTILINE):
                raise ExampleError("a text block holds a command. Fence it as ```sh")
            elif marks:
                raise ExampleError(f"the mark {marks[0]!r} does not stand right before an example")
        except ExampleError as error:
            raise ExampleError(f"{page}:{token.map[0] + 1 if token.map else ''}: {error}") from None
    return examples


def _marked(example: Example, marks: list[str]) -> Example:
    for mark in marks:
        if match := re.fullmatch(rf"prints: (.+) from ({_NUMBER}) to ({_NUMBER})", mark):
            example.prints.append(Expectation(match[1], float(match[2]), float(match[3])))
        elif (match := re.fullmatch(r"added to: (\S+)", mark)) and example.language == "toml":
            example.added_to = match[1]
        elif (match := re.fullmatch(r"not run: (.+)", mark)) and match[1].startswith(REASONS):
            example.not_run = match[1]
        elif (match := re.fullmatch(r"run by: (\.ci/\S+)", mark)) and (REPOSITORY / match[1]).is_file():
            example.not_run = f"run by {match[1]}"
        else:
            raise ExampleError(f"{mark!r} is no mark. The reasons for 'not run' are: {', '.join(REASONS)}")
    if example.language not in LANGUAGES and not example.not_run:
        raise ExampleError(f"a block in {example.language!r} cannot be run, and has no mark that says why")
    return example
