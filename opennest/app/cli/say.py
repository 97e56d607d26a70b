"""Exit statuses, and the lines that need no table."""

import json

import click

DONE, INCOMPLETE, BAD_INPUT, FAULT, INTERRUPTED = 0, 1, 2, 3, 130


def plain(text: str) -> str:
    """Names come from files, and must not reach a terminal as escape codes."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def complain(message: str) -> None:
    click.echo(f"{click.style('Error:', fg='red', bold=True)} {plain(message)}", err=True)


def warn(message: str) -> None:
    click.echo(f"{click.style('Warning:', fg='yellow', bold=True)} {plain(message)}", err=True)


def say(message: str) -> None:
    click.echo(plain(message))


def say_json(value: object) -> None:
    click.echo(json.dumps(value, allow_nan=False))
