"""`opennest mcp`: nesting as tools for an assistant. It needs the extra `mcp`."""
