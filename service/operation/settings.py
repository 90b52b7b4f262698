"""The settings for running the service, as against those for computing."""

import os
import re
from typing import Any, Literal

from pydantic import BaseModel, Field, SecretStr, field_validator, model_validator
from pydantic_core import PydanticCustomError

KEY_PATTERN = re.compile(r"[!-~]+")
KEY_RULE = "A key is made of ASCII letters, digits and punctuation, without spaces"
_ORIGIN = re.compile(r"\*|[a-z][a-z0-9+.-]*://([a-z0-9._-]+|\[[0-9a-f:]+\])(:\d{1,5})?")
_ROOT_PATH = re.compile(r"(/[\w~-][\w.~-]*)*", re.ASCII)


class OperationSettings(BaseModel):
    api_keys: SecretStr | None = Field(default=None, validate_default=True)
    cors_origins: str | None = None
    root_path: str | None = None
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    # Longer than the minute for which load balancers commonly keep an idle connection.
    keep_alive_seconds: int = Field(default=75, ge=1, le=86_400)

    @property
    def accepted_keys(self) -> list[str]:
        return _entries(self.api_keys.get_secret_value()) if self.api_keys else []

    @property
    def allowed_origins(self) -> list[str]:
        return _entries(self.cors_origins or "")

    @model_validator(mode="before")
    @classmethod
    def _hide_keys(cls, given: Any) -> Any:
        """An error quotes its field's input, so the keys are secret before they are checked."""
        if isinstance(given, dict) and isinstance(keys := given.get("api_keys"), str):
            return given | {"api_keys": SecretStr(keys)}
        return given

    @field_validator("api_keys")
    @classmethod
    def _holds_keys(cls, keys: SecretStr | None) -> SecretStr | None:
        # Any other empty variable counts as unset. Here it is most likely a secret gone missing.
        if keys is None and "DEMOFLUX_API_KEYS" not in map(str.upper, os.environ):
            return None
        entries = _entries(keys.get_secret_value()) if keys else []
        if not entries:
            message = "It is set but holds no key. Give one, or unset it to ask for no key"
            raise PydanticCustomError("keys", message)
        if not all(map(KEY_PATTERN.fullmatch, entries)):
            raise PydanticCustomError("keys", f"{KEY_RULE}. Commas separate the keys")
        return keys

    @field_validator("cors_origins")
    @classmethod
    def _are_origins(cls, text: str | None) -> str | None:
        origins = [origin.lower().removesuffix("/") for origin in _entries(text or "")]
        if not all(map(_ORIGIN.fullmatch, origins)):
            message = "Expected *, or origins such as https://example.org with commas between them"
            raise PydanticCustomError("origins", message)
        return ",".join(origins) or None

    @field_validator("root_path")
    @classmethod
    def _is_a_prefix(cls, path: str | None) -> str | None:
        path = (path or "").rstrip("/")
        if not _ROOT_PATH.fullmatch(path):
            raise PydanticCustomError("path", "Expected a path such as /demoflux")
        return path or None

    @field_validator("log_level", mode="before")
    @classmethod
    def _in_any_case(cls, level: object) -> object:
        return level.lower() if isinstance(level, str) else level


def _entries(text: str) -> list[str]:
    return [entry for part in text.split(",") if (entry := part.strip())]
