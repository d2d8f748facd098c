"""HTML from parts. Text is escaped on its way in, unless it is Html already."""
from __future__ import annotations

import html
from typing import Iterable, Sequence

from .words import printable


class Html(str):
    """Text that is markup."""


def join(parts: Iterable[str]) -> Html:
    return Html("".join(part if isinstance(part, Html) else html.escape(printable(part))
                        for part in parts))


def tag(name: str, *parts: str, **attributes: str) -> Html:
    """`name` may end in a class, as "div.card"."""
    name, _, style = name.partition(".")
    pairs = {"class": style, **attributes} if style else attributes
    opening = "".join(f' {key}="{join([value])}"' for key, value in pairs.items())
    return Html(f"<{name}{opening}>{join(parts)}</{name}>")


def table(heads: Sequence[str], rows: Iterable[Sequence[str]], texts: int = 1) -> Html:
    """The first `texts` columns hold text, and the rest numbers."""
    def line(kind: str, cells: Sequence[str]) -> Html:
        return tag("tr", *(tag(kind if i >= texts else kind + ".text", cell)
                           for i, cell in enumerate(cells)))

    return tag("div.table", tag("table", tag("thead", line("th", heads)),
                                tag("tbody", *(line("td", row) for row in rows))))


def fold(heading: str, remark: str, body: Iterable[str], is_open: bool) -> Html:
    summary = tag("summary", tag("h3", heading), tag("span", remark))
    return tag("details", summary, *body, **({"open": ""} if is_open else {}))
