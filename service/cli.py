"""The command line. Heavy imports wait until a command needs them, so that --help is quick."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version

from demoflux.schemas.problems import ProblemError
from demoflux.service.operation.threads import default_to_one_blas_thread

_CALL = """\
example:
  echo '{"regions": ["North", "South"], "population": [[900, 100], [50, 2000]],
         "birth_rate": 0.012, "death_rate": 0.011, "migration_rate": 0.02,
         "years": 10, "report_years": [10], "outputs": ["population"]}' |
    demoflux run return-migration/projection -
"""
_RUN = f"""\
With --field, tables take the place of JSON: -F population=@people.csv -F years=20.
An OUT that ends in .xlsx, .csv or .jsonstat is written in that format.

{_CALL}"""
_READ = """\
example:
  printf 'Age;Men;Women\\n0-4;10,5;9,5\\n5+;80;85\\n' | demoflux read - --scale 1000
"""
_READ_OPTIONS = {
    "sheet": ("NAME", "the sheet of a workbook, by name or by place"),
    "dims": ("A,B", "names for the dimensions, rows first"),
    "value": ("HEADER", "the column that holds the values"),
    "decimal": ("MARK", "the decimal mark: . or ,"),
    "encoding": ("NAME", "the encoding of a text file, such as cp1250"),
    "range": ("A1:Z99", "the cells to read, with their headers and labels"),
    "select": ("DIM:LABEL", "keep one label and leave out its dimension; may be repeated"),
    "drop": ("LABEL", "leave out a label; may be repeated"),
    "totals": ("drop|keep", "whether totals stay in the table (default drop)"),
    "scale": ("FACTOR", "multiply every value, as by 1000 for thousands"),
    "fill": ("NUMBER", "the value of missing cells"),
}
_SERVE = """\
example:
  demoflux serve --port 8000
  curl http://127.0.0.1:8000/v1/examples

Other settings are environment variables, such as DEMOFLUX_API_KEYS and DEMOFLUX_MAX_YEARS."""
_EXAMPLE = """\
An OUT that ends in .xlsx is a workbook to fill in.

example:
  demoflux example britain-regime-1 | demoflux run return-migration/projection -
"""


def build_parser() -> argparse.ArgumentParser:
    layout = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(
        prog="demoflux",
        description="Population projection with migration.",
        epilog=_CALL,
        formatter_class=layout,
    )
    parser.add_argument("--version", action="version", version=version("demoflux"))
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, epilog: str | None) -> argparse.ArgumentParser:
        return commands.add_parser(
            name, help=summary, description=summary, epilog=epilog, formatter_class=layout
        )

    serve = command("serve", "run the HTTP service", _SERVE)
    serve.add_argument("--host", help="the address to listen on (default 127.0.0.1)")
    serve.add_argument("--port", type=int, help="the port (default 8000)")
    serve.add_argument("--workers", type=int, metavar="N", help="processes (default 1)")

    run = command("run", "answer one request: print its JSON, or write a workbook or CSV", _RUN)
    run.add_argument(
        "action", metavar="FAMILY/ACTION", help="such as renewal/analysis or renewal/ensemble"
    )
    run.add_argument(
        "file", nargs="?", metavar="FILE", help="the request as JSON or a workbook; - is stdin"
    )
    run.add_argument(
        "-F",
        "--field",
        dest="fields",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a field (years=20), its table (flows=@FILE) or an option for it (flows.sheet=2019)",
    )
    run.add_argument(
        "--format",
        choices=["json", "csv", "xlsx", "jsonstat"],
        help="the format of the answer (default: by the ending of OUT, or else json)",
    )
    run.add_argument("--table", metavar="NAME", help="the one table to write, such as population")
    run.add_argument("--url", help="ask the service at this address, instead of computing here")
    run.add_argument(
        "--api-key", metavar="KEY", help="the key for --url (default: DEMOFLUX_API_KEY)"
    )

    read = command("read", "print a table file as a labelled array", _READ)
    read.add_argument("file", metavar="FILE", help="CSV, TSV, xls, xlsx, ods or JSON-stat, or -")
    for name, (shown, text) in _READ_OPTIONS.items():
        read.add_argument(f"--{name}", action="append", default=[], metavar=shown, help=text)

    example = command("example", "print an example's request, or list the examples", _EXAMPLE)
    example.add_argument("name", nargs="?", metavar="NAME")

    for writer in (run, read, example, command("openapi", "print the OpenAPI document", None)):
        writer.add_argument("-o", "--output", metavar="OUT", help="write to this file instead")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    parser = build_parser()
    parsed, left = parser.parse_known_args(arguments)
    if parsed.command == "run" and parsed.file is None:
        # Before Python 3.12, an optional FILE is not found after a flag.
        if left and (left[0] == "-" or not left[0].startswith("-")):
            parsed.file = left.pop(0)
        elif not parsed.fields and not left:
            parser.error("run needs FILE or --field")
    if left:
        parser.error(f"unrecognized arguments: {' '.join(left)}")
    if parsed.command == "run" and parsed.api_key is not None and not parsed.url:
        parser.error("--api-key needs --url")
    if parsed.command == "serve":
        default_to_one_blas_thread()
    options = vars(parsed)
    from demoflux.service import commands

    try:
        getattr(commands, options.pop("command"))(**options)
    except ProblemError as problem:
        for fault in problem.faults:
            print(
                f"{fault.path}: {fault.message}" if fault.path else fault.message, file=sys.stderr
            )
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader left, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        print(f"{error.filename or 'demoflux'}: {error.strerror or error}", file=sys.stderr)
        return 1
    return 0
