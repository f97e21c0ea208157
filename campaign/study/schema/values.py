"""The kinds of value that study and system files hold."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, Strict, StringConstraints

Number = Annotated[float, Strict()]
Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Count = Annotated[int, Strict(), Field(ge=1)]
Name = Annotated[str, StringConstraints(min_length=1, max_length=80, pattern=r"^[^\x00-\x1f\x7f]*$")]
FilePath = Annotated[str, StringConstraints(min_length=1, max_length=1000, pattern=r"^[^\x00-\x1f\x7f]*$")]
Xy = tuple[Number, Number]
Xyz = tuple[Number, Number, Number]


def hyphenated(spelling: str) -> str:
    """A name in lower case with hyphens between its words, as materials and methods are named."""
    return "-".join(spelling.lower().replace("_", " ").split())


def twice(value: Any) -> Any:
    """One number stands for a pair of equal ones."""
    return [value, value] if isinstance(value, int | float) else value


def _as_matrix(size: int) -> BeforeValidator:
    def expand(value: Any) -> Any:
        if not isinstance(value, list | tuple) or len(value) != size:
            raise ValueError(f"give {size} numbers (the diagonal) or {size} rows of {size}")
        if all(isinstance(row, list | tuple) and len(row) == size for row in value):
            return value
        if any(isinstance(row, list | tuple) for row in value):
            raise ValueError(f"every row needs {size} numbers")
        return [[value[i] if i == j else 0.0 for j in range(size)] for i in range(size)]

    return BeforeValidator(expand)


Matrix3 = Annotated[tuple[tuple[Number, ...], ...], _as_matrix(3)]
Matrix6 = Annotated[tuple[tuple[Number, ...], ...], _as_matrix(6)]


class SettingsTable(BaseModel):
    """A table of a TOML file. A rule between its keys raises a ValueError that says how to fix them."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)

    def given(self, *keys: str) -> list[str]:
        return [key for key in keys if key in self.model_fields_set]

    def require_one_of(self, *keys: str) -> None:
        if len(given := self.given(*keys)) != 1:
            raise ValueError(
                f"give only one of {' and '.join(given)}" if given else f"give one of {', '.join(keys)}"
            )

    def require_with(self, key: str, *needed: str) -> None:
        missing = [other for other in needed if other not in self.model_fields_set]
        if key in self.model_fields_set and missing:
            raise ValueError(f"{key} needs {' and '.join(missing)} as well")

    def forbid(self, why: str, *keys: str) -> None:
        if given := self.given(*keys):
            raise ValueError(f"remove {' and '.join(given)}, which would have no effect {why}")
