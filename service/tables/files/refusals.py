"""The refusals that all formats share."""

from demoflux.schemas.problems import ProblemError


def unreadable(message: str) -> ProblemError:
    return ProblemError.at("", message, 400)


def invalid(message: str) -> ProblemError:
    return ProblemError.at("", message)


def no_table(kind: str) -> ProblemError:
    message = f"This file is {kind}. Send the table as CSV, TSV, xlsx, xls, ods or JSON-stat."
    return ProblemError.at("", message, 415)


def damaged(cause: str) -> ProblemError:
    return unreadable(f"The workbook is damaged or cut short ({cause}). Save or download it again.")


def encrypted() -> ProblemError:
    return unreadable("The file is encrypted. Save a copy without a password.")


def too_large(what: str, limit: int, setting: str, advice: str = "") -> ProblemError:
    message = f"{what}; the limit is {limit:,} (DEMOFLUX_{setting.upper()}). {advice}"
    return ProblemError.at("", message.strip(), 413)
