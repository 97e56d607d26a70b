"""Parses an SVG into elements, and gives each the style that its attributes and the style sheets set."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from opennest.errors import InputError
from opennest.formats.limits import MAX_BYTES, MAX_ENTITIES, require_at_most
from opennest.formats.sniff import unpacked
from opennest.formats.text_encoding import decode_text

SvgStyle = dict[str, str]
"""The attributes and CSS properties of an element, by name."""

_SVG_NAMESPACE = "{http://www.w3.org/2000/svg}"
_XML_ENTITY = re.compile(r"<!ENTITY\s+(?P<parameter>%\s+)?\S+\s+(?P<value>\"[^\"]*\"|'[^']*')?")

_MAX_SELECTOR_TESTS = 5_000_000
"""A selector with no id or class must be tested on every element. This bounds the time that those tests take."""


class _Declaration(NamedTuple):
    """One CSS property with its value."""

    name: str
    value: str
    is_important: bool


def svg_text(data: bytes) -> str:
    """Unpacks and decodes an SVG. Its XML declaration is dropped, since the encoding that it names no longer holds."""
    data = unpacked(data)
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", data)
    text = decode_text(data, declared[1].decode() if declared else "")[0]
    # Its line ends stay, so that an error still names the right line.
    return re.sub(r"^\s*<\?xml\s[^>]*>", lambda old: "\n" * old[0].count("\n"), text).rstrip("\x1a\0")


def parse_svg(text: str) -> Element:
    """Returns the root element of an SVG. The XML parser fetches nothing from outside the text."""
    require_at_most(text.count("<") - text.count("</"), MAX_ENTITIES, "elements")
    _check_xml_entities(text)
    try:
        root = ElementTree.fromstring(text)
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"it is a damaged SVG: {error}. Save it again from its program.") from None
    if tag_of(root) != "svg":
        raise InputError("it is XML, but not an SVG drawing.")
    return root


def tag_of(element: Element) -> str:
    """Returns an element's name. One of another vocabulary keeps its namespace, and so matches no SVG name."""
    return element.tag.removeprefix(_SVG_NAMESPACE)


def styles_of(root: Element) -> dict[Element, SvgStyle]:
    """Returns what each element sets itself, before anything is inherited.

    As in CSS, a style sheet overrides an attribute, the `style` attribute overrides both, and `!important` wins.
    """
    sheets = "\n".join("".join(element.itertext()) for element in root.iter() if tag_of(element) == "style")
    from_sheets = _match_style_sheets(root, sheets) if sheets.strip() else {}
    styles = {}
    for element in root.iter():
        declared = [*from_sheets.get(element, ()), *_parse_declarations(element.get("style", ""))]
        declared.sort(key=lambda declaration: declaration.is_important)
        styles[element] = element.attrib | {name: value for name, value, _ in declared} if declared else element.attrib
    return styles


def _check_xml_entities(text: str) -> None:
    """Refuses XML entities that could multiply or read other files. Illustrator declares plain ones, so those pass."""
    longest = 0
    for entity in _XML_ENTITY.finditer(text):
        if entity["parameter"] or not entity["value"] or re.search("[&<]", entity["value"]):
            raise InputError("it declares XML entities that refer to others, or to other files. Save it as plain SVG.")
        longest = max(longest, len(entity["value"]))
    require_at_most(longest * text.count("&"), MAX_BYTES, "bytes once its XML entities are expanded")


def _parse_declarations(text: str) -> list[_Declaration]:
    """Parses CSS such as "fill: none; stroke: red !important"."""
    without_comments = re.sub(r"/\*.*?(\*/|$)", "", text, flags=re.DOTALL)
    pairs = (declaration.partition(":") for declaration in without_comments.split(";"))
    return [
        _Declaration(name.strip().lower(), value.partition("!")[0].strip(), "!" in value)
        for name, _, value in pairs
        if value
    ]


def _match_style_sheets(root: Element, sheets: str) -> dict[Element, list[_Declaration]]:
    """Returns the declarations that the style sheets give each element, the weakest first."""
    import cssselect2
    import tinycss2

    matcher, unindexed_selectors = cssselect2.Matcher(), 0
    for rule in _screen_rules(sheets):
        try:
            selectors = cssselect2.compile_selector_list(rule.prelude)
        except cssselect2.SelectorError:
            continue  # A browser skips such a rule too.
        for selector in selectors:
            if not (selector.id or selector.class_name):
                unindexed_selectors += 1
            if not selector.pseudo_element:
                matcher.add_selector(selector, _parse_declarations(tinycss2.serialize(rule.content)))
    tests = unindexed_selectors * sum(1 for _ in root.iter())
    require_at_most(tests, _MAX_SELECTOR_TESTS, "pairs of a style rule and an element")
    return {
        wrapper.etree_element: [
            declaration for *_, declarations in matcher.match(wrapper) for declaration in declarations
        ]
        for wrapper in cssselect2.ElementWrapper.from_xml_root(root).iter_subtree()
    }


def _screen_rules(sheets: str) -> Iterator[Any]:
    """Yields the rules that hold on a screen. Those within `@media` come after the others."""
    import tinycss2

    rules: list[Any] = tinycss2.parse_stylesheet(sheets, skip_comments=True, skip_whitespace=True)
    for rule in rules:
        if rule.type == "qualified-rule":
            yield rule
        is_media = rule.type == "at-rule" and rule.lower_at_keyword == "media" and rule.content
        if is_media and re.search(r"\b(screen|all)\s*$", tinycss2.serialize(rule.prelude)):
            rules += tinycss2.parse_rule_list(rule.content, skip_comments=True, skip_whitespace=True)
