"""Small datasets that are written and replaced whole: a method's tables, and the study."""

from pathlib import Path

import xarray as xr

from campaign.store.files import replacing_folder
from campaign.store.nodes import (
    Group,
    read_group,
    read_whole,
    write_array_documents,
    write_group,
    write_whole,
)


def write_table(folder: Path, table: xr.Dataset) -> None:
    with replacing_folder(folder) as draft:
        group = Group(dict(table.attrs), {})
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
    return xr.Dataset(variables, attrs=group.attributes).set_coords(labels)
