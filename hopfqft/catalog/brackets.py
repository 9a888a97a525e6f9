"""Rooted trees as text. A tree is its root's decoration, if any, and then its subtrees in brackets: ``a[b[]b[]]``.

Subtrees are sorted by length and then by text, so equal trees have equal texts. Trees may be deep, so nothing recurses.
"""

import re
from collections.abc import Callable, Iterable
from typing import TypeAlias, TypeVar

from hopfqft.foundations.errors import InputError, LimitError

Tree: TypeAlias = str
Forest: TypeAlias = tuple[Tree, ...]
_Value = TypeVar("_Value")

MOST_NODES = 10_000
_OPENING = r"([^\[\]\s*]?)\["
_CLOSING = r"\](?:\s*\*\*\s*([0-9]{1,9}))?(?:\s*\*(?=\s*[^\[\]\s*]?\[))?"  # with a power, and a * before another tree
_TOKEN = re.compile(rf"{_OPENING}|{_CLOSING}|\s|(.)")


def grafted(decoration: str, forest: Iterable[Tree]) -> Tree:
    """The tree whose root has these subtrees."""
    return f"{decoration}[{''.join(sorted(sorted(forest), key=len))}]"


def root_and_subtrees(tree: Tree) -> tuple[str, Forest]:
    """The root's decoration and its subtrees."""
    decoration, _, inside = tree[:-1].partition("[")
    subtrees, start, depth = [], 0, 0
    for end, character in enumerate(inside, 1):
        depth += (character == "[") - (character == "]")
        if character == "]" and not depth:
            subtrees.append(inside[start:end])
            start = end
    return decoration, tuple(subtrees)


def fold(tree: Tree, node: Callable[[str, list[_Value]], _Value]) -> _Value:
    """The value of ``node(decoration, values of the subtrees)`` at the root, worked out from the leaves."""
    path: list[tuple[str, list[_Value]]] = [("", [])]
    for token in re.findall(r"[^\[\]]?\[|\]", tree):
        if token == "]":
            value = node(*path.pop())
            path[-1][1].append(value)
        else:
            path.append((token[:-1], []))
    return path[0][1][0]


def parsed_forest(text: str, decorations: Iterable[str]) -> Forest:
    """The trees of a text, in which spaces or ``*`` may stand between trees, and ``**n`` repeats one."""

    def malformed(problem: str) -> InputError:
        a = roots[0]
        return InputError(f"{text!r:.60} is no forest: {problem}. A root with two leaves is '{a}[{a}[]{a}[]]'.")

    roots, nodes = list(decorations), 0
    path: list[tuple[str, list[Tree]]] = [("", [])]
    for token in _TOKEN.finditer(text):
        (decoration, power, stray), place = token.groups(), f"character {token.start() + 1}"
        if stray:
            raise malformed(f"{stray!r} at {place} is out of place")
        if decoration is not None:
            if decoration not in roots:
                wanted = f"one of the decorations {', '.join(roots)}" if roots[0] else "no decoration"
                raise malformed(f"the node at {place} must have {wanted}")
            path.append((decoration, []))
        elif token[0][0] == "]":
            if len(path) == 1:
                raise malformed(f"the ']' at {place} closes nothing")
            tree, copies = grafted(*path.pop()), int(power or 1)
            if (nodes := nodes + 1 + (copies - 1) * tree.count("[")) > MOST_NODES:
                raise LimitError(f"A tree, or the text of a forest, may have at most {MOST_NODES:,} nodes.")
            path[-1][1].extend([tree] * copies)
    if len(path) > 1:
        raise malformed("a '[' is not closed")
    return tuple(path[0][1])
