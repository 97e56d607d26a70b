"""Reads DXF from its tags.

Building an ezdxf document takes longer than all the rest of an import, stops at faults in tables that hold no geometry,
and mends or drops entities differently in each version. So ezdxf is called only for binary files and its palette.
"""
