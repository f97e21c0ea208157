"""Small datasets that are written and replaced whole: a method's tables, and the study."""

import zlib
from pathlib import Path

import xarray as xr

from campaign.store.files import DamageError, replacing_folder
from campaign.store.nodes import (
    Group,
    read_group,
    read_whole,
    write_array_documents,
    write_group,
    write_whole,
)

_CHECKSUM = "values_checksum"


def write_table(folder: Path, table: xr.Dataset) -> None:
    with replacing_folder(folder) as draft:
        group = Group({**table.attrs, _CHECKSUM: _checksum(table)}, {})
        if labels := [str(name) for name in table.coords if name not in table.dims]:
            group.attributes["coordinates"] = " ".join(labels)
        for name, variable in table.variables.items():
            dims = tuple(map(str, variable.dims))
            group.arrays[str(name)] = write_whole(draft / str(name), variable.values, dims, variable.attrs)
        write_array_documents(draft, group)
        write_group(draft, group)


def read_table(folder: Path) -> xr.Dataset:
    group = read_group(folder)
    labels = group.attributes.pop("coordinates", "").split()
    variables = {
        name: (document["dimension_names"], read_whole(folder / name, document), document["attributes"])
        for name, document in group.arrays.items()
    }
    table = xr.Dataset(variables, attrs=group.attributes).set_coords(labels)
    # Each column may be intact, and yet some belong to the version that has just replaced this one.
    if table.attrs.pop(_CHECKSUM) != _checksum(table):
        raise DamageError(f"the columns of {folder.name} do not belong together")
    return table


def _checksum(table: xr.Dataset) -> str:
    total = 0
    for name in sorted(table.variables, key=str):
        values = table.variables[name].values
        content = (
            "\n".join(map(str, values.flat)).encode() if values.dtype.kind in "OTU" else values.tobytes()
        )
        total = zlib.crc32(content, total)
    return f"{total:08x}"
