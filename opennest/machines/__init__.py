"""The built-in machines and G-code dialects, and the TOML files that describe them.

A machine says what cuts and with which settings. Its dialect says how its controller's G-code is written and what the
codes mean. A machine's `post` setting names a built-in dialect. Both are data, so neither needs any code:

- To add a machine, put `NAME.toml` in `built_in/machines/`.
- To add a dialect, put `NAME.toml` in `built_in/dialects/`, and give a machine `post = "NAME"`.

The page, the command line and the tests find the new file by themselves. docs/machines.md describes every key, and
docs/dialects.md lists the steps. The settings themselves are declared in `opennest.model.machine`.
"""
