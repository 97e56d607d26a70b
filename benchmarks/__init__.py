"""Each module with a `main()` is run by `python build.py bench NAME`."""
