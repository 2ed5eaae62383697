"""Disguises for members as they are built. ``disguises.kinds`` gives the rules that they follow."""

from disguises.forms import depths, faces, lines, perimeters, slopes, steel, strips

__all__ = ["depths", "faces", "lines", "perimeters", "slopes", "steel", "strips"]
