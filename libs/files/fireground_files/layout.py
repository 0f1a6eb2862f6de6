"""What a kind of table holds, and the options with which a user says how to read one."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass

from .cells import quoted
from .headers import Ranking, header_key


@dataclass(frozen=True)
class TableOptions:
    columns: Sequence[str] = ()
    """Each is `FIELD=HEADER`."""
    sheets: Sequence[str] = ()
    hidden_rows: bool = False


@dataclass(frozen=True)
class Layout:
    """What a kind of file holds."""

    fields: Mapping[str, Ranking]
    """In the order in which they choose their columns."""
    missing: Callable[[Collection[str]], str | None]
    """Given the fields that a header has, names one that it still needs."""
    resembles: Callable[[Collection[str]], bool]
    """Whether a header that lacks a field is still probably over rows of this kind, which must not be passed over."""
    max_bytes: int
    max_rows: int
    """On one sheet."""
    option_format: str
    """How the user writes an option, for messages: `--{} ` on a command line, or `{}=` in a URL."""

    def option(self, name: str) -> str:
        return self.option_format.format(name)

    def chosen_headers(self, options: TableOptions) -> dict[str, str]:
        """Read a user's `FIELD=HEADER` choices. An empty header says that the file has no such field."""
        by_key = {header_key(field): field for field in self.fields}
        chosen = {}
        for choice in options.columns:
            field, equals, header = choice.partition("=")
            if not equals or header_key(field) not in by_key:
                option, fields = self.option("column"), ", ".join(self.fields)
                raise ValueError(f"{option}{quoted(choice)} must be FIELD=HEADER, the field one of {fields}")
            chosen[by_key[header_key(field)]] = header.strip()
        return chosen
