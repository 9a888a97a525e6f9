"""Reading the pictures in a page or in a notebook's output."""

import re
from base64 import b64decode
from collections import Counter
from xml.etree import ElementTree


def pictures(markup):
    found = re.findall(r'(<svg .*?</svg>)|src="data:image/svg\+xml;base64,([^"]*)"', markup, re.DOTALL)
    return [ElementTree.fromstring(inline or b64decode(encoded)) for inline, encoded in found]


def texts(picture):
    return ["".join(text.itertext()) for text in picture.findall(".//{*}text")]


def classes(picture):
    return Counter(path.get("class") for path in picture.findall(".//{*}path[@class]"))
