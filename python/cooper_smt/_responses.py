"""Taking apart the lists that the library prints."""

import re

_TOKEN = re.compile(r'\|[^|]*\||"[^"]*"|[()\[\]]|\s+')


def elements(text: str) -> list[str]:
    """The elements of the list `text`, each as it is written."""
    inside = text.strip()[1:-1] + " "
    found, start, depth = [], 0, 0
    for token in _TOKEN.finditer(inside):
        depth += (token[0] in "([") - (token[0] in ")]")
        if depth == 0 and token[0].isspace():
            found.append(inside[start : token.start()])
            start = token.end()
    return [element for element in found if element]


def pairs(text: str) -> list[tuple[str, str]]:
    """The pairs of `((a b) (c d) ...)`."""
    return [(first, second) for first, second in map(elements, elements(text))]
