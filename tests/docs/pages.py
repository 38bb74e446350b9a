"""Read a page of the manual as the steps that a reader would take.

```sh, or an indented block    Commands, one to a line. "# is refused" marks one that fails.
```text right after those      Lines that they print, in order. "..." stands for any text.
```csv NAME                    A file to save under that name.
```sql                         Statements to run.
`planner run`                  A command within a sentence or a table.
"""

import re
from dataclasses import dataclass, field
from pathlib import Path

from markdown_it import MarkdownIt

from tests.driver import ROOT

PROGRAMS = (
    "planner pip pipx uv python python3 psql createuser curl dask docker docker-compose systemctl "
    "sudo git echo export cp mkdir apk apt apt-get ssh openssl pytest"
).split()
COMMAND = re.compile(
    rf"([A-Z_]+=\S+ )*(({'|'.join(PROGRAMS)}) |scripts[/\\](?!planner$|$)|\.ci/|\.venv/bin/|\.\./)"
)
NOT_TO_RUN = ("text", "csv", "ini", "json", "python")


@dataclass
class Commands:
    lines: list[str]
    is_inline: bool = False
    printed: list[str] = field(default_factory=list)


@dataclass
class File:
    name: str
    text: str


@dataclass
class Statements:
    text: str


class Page:
    def __init__(self, name, text):
        self.name, self.text = name, text
        self.tokens = MarkdownIt("commonmark").enable("table").parse(text)

    def __repr__(self):
        return self.name

    @property
    def path(self):
        return ROOT / self.name

    def spans(self, kind):
        return [span for token in self.tokens for span in token.children or () if span.type == kind]

    def links(self):
        targets = [link.attrs["href"] for link in self.spans("link_open")]
        return targets + [image.attrs["src"] for image in self.spans("image")]

    def anchors(self):
        """As GitHub makes them of the headings."""
        pairs = zip(self.tokens, self.tokens[1:], strict=False)
        headings = [text.content for opening, text in pairs if opening.type == "heading_open"]
        return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in headings}

    def steps(self):
        steps, previous = [], None
        for token in self.tokens:
            language, _, name = token.info.partition(" ")
            if token.type == "inline":
                codes = [span.content for span in token.children if span.type == "code_inline"]
                steps += [Commands([code], is_inline=True) for code in codes if COMMAND.match(code)]
            elif _holds_commands(token):
                steps.append(Commands(_lines_of(token.content)))
            elif token.type != "fence":
                pass
            elif language == "text" and _holds_commands(previous):
                steps[-1].printed = token.content.splitlines()
            elif language == "csv" and name:
                steps.append(File(name, token.content))
            elif language == "sql":
                steps.append(Statements(token.content))
            else:
                hidden = [line for line in token.content.splitlines() if COMMAND.match(line)]
                assert language in NOT_TO_RUN, f"{self.name}: no test runs a ```{language} block"
                assert not hidden, f"{self.name}: put {hidden} in a ```sh block, so that it is run"
            previous = token
        return steps

    def commands(self):
        steps = [step for step in self.steps() if isinstance(step, Commands)]
        return [line for step in steps for line in step.lines]


def _holds_commands(token):
    return token is not None and (token.type == "code_block" or token.info == "sh")


def _lines_of(block):
    lines = re.sub(r" *\\\n *", " ", block).splitlines()
    return [line.strip() for line in lines if line.strip() and not line.startswith("#")]


def _read(path: Path):
    return Page(path.relative_to(ROOT).as_posix(), path.read_text(encoding="utf-8"))


PAGES = [_read(path) for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")))]
