"""Reads cut lists: CSV, TSV, XLSX or pasted text."""
