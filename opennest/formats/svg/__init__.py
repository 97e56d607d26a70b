"""Reads SVG: svgelements parses transforms and colours, and cssselect2 matches style sheets."""
