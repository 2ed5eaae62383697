"""Disguises that move the forces into an analysis program's export. The sections stay open to the others."""

from disguises.exports import csi, frameweb, midas, staad

__all__ = ["csi", "frameweb", "midas", "staad"]
