"""Reading drawings, cut lists and job files."""
