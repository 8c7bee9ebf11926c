"""Recognizes the file formats of strong-motion networks by their content."""

import re

from pbpd_lab.demand.readers import asa, bhrc, cosmos, csmip, esm, geonet, knet, peer, smc
from pbpd_lab.demand.readers.component import Component

# PEER's comes last, since other headers may also hold its two words.
_LAYOUTS = (asa, esm, cosmos, geonet, csmip, bhrc, knet, smc, peer)


def network_components(lines: list[str]) -> list[Component]:
    """The components of a file in a network's format. There are none if it is in no such format."""
    top = "\n".join(line[:200] for line in lines[:150])
    for layout in _LAYOUTS:
        if re.search(layout.SIGNATURE, top, re.IGNORECASE | re.MULTILINE):
            return layout.read(lines)
    return []
