"""What the routes that take files share."""

from typing import Any, Self

from fastapi import Request, UploadFile
from pydantic import model_validator

from app.errors import invalid
from app.http.address import resembled
from planning.core.check import parse
from planning.core.model import Model
from planning.formats import Upload

FILES = ("file", "bom")
IN_THE_ADDRESS = {
    "parameters": [
        {
            "name": "dry_run",
            "in": "query",
            "description": "As in the form. Each of its fields but the files may stand in the address.",
            "schema": {"type": "boolean"},
        }
    ]
}
"""For a route's `openapi_extra`."""


class UploadForm(Model):
    """A form's flags are its fields that are false by default."""

    dry_run: bool = False
    """Answer, but store nothing."""

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, given: Any) -> Any:
        """Browsers send the fields that were left empty."""
        if not isinstance(given, dict):
            return given
        return {name: value for name, value in given.items() if value != "" and getattr(value, "filename", "-") != ""}

    def with_address(self, request: Request) -> Self:
        """A field in the address counts too, and a flag holds if either sets it."""
        fields = type(self).model_fields
        address: dict[str, str] = {}
        for name, text in request.query_params.multi_items():
            if (meant := resembled(name, fields.keys() - set(FILES))) is None:
                continue
            if name != meant:
                raise invalid(name, f"there is no such field; did you mean `{meant}`?")
            if not text and fields[name].default is False:
                raise invalid(name, f"write `{name}=true` or `{name}=false`")
            if address.setdefault(name, text) != text:
                raise invalid(name, "the address gives two values for it")
        in_form = {name: value for name, value in self if value is not fields[name].default}
        return parse(type(self), address | in_form, "") if address else self

    def settings(self) -> dict[str, Any]:
        """The fields that were given, but for files and flags."""
        fields = type(self).model_fields
        given = ((name, value) for name, value in self if value is not None and name not in FILES)
        return {name: value for name, value in given if fields[name].default is not False}


async def read_upload(file: UploadFile) -> Upload:
    return Upload(file.filename or "", await file.read())
