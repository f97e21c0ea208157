"""The numbers of a summary without its wording, as the fixtures keep them in estimates.json."""


def numbers(summary):
    found = summary.to_json()
    figures = {key: [each["value"], *(each["interval"] or ())] for key, each in found["estimates"].items()}
    return {
        "figures": figures,
        "tables": {key: _columns(each["rows"]) for key, each in found["tables"].items()},
    }


def _columns(rows):
    columns = {key: [row[key] for row in rows] for key in (rows[0] if rows else ())}
    return {key: cells for key, cells in columns.items() if not any(isinstance(cell, str) for cell in cells)}
