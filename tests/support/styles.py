"""A naive interpreter of QGRAF's style files, from the rules of its guide, with no code of the package."""

import re

from support.qgraf import other_end

_STRING = r"'(?:[^']|'')*'"
_VALUE = rf"(?:{_STRING}\s*)+|[\w/+-]+"
_TOKEN = re.compile(r"(?s)<<|>>|\[\[|\]\]|<[\w-]+>|\[[\w-]+\]|.")


def _functions(text):
    """Each name with its one or two values."""
    pairs = re.findall(rf"(\w+)\s*=\s*(\((?:{_STRING}|[^')])*\)|{_VALUE})", text)
    return {name: [_decoded(each.strip()) for each in re.findall(_VALUE, value)] for name, value in pairs}


def _decoded(value):
    return "".join(each[1:-1].replace("''", "'") for each in re.findall(_STRING, value)) if value[0] == "'" else value


class Declared:
    """The words that a model file gives a style: its ``constants``, and those of its ``fields`` and ``vertices``."""

    def __init__(self, model):
        self.constants, self.fields, self.vertices = {}, {}, {}
        for statement in re.findall(rf"\[((?:{_STRING}|[^]'])*)\]", re.sub(r"(?m)^\s*[%#*].*", "", model)):
            head, _, tail = statement.partition(";")
            names = [name.strip() for name in head.split(",")]
            if "=" in head:
                self.constants |= {f"[{name}]": values[0] for name, values in _functions(statement).items()}
            elif len(names) > 2 and names[2][0] in "+-":
                for side in (-1, 0):
                    own = {f"[{name}]": values[side] for name, values in _functions(tail).items()}
                    self.fields[names[-side]] = own | {"<field_sign>": names[2][0], "<dual-field>": names[1 + side]}
            else:
                self.vertices[tuple(names)] = {f"[{name}]": values[0] for name, values in _functions(tail).items()}
        self.fermions = [name for name, words in self.fields.items() if words["<field_sign>"] == "-"]


def _negated(momentum):
    terms = re.findall(r"([+-]?)([a-z]\w*)", momentum)
    return "".join(("+" if sign == "-" else "-") + name for sign, name in terms).lstrip("+") or "0"


def _words(diagram, number, declared):
    """Each keyword's text, and for each loop the words of its passes."""
    rays, owner = diagram.rays, diagram.owner

    def of_vertex(k):
        own = {"<vertex_index>": k + 1, "<vertex_degree>": len(diagram.vertices[k])}
        return own | declared.vertices[tuple(ray.field for ray in diagram.vertices[k])]

    def of_end(index, turned=False):
        field, _, momentum = rays[index]
        if turned:  # an outgoing leg, as the process names it
            field, momentum = declared.fields[field]["<dual-field>"], _negated(momentum)
        own = {"<field>": field, "<field_index>": index, "<momentum>": momentum, "<dual-momentum>": _negated(momentum)}
        own["<field_type>"] = 3 if index > 0 else 2 - index % 2
        own["<propagator_index>"] = (index + 1) // 2 if index > 0 else index
        own["<ray_index>"] = diagram.vertices[owner[index]].index(rays[index]) + 1
        return own | of_vertex(owner[index]) | declared.fields[field]

    def of_field(index, turned=False):
        own = of_end(index, turned)
        dual = of_end(other_end(index)) if index > 0 else dict.fromkeys(own, 0) | declared.fields[own["<dual-field>"]]
        return {f"{word[0]}dual-{word[1:]}": value for word, value in dual.items()} | own

    incoming, outgoing = (sorted((n for n in rays if n < 0 and n % 2 == odd), reverse=True) for odd in (1, 0))
    lines, sign, symmetry = max(0, *rays) // 2, "+" if diagram.weight > 0 else "-", diagram.weight.denominator
    return declared.constants | {
        "<diagram_index>": number,
        "<sign>": sign,
        "<minus>": sign.strip("+"),
        "<symmetry_factor>": abs(diagram.weight),
        "<symmetry_number>": symmetry,
        "<legs>": len(incoming + outgoing),
        "<legs_in>": len(incoming),
        "<legs_out>": len(outgoing),
        "<loops>": lines - len(diagram.vertices) + 1,
        "<propagators>": lines,
        "<vertices>": len(diagram.vertices),
        "<in_loop>": [of_field(n) | {"<in_index>": k} for k, n in enumerate(incoming, 1)],
        "<out_loop>": [
            of_field(n, True) | {"<out_index>": k, "<leg_index>": len(incoming) + k} for k, n in enumerate(outgoing, 1)
        ],
        "<propagator_loop>": [of_field(2 * k + 1) for k in range(lines)],
        "<vertex_loop>": [
            of_vertex(k) | {"<ray_loop>": [of_field(ray.index) for ray in vertex]}
            for k, vertex in enumerate(diagram.vertices)
        ],
    }


def _nested(tokens):
    """The tokens up to an ``<end>``, with each loop as its keyword and its body."""
    return [(token, _nested(tokens) if token.endswith("_loop>") else None) for token in iter(tokens.__next__, "<end>")]


def _printed(body, words, text=""):
    for token, inner in body:
        if inner is not None:
            for own in words[token]:
                text = _printed(inner, words | own, text)
        elif token == "<back>":
            text = text[:-1]
        else:
            text += token[0] if len(token) <= 2 else str(words[token])
    return text


def after_prologue(style, listing, declared):
    """What a style's diagram section and epilogue give for these diagrams, which were listed in the style ``RAYS``."""
    sections = re.split(r"(?m)^<(?:diagram|epilogue|exit)>\n", re.sub(r" *\n", "\n", style + "\n"))
    each, last = (_nested(iter(_TOKEN.findall(section))) for section in sections[1:3])
    texts = [_printed(each, _words(diagram, number, declared)) for number, diagram in enumerate(listing, 1)]
    return "".join(texts) + _printed(last, declared.constants | {"<diagram_index>": len(listing)})
