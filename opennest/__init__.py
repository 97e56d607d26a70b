"""Nesting and CAM for sheet cutting."""
