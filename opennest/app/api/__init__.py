"""The functions behind `import opennest`, which the command line and the MCP server use too."""
