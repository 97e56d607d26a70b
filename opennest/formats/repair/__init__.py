"""From strokes as they were drawn to clean parts: joining, untangling, telling holes from outlines, fitting arcs."""
