"""LaTeX as HTML text. WeasyPrint would flatten MathML into wrong text, and outlines are slow."""

from __future__ import annotations

import html
from collections.abc import Iterable
from functools import lru_cache
from xml.etree.ElementTree import Element

from markupsafe import Markup

from xlrel.report.numbers import MINUS

_NO_BREAK = "\N{NO-BREAK SPACE}"
_BETWEEN = {"=", "+", MINUS}
_OPENING = {"(", "[", "="}
_RULED = "padding:0 1pt 1pt;border-bottom:0.5pt solid"
_LIMITS = "font-size:72%;line-height:1.05"
_NAMED = {"ln", "exp", "min", "max", "∑", "∏"}


@lru_cache(maxsize=2048)
def math(latex: str) -> Markup:
    """``latex`` must never hold users' text. A construct that is not known here is an error."""
    from latex2mathml.converter import convert_to_element

    text = _row(convert_to_element(latex), is_script=False).replace("</i><i>", "")
    return Markup('<span class="math">{}</span>').format(Markup(text))


def _row(nodes: Iterable[Element], *, is_script: bool) -> str:
    nodes, pieces, before = list(nodes), [], "("
    is_tall = any(node.find(".//mfrac") is not None or node.tag == "mfrac" for node in nodes)
    for node in nodes:
        token = _token(node)
        if token in _BETWEEN and before not in _OPENING and not is_script:
            pieces.append(f" {token}{_NO_BREAK}")  # a line may break before it
        elif token == "·" and not is_script:
            pieces.append(" · ")
        elif token in ("(", ")", "[", "]") and is_tall and node.get("stretchy") != "false":
            pieces.append(f'<span class="tall">{token}</span>')
        else:
            is_named = before in _NAMED and _first_token(node) != "("
            pieces.append(_NO_BREAK * is_named + _node(node, is_script=is_script))
        before = _first_token(node) if node.tag.startswith("msub") else token
    return "".join(pieces)


def _token(node: Element) -> str:
    return html.unescape(node.text or "").replace("-", MINUS).replace("⋅", "·")


def _first_token(node: Element) -> str:
    return _first_token(node[0]) if len(node) else _token(node)


def _stack(above: str, below: str, *, of_box: str = "", of_upper: str = "") -> str:
    """Styled in place: under a user's own stylesheet, a/b must not come out as ab."""
    box = f"display:inline-block;vertical-align:middle;text-align:center;text-indent:0;{of_box}"
    return (
        f'<span style="{box}"><span style="display:block;{of_upper}">{above}</span>'
        f'<span style="display:block">{below}</span></span>'
    )


def _node(node: Element, *, is_script: bool) -> str:
    token = _token(node)
    match node.tag:
        case "mi" if len(token) == 1 and token.isalpha() and not node.get("mathvariant"):
            return f"<i>{token}</i>"
        case "mi" | "mn" | "mo" | "mtext":
            return html.escape(token)
        case "mspace":
            return _NO_BREAK
        case "mrow" | "mstyle":
            return _row(node, is_script=is_script)
        case "mfrac":
            above, below = (_node(side, is_script=is_script) for side in node)
            return _stack(above, below, of_upper="" if node.get("linethickness") == "0" else _RULED)
        case "msub" | "msup":
            tag, script = node.tag.removeprefix("m"), _node(node[1], is_script=True)
            base = _node(node[0], is_script=is_script)
            height = ' class="high"' if tag == "sup" and 'class="tall"' in base else ""
            return f"{base}<{tag}{height}>{script}</{tag}>"
        case "msubsup":
            below, above = (_node(script, is_script=True) for script in node[1:])
            return _node(node[0], is_script=is_script) + _stack(above, below, of_box=_LIMITS)
    raise ValueError(f"an equation has <{node.tag}>, which cannot be set")
