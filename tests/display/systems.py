"""The bridge that the tests of diagrams and of working share. Link E is the one across."""

import relkit as rk

BRIDGE = {"A": ("s", "a"), "B": ("s", "b"), "C": ("a", "t"), "D": ("b", "t"), "E": ("a", "b")}


def bridge(*parts):
    links = {name: (*ends, part) for (name, ends), part in zip(BRIDGE.items(), parts, strict=True)}
    return rk.Network(links, source="s", sink="t")
