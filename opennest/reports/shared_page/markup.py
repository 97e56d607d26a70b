"""HTML in which text stays text: whatever is not already `Markup` is escaped."""

from collections.abc import Iterable
from html import escape

from opennest.reports.svg_paths import number


class Markup(str):
    """HTML that is safe as it is."""


Content = str | int | Iterable["Content"] | None


def tag(name: str, /, *content: Content, **attributes: str | float | None) -> Markup:
    """`class_` is class, and `data_part` is data-part; an attribute that is None is left out.

    >>> tag("b", "<i>", tag("u", 1), class_='"')
    '<b class="&quot;">&lt;i&gt;<u>1</u></b>'
    """
    spelled = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{number(value) if isinstance(value, float) else escape(str(value))}"'
        for key, value in attributes.items()
        if value is not None
    )
    return Markup(f"<{name}{spelled}>{_joined(content)}</{name}>")


def _joined(content: Content) -> str:
    if isinstance(content, Markup):
        return content
    if isinstance(content, str | int):
        return escape(str(content))
    return "".join(map(_joined, content or ()))
