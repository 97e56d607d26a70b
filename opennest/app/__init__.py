"""The fronts: the commands that the page calls, the command line and the MCP server."""
