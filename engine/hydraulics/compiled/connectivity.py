"""Finds the nodes that water can reach, and shuts off the rest."""

from .arrays import NOT_FED, Indices, Model, Work
from .damage import pipe_after
from .jit import inlined, kernel


@kernel
def shut_off_dry_parts(model: Model, work: Work, node_count: int) -> None:
    """Mark the wet nodes: those with a path from a source that no link's direction forbids."""
    queued = 0
    for node in range(node_count):
        work.is_wet[node] = node == len(model.node_of_row)
        if node < len(model.head) and model.is_source[node]:
            queued = _reach(work, node, queued)
    if _spread(model, work, queued) < node_count - 1:  # outside is never queued
        for index in range(pipe_after(model, node_count)):
            _shut_if_dry(work, index)


@kernel
def shut_off_dry_among(model: Model, work: Work, node_count: int, changed: Indices) -> None:
    """The same, where only the `changed` elements differ from the model's. No others are shut.

    A node whose feed from a source is unbroken is wet, so only the others need a search.
    """
    _mark_unbroken_feeds(model, work, node_count, changed)
    queued = 0
    for node in range(len(model.node_of_row)):
        if not work.is_wet[node]:
            if model.is_source[node]:
                queued = _reach(work, node, queued)
            for place in range(model.adjacent_start[node], model.adjacent_start[node + 1]):
                link, other = model.adjacent_link[place], model.adjacent_node[place]
                queued = _enter(model, work, link, other, queued)
    for link in changed:
        if link < len(model.links) and work.first_point[link]:
            queued = _enter(model, work, link, model.elements[link]["start"], queued)
            queued = _enter(model, work, link, model.elements[link]["end"], queued)
    _spread(model, work, queued)
    for index in changed:
        _shut_if_dry(work, index)


@inlined
def _mark_unbroken_feeds(model: Model, work: Work, node_count: int, changed: Indices) -> None:
    for node in range(len(model.head)):
        work.is_wet[node] = (model.feed_link[node] != NOT_FED) & ~work.is_removed[node]
    for point in range(len(model.head), node_count):
        work.is_wet[point] = False
    for index in changed:
        element = work.elements[index]
        if element["lowest"] == element["highest"]:
            whole = model.elements[element["link"]]
            for node in (whole["start"], whole["end"]):
                work.is_wet[node] &= model.feed_link[node] != element["link"]
    for feed in range(len(model.feeds)):
        work.is_wet[model.feeds[feed, 1]] &= work.is_wet[model.feeds[feed, 0]]


@kernel
def _spread(model: Model, work: Work, queued: int) -> int:
    """From the nodes in the queue to all that they can reach. Returns how many it then holds."""
    done = 0
    while done < queued:
        node = work.queue[done]
        done += 1
        if node < len(model.head):
            for place in range(model.adjacent_start[node], model.adjacent_start[node + 1]):
                link = model.adjacent_link[place]
                if work.first_point[link] or not work.is_wet[model.adjacent_node[place]]:
                    queued = _enter(model, work, link, node, queued)
        else:
            queued = _follow(work, _pipe_before(model, work, node), node, queued)
            queued = _follow(work, pipe_after(model, node), node, queued)
    return queued


@inlined
def _shut_if_dry(work: Work, index: int) -> None:
    element = work.elements[index]
    if not (work.is_wet[element["start"]] and work.is_wet[element["end"]]):
        element["lowest"] = element["highest"] = element["flow"] = 0.0


@inlined
def _pipe_before(model: Model, work: Work, point: int) -> int:
    """The element that arrives at a damage point along its pipe."""
    link = work.elements[pipe_after(model, point)]["link"]
    return link if work.first_point[link] == point else pipe_after(model, point - 1)


@inlined
def part_at(model: Model, work: Work, link: int, node: int) -> int:
    """The part of a link that touches one of its end nodes."""
    index = int(link)
    if work.elements[index]["start"] != node:
        while work.elements[index]["end"] != node:
            index = pipe_after(model, work.elements[index]["end"])
    return index


@inlined
def _enter(model: Model, work: Work, link: int, node: int, queued: int) -> int:
    """Go into a link from one of its end nodes, if that is wet."""
    if not work.is_wet[node]:
        return queued
    return _follow(work, part_at(model, work, link, node), node, queued)


@inlined
def _follow(work: Work, index: int, node: int, queued: int) -> int:
    element = work.elements[index]
    if element["start"] == node:
        return _reach(work, element["end"], queued) if element["highest"] > 0 else queued
    return _reach(work, element["start"], queued) if element["lowest"] < 0 else queued


@inlined
def _reach(work: Work, node: int, queued: int) -> int:
    if work.is_wet[node] or work.is_removed[node]:
        return queued
    work.is_wet[node] = True
    work.queue[queued] = node
    return queued + 1
