"""Logs: one JSON object a line on standard error, with nothing in it that a request held."""

import logging
import re
import sys
from contextlib import suppress
from contextvars import ContextVar
from datetime import UTC, datetime
from traceback import walk_tb

import orjson

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)

# Other libraries quote what they were given: a form's bytes, or a task with its exception.
_DISCREET = ("demoflux", "uvicorn")
_WARNING_SOURCE = re.compile(r".*?:\d+: \w+")
# Lines from several processes stay whole on a pipe only up to 4,096 bytes.
_MOST_FRAMES = 16
_MOST_CAUSES = 4
_LINE = orjson.OPT_APPEND_NEWLINE | orjson.OPT_UTC_Z


class WorkerError(RuntimeError):
    """Carries `describe(error)` out of another process, since a stack cannot be pickled."""

    def __init__(self, text: str, description: dict[str, object]):
        super().__init__(text, description)
        self.description = description

    def __str__(self) -> str:
        return str(self.args[0])


def configure_logging(level: str) -> None:
    """Send all that this process logs, and its warnings, through `write_line`."""
    logging.basicConfig(level=logging.WARNING, handlers=[_JsonHandler()], force=True)
    logging.captureWarnings(True)
    for name in _DISCREET:
        logging.getLogger(name).setLevel(level.upper())
    if level == "error":
        logging.getLogger().setLevel(logging.ERROR)


def write_line(level: str, fields: dict[str, object]) -> None:
    """Past the logging module, which would take longer than all else that is done per request."""
    line = orjson.dumps({"time": datetime.now(UTC), "level": level, **fields}, option=_LINE)
    # A log that is full or closed must not fail the request.
    with suppress(OSError, ValueError):
        sys.stderr.write(line.decode())


def describe(error: BaseException) -> dict[str, object]:
    """A failure's type and stack. Its message is left out, since that may quote the request."""
    if isinstance(error, WorkerError):
        return error.description
    chain = [error]
    while len(chain) <= _MOST_CAUSES and (cause := _cause_of(chain[-1])) is not None:
        chain.append(cause)
    found = _type_and_stack(error, _MOST_FRAMES)
    if causes := chain[1:]:
        found["causes"] = [_type_and_stack(cause, _MOST_FRAMES // len(causes)) for cause in causes]
    return found


class _JsonHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        fields: dict[str, object] = {"logger": record.name, "process": record.process}
        if (current := request_id.get()) is not None:
            fields["request_id"] = current
        arguments = record.args if isinstance(record.args, tuple) else ()
        errors = (*(record.exc_info or ()), *arguments)
        fields["message"] = _message(record).encode(errors="replace").decode()
        if failures := [error for error in errors if isinstance(error, BaseException)]:
            fields["error"] = describe(failures[0])
        write_line(record.levelname.lower(), fields)


def _message(record: logging.LogRecord) -> str:
    if record.name == "py.warnings" and (source := _WARNING_SOURCE.match(record.getMessage())):
        return source[0]
    if record.name.partition(".")[0] in _DISCREET and isinstance(record.msg, str):
        arguments = record.args
        if isinstance(arguments, tuple):
            arguments = tuple(
                type(item).__name__ if isinstance(item, BaseException) else item
                for item in arguments
            )
        with suppress(TypeError, ValueError):
            return (record.msg % arguments if arguments else record.msg).strip()
    return f"Logged at {record.filename}:{record.lineno}."


def _cause_of(error: BaseException) -> BaseException | None:
    if isinstance(error, BaseExceptionGroup):
        return error.exceptions[0]
    return error.__cause__ or (None if error.__suppress_context__ else error.__context__)


def _type_and_stack(error: BaseException, most: int) -> dict[str, object]:
    stack = [
        f"{frame.f_globals.get('__name__')}:{line} {frame.f_code.co_name}"
        for frame, line in walk_tb(error.__traceback__)
    ]
    return {"type": type(error).__name__, "stack": stack[-most:]}
