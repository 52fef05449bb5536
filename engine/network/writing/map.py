"""The lines of the map: coordinates, vertices and tags."""

from ..contents import Contents
from ..schema import MATERIAL_TAGS
from .lines import Placed, features_of, is_given, line_of


def map_lines(contents: Contents) -> Placed:
    """A node with no place gets no coordinates."""
    for node in features_of(contents.nodes, ["id", "x", "y", "tag"]):
        if is_given(node.x) and is_given(node.y):
            yield "COORDINATES", line_of(node.id, node.x, node.y)
        if node.tag:
            yield "TAGS", line_of("NODE", node.id, _one_word(node.tag))
    for link in features_of(contents.links, ["id", "path", "tag", "material"]):
        for x, y in link.path[1:-1].tolist():
            yield "VERTICES", line_of(link.id, x, y)
        if tag := _link_tag(link.tag, link.material):
            yield "TAGS", line_of("LINK", link.id, _one_word(tag))


def _link_tag(tag: str, material: str) -> str:
    """The material goes in the tag, unless the tag is in use for something else."""
    is_free = tag.upper() in ("", *MATERIAL_TAGS)
    return material if is_free and material.upper() != tag.upper() else tag


def _one_word(text: str) -> str:
    return "_".join(text.replace(";", " ").replace('"', " ").split())[:200] or "_"
