"""Expansions in Graphviz's DOT language: one ``digraph`` a graph."""

from collections.abc import Iterator

from hopfqft.formats.exports.networks import node_link
from hopfqft.graphs.expansion import Expansion

# In a label, a backslash begins an escape and an ampersand an entity.
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})


def write(expansion: Expansion) -> Iterator[str]:
    for number, (graph, weight) in enumerate(expansion.weighted(), 1):
        data = node_link(graph, weight)
        lines = [f"label={_quoted(f'{number}: weight {weight}, coupling {graph.coupling}')}", "node [shape=point]"]
        for node in data["nodes"]:
            if node["leg"]:
                lines.append(f"{node['id']} [shape=plaintext, label={_quoted(node['id'] + ': ' + node['field'])}]")
            else:
                lines.append(node["id"] + (' [shape=circle, label="×", width=0.2, margin=0]' if node["loops"] else ""))
        for edge in data["edges"]:
            looks = f"dir={'forward' if edge['charged'] else 'none'}, style={'solid' if edge['odd'] else 'dashed'}"
            lines.append(f"{edge['source']} -> {edge['target']} [label={_quoted(edge['field'])}, {looks}]")
        yield f"digraph d{number} {{\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _quoted(text: str) -> str:
    return '"' + "".join(each if each.isprintable() else "?" for each in text).translate(_ESCAPES) + '"'
