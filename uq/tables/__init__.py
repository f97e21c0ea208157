"""Users' text files, however they were saved: encodings, separators, decimal commas, titles and units."""

from uq.tables.layout import parse_table, read_table
from uq.tables.table import Table
from uq.tables.text import decode_text, parse_toml, read_bytes

__all__ = ["Table", "decode_text", "parse_table", "parse_toml", "read_bytes", "read_table"]
