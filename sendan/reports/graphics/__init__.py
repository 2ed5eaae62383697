"""Drawings, gauges and charts, as inline SVG."""
