"""The steps behind build.py and the wheel's build. None of it is installed."""
