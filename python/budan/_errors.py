"""The exceptions."""


class Error(Exception):
    """The base of Budan's own exceptions."""


class InputError(Error, ValueError):
    """A formula, a strategy or an option is wrong.

    `message` is the cause. For text, `position` is the line and the column, counted from 1.
    """

    def __init__(
        self, shown: str, message: str | None = None, position: tuple[int, int] | None = None
    ) -> None:
        super().__init__(shown)
        self.message = shown if message is None else message
        self.position = position


class Unavailable(Error):
    """The result has no such part, or a limit was reached before it was worked out."""


class InternalError(Error):
    """A fault in Budan."""
