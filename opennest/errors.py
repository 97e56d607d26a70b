"""The one error that users are meant to see."""


class InputError(ValueError):
    """Bad input or settings. The message is a whole sentence that names the file or setting, and the cause."""
