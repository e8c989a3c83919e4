"""What a file leaves in doubt. Each answer is a set of options, so a terminal, a page and a command can all give it."""

import os
import re
import shlex
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from ..errors import Refusal

Answer = dict[str, str | None]  #: values for the options; None takes one away
#: An answer adds to these options, where it replaces any other.
LISTS = ("ignore", "budget_columns")
MOST_LISTED = 20  # of a table's columns


class Question(NamedTuple):
    """``answers`` holds each answer under its description.

    The first answer ``is_plain`` if no other is plausible. Only then is it offered as a whole command.
    A question that any column can answer names the ``option`` that takes that column.
    """

    text: str
    answers: dict[str, Answer]
    is_plain: bool = False
    option: str = ""

    @property
    def first(self) -> Answer:
        return next(iter(self.answers.values()))

    def as_a_prompt(self) -> str:
        """Give the question with its numbered answers, and what to type."""
        numbered = [f"  {number}  {text}" for number, text in enumerate(self.answers, 1)]
        numbers = "1" if len(numbered) == 1 else f"1 {'or' if len(numbered) == 2 else 'to'} {len(numbered)}"
        columns = {"": "", "y": ", or columns such as col2,col3"}.get(self.option, ", or a column such as col2")
        return "\n".join([self.text, *numbered, f"Type {numbers}{columns}"])

    def answer_to(self, reply: str) -> Answer | None:
        """Give the answer that was typed at the prompt, or None if that is no answer."""
        reply = "".join(reply.lower().split())
        if reply.isdecimal() and 1 <= int(reply) <= len(self.answers):
            return list(self.answers.values())[int(reply) - 1]
        if self.option and re.fullmatch(r"col\d+(,col\d+)*", reply):
            return {self.option: reply}
        return None


class Column(NamedTuple):
    """A column as it is shown to the user, with the role that it has so far."""

    number: int
    header: str
    first_values: list[str]
    role: str


def col(index: int) -> str:
    return f"col{index + 1}"


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def as_options(answer: Answer) -> str:
    return " ".join(f"{flag(name)} {quoted(value)}" for name, value in answer.items() if value is not None)


def quoted(word: str) -> str:
    """Give a word as this system's shell takes it, as text."""
    if os.name != "nt":
        return shlex.quote(word)
    return f'"{word}"' if set(word) & set("&|<>^(),;") and " " not in word else subprocess.list2cmdline([word])


def merged(given: Answer, answer: Answer) -> Answer:
    """Give the answers so far, with one more."""
    longer = {name: f"{given[name]},{answer[name]}" for name in LISTS if given.get(name) and answer.get(name)}
    return given | answer | longer


def listing(columns: list[Column]) -> list[list[str]]:
    """Give each column's number, header and first cells, for the user to answer by."""
    rows = [
        [col(one.number - 1), f'"{one.header}"' * bool(one.header), _first_cells(one)] for one in columns[:MOST_LISTED]
    ]
    return rows + [["…", "", f"and {len(columns) - MOST_LISTED} more columns"]] * (len(columns) > MOST_LISTED)


def _first_cells(column: Column) -> str:
    return "  ".join(value[:20] or "–" for value in column.first_values[:3])


@dataclass
class Doubts:
    """What reading a file has raised so far. A question stops the result; a warning goes with it."""

    questions: list[Question] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    reasons: dict[str, str] = field(default_factory=dict)  # why x and y are the columns that they are
    is_series: bool = False  # whether the table is read as raw readings

    def ask(self, text: str, answers: dict[str, Answer], is_plain: bool = False, option: str = "") -> Answer:
        """Note a question. Reading goes on with its first answer, only to find any further questions."""
        self.questions.append(Question(text, answers, is_plain, option))
        return self.questions[-1].first

    @contextmanager
    def tentatively(self) -> Iterator["Doubts"]:
        """For a step that will be taken again. Its doubts count only if reading cannot go on without an answer."""
        own = Doubts()
        try:
            yield own
        except Unsettled:
            self.questions += own.questions
            raise

    def ask_unless_named(self, is_named: bool, doubt: str, question: Question) -> None:
        """Ask about a column that is not used. Once the user has named x and y, it is only warned of."""
        if not is_named:
            self.questions.append(question._replace(text=f"{doubt[:1].upper()}{doubt[1:]}. {question.text}"))
            return
        choices = [f"{as_options(answer)} ({text})" for text, answer in question.answers.items()]
        self.warnings.append(f"{doubt}. To settle that, give {' or '.join(choices)}")


class Unsettled(Refusal):
    """A file with open questions. ``fault`` is what would stop it even with their first answers."""

    def __init__(self, doubts: Doubts, fault: Refusal | None = None) -> None:
        super().__init__(" ".join(question.text for question in doubts.questions))
        self.doubts, self.fault = doubts, fault
