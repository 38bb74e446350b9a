"""How this installation is set up, from PLANNER_* environment variables."""

import os
from datetime import date, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import platformdirs
from pydantic import Field, SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from planner.calendars.timezones import local_zone
from planner.errors import Refusal

YES = ("1", "on", "t", "true", "y", "yes")  # as pydantic reads a flag


def _local_timezone() -> ZoneInfo:
    try:
        return local_zone()
    except ValueError as error:
        raise Refusal(
            f'TZ cannot be "{os.environ["TZ"]}": {error}.\n'
            "Correct it, or set PLANNER_TIMEZONE to a name such as Europe/Paris."
        ) from None


class Config(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="PLANNER_", env_ignore_empty=True, frozen=True)

    home: Path = Field(default_factory=lambda: platformdirs.user_data_path("planner"))
    database_url: SecretStr | None = None
    demo: bool = False
    cluster: str | None = None
    schedule: str = "0 2 * * *"
    timezone: ZoneInfo = Field(default_factory=_local_timezone)
    keep_plan_days: int = Field(default=365, ge=1, le=36_500)
    keep_undo_days: int = Field(default=30, ge=1, le=36_500)
    keep_message_days: int = Field(default=30, ge=1, le=36_500)
    delivery_timeout_seconds: float = Field(default=15, gt=0, le=300)
    source_timeout_seconds: float = Field(default=300, gt=0, le=86_400)
    source_retry_seconds: float = Field(default=2, ge=0, le=3600)
    inbox: Path | None = None
    inbox_quiet_seconds: float = Field(default=10, ge=0, le=3600)

    @field_validator("home", "inbox")
    @classmethod
    def _absolute(cls, folder: Path | None) -> Path | None:
        return folder and folder.expanduser().resolve()

    def today(self) -> date:
        return datetime.now(self.timezone).date()


def load_config() -> Config:
    try:
        return Config()
    except ValidationError as error:
        fault = error.errors()[0]
        name = f"PLANNER_{fault['loc'][0]}".upper()
        example = ", such as Europe/Paris" if name == "PLANNER_TIMEZONE" else ""
        raise Refusal(
            f'{name} cannot be "{fault["input"]}": {fault["msg"]}.\n'
            f"Unset it, or give it a valid value{example}."
        ) from None


def program() -> str:
    """How a suggested command begins, so that it runs as pasted, and on the same data."""
    typed = os.environ.get("PLANNER_INVOKED_AS", "planner")
    return f"{typed} --demo" if os.environ.get("PLANNER_DEMO", "").lower() in YES else typed
