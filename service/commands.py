"""What each command does. Each imports the HTTP libraries only if it needs them."""

import json
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from typing import Any, cast

import orjson
from pydantic import ValidationError

from demoflux.schemas import catalogue
from demoflux.schemas.problems import Fault, ProblemError
from demoflux.schemas.registry import FamilyStudy, find_action
from demoflux.service.command_files import kind_of_file, read_file, read_intake, write_output
from demoflux.service.compute import compute_table, example_workbook, respond
from demoflux.service.formats import Format, Kind, choose_format, render
from demoflux.service.intake import Intake
from demoflux.service.json_codec import decode, encode
from demoflux.service.progress_bar import Show, progress_bar
from demoflux.service.settings import Settings
from demoflux.service.studies.backend import POLL_SECONDS
from demoflux.service.studies.runner import Runner, check_backend
from demoflux.service.tables.options import read_options


def serve(**flags: str | int | None) -> None:
    from demoflux.service.serve import serve

    settings = _settings(**{name: value for name, value in flags.items() if value is not None})
    check_backend(settings)
    serve(settings)


def run(
    action: str,
    file: str | None,
    url: str | None,
    output: str | None,
    fields: Sequence[str] = (),
    format: Kind | None = None,
    table: str | None = None,
    api_key: str | None = None,
) -> None:
    name, settings = action.removeprefix("/v1/"), _settings(workers=1)
    # A service may know actions that this version does not.
    local = None if url else find_action(name)
    options = {"format": format or kind_of_file(output)} | ({"table": table} if table else {})
    wanted = choose_format(options, "")
    intake = read_intake(name, file, fields, settings)
    with progress_bar() as show, intake.explained():
        if local is None:
            from demoflux.service.remote import ask

            response = orjson.loads(ask(f"{url}", name, intake.body, show, api_key))
        elif isinstance(local, FamilyStudy):
            response = _run_study(local, intake.body, settings, show)
        else:
            response = respond(local, intake.body, wanted, settings)
    if wanted.kind == "csv":
        wanted = _prepare_csv(response, wanted, name, intake, settings)
    content = render(response, wanted, name, intake, settings).content
    write_output(content, output, is_text=wanted.kind in ("json", "jsonstat"))


def read(file: str, output: str | None, **flags: list[str]) -> None:
    settings = _settings(workers=1)
    if kind_of_file(output) != "json":
        raise ProblemError.at("--output", "read writes JSON. Name the file .json.")
    options = read_options((name, text) for name, texts in flags.items() for text in texts)
    write_output(compute_table(read_file(file, settings), options, settings), output)


def example(name: str | None, output: str | None) -> None:
    if name is None:
        lines = (
            f"{entry.name}\t{entry.route.removeprefix('/v1/')}\t{entry.title}"
            for entry in catalogue.list_examples()
        )
        write_output("\n".join(lines).encode(), output)
    elif kind_of_file(output) == "xlsx":
        write_output(example_workbook(name), output, is_text=False)
    else:
        write_output(encode(catalogue.example_with_request(name).request, indent=True), output)


def openapi(output: str | None) -> None:
    from demoflux.service.app import create_app

    # A bound in a schema may be past the 64 bits of the fast encoder.
    document = create_app(_settings(dask_scheduler="")).openapi()
    write_output(json.dumps(document, indent=2, ensure_ascii=False).encode(), output)


def _settings(**flags: str | int) -> Settings:
    try:
        return Settings(**flags)  # type: ignore[arg-type]
    except ValidationError as error:
        names = ((str(item["loc"][0]), item["msg"]) for item in error.errors())
        raise ProblemError(
            Fault(f"--{name}" if name in flags else f"DEMOFLUX_{name.upper()}", f"{message}.")
            for name, message in names
        ) from None


def _run_study(
    study: FamilyStudy, body: bytes, settings: Settings, show: Show | None
) -> dict[str, object]:
    with closing(Runner(settings)) as runner, ThreadPoolExecutor(1) as thread:
        run = runner.admit(study, body)
        answer = thread.submit(run.result)
        try:
            while show:
                show(run.progress.done, run.progress.total)
                if wait([answer], POLL_SECONDS).done:
                    break
            return answer.result()
        finally:
            run.cancel()


def _prepare_csv(
    response: dict[str, Any], wanted: Format, action: str, intake: Intake, settings: Settings
) -> Format:
    """A CSV file holds one table and no warnings, so the terminal tells of the rest."""
    from demoflux.service.tables.writing.gather import gather

    for warning in (*intake.warnings, *response["warnings"]):
        print(f"{warning['code']}: {warning['message']}", file=sys.stderr)
    request = cast(dict[str, Any], decode(intake.body, settings))
    names = [table.name for table in gather(response, action, request).tables]
    if wanted.table is not None or len(names) < 2:
        return wanted
    others = ", ".join(names[1:])
    print(f"The CSV holds {names[0]}. --table chooses another: {others}.", file=sys.stderr)
    return Format("csv", names[0])
