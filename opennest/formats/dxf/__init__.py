"""Reads DXF, through ezdxf: 1.0.3 in the page, any later one on CPython."""
