"""The errors and warnings that are meant for users."""


class EmgError(Exception):
    """A problem that the user can mend. The message is one line and names the cause."""


class EmgWarning(UserWarning):
    """Something that the user should know, although the work goes on."""


def one_line(error: BaseException) -> str:
    """Describe any exception in a line, with its type unless it was written for users."""
    if isinstance(error, OSError) and error.strerror:
        text = f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    elif isinstance(error, EmgError):
        text = str(error)
    else:
        text = f"{type(error).__name__}: {error}"
    return " ".join(text.split())
