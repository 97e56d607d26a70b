"""Lines, arcs, paths and regions in the plane. Millimetres; y points up; counter-clockwise is positive."""
