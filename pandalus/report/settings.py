"""The ``[report]`` section."""

from typing import Any

from pydantic import Field, field_validator

from schemas.settings import Settings, suggestion

# Each section is a module of ``sections``, and shows one step's results.
STEP_OF = {
    "survey": "survey",
    "sizes": "survey",
    "spatial": "spatial",
    "cpue": "cpue",
    "assess": "assess",
    "tac": "tac",
    "economics": "economics",
}
IN_SIZES = ("lengths", "ages", "age2")  # they have settings of their own, but no section


class ReportSettings(Settings):
    """What the report holds, and how its Word file looks. No estimate depends on these."""

    sections: tuple[str, ...] | None = Field(
        None, description=f"Any of {', '.join(STEP_OF)}. Without it, all that have results."
    )
    template: str = Field(
        "", description="A .docx or .dotx file whose styles, header, footer and page are used."
    )

    @field_validator("sections", mode="before")
    @classmethod
    def _known(cls, given: Any) -> Any:
        names = [given] if isinstance(given, str) else given
        if not isinstance(names, list | tuple):
            return names
        if not names:
            raise ValueError("The list is empty. Name a section, or remove the setting to get all")
        for name in map(str, names):
            if name in IN_SIZES:
                raise ValueError(f"The report has no section {name!r}. It is a part of 'sizes'")
            if name not in STEP_OF:
                raise ValueError(f"The report has no section {name!r}. {suggestion(name, STEP_OF)}")
        return names
