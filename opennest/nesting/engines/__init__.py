"""One module an engine. See `nesting.engine`."""
