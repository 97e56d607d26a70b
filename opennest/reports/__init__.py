"""Drawings and summaries of a layout."""
