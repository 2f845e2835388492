"""Put each value of a table, or of an assignment to several names, beside its own label."""

import re

_RULE = re.compile(r"[\s|:+=-]*+")  # the line under a header
_NUMERIC = re.compile(r"[(\[~≈]?[+-]? ?\.?[0-9]")
_DELIMITERS = ("|", "\t", "&", ";", ",")
_NAMES = r"[a-z]\w*+(?: ?[,/] ?[a-z]\w*+){1,7}+"
_ASSIGNMENT = re.compile(rf"(?<![\w(])\(?({_NAMES})\)? ?[:=] ?[(\[]?([-+0-9.e, /]++)[)\]]?(?=;|#|$)", re.IGNORECASE)


def _cells(line: str, delimiter: str) -> list[str]:
    return [cell.strip() for cell in (line.strip("|") if delimiter == "|" else line).split(delimiter)]


def _is_label(cell: str) -> bool:
    return not _NUMERIC.match(cell) and not re.search("[:=]", cell)


def _could_be_a_label(cell: str) -> bool:
    """Even one that starts with a number, such as 1/c. It is then refused, where its value alone would be read."""
    return _is_label(cell) or re.search(r"^[^:=]*[/^] ?[a-z]++$", cell, re.IGNORECASE) is not None


def _header(line: str) -> tuple[str, list[str]] | None:
    """Its delimiter and its labels, if it could be one."""
    delimiter = next((each for each in _DELIMITERS if each in line), None)
    if delimiter is None:
        return None
    labels = _cells(line, delimiter)
    return (delimiter, labels) if len(labels) > 1 and all(map(_is_label, labels)) else None


def _under(header: tuple[str, list[str]], line: str) -> str | None:
    """A row with its header's labels; None if it is no row of that table."""
    delimiter, labels = header
    cells = _cells(line, delimiter)
    if len(cells) != len(labels):
        return None
    if len(cells) == 2 and _is_label(cells[0]) and labels[1].lower() in ("value", "values", ""):
        return ": ".join(cells)
    return " | ".join(f"{label}: {cell}" for label, cell in zip(labels, cells, strict=True) if cell)


def _alone(line: str) -> str:
    """A row of a label and a value, which needs no header."""
    for delimiter in ("|", "\t"):
        cells = _cells(line, delimiter)
        if len(cells) == 2 and _could_be_a_label(cells[0]) and _NUMERIC.match(cells[1]):
            return ": ".join(cells)
    return _ASSIGNMENT.sub(_one_by_one, line)


def _one_by_one(assignment: re.Match[str]) -> str:
    delimiter = "/" if "/" in assignment[1] else ","
    names, values = (_cells(side, delimiter) for side in assignment.groups())
    if len(names) != len(values) or not all(values):
        return assignment[0]
    return "; " + "; ".join(f"{name} = {value}" for name, value in zip(names, values, strict=True))


def labelled_rows(lines: list[str]) -> list[str]:
    rows: list[str] = []
    header = None
    for line in lines:
        if header and _RULE.fullmatch(line):
            continue
        row = _under(header, line) if header else None
        if row is None:
            header = _header(line)
        rows.append(_alone(line) if row is None else row)
    return rows
