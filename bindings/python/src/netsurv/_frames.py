"""pandas frames to and from the executable's frames, whose numbers cross exactly. See docs/requests.md in NetSurv's manual."""

import base64
import json
from typing import Any

import numpy as np
import pandas as pd

NUMBERS = {"boolean", "decimal", "empty", "floating", "integer", "mixed-integer-float"}
DATES = {"date", "datetime", "datetime64"}
LARGEST_EXACT_INTEGER = 2**53
DAY = pd.Timedelta(days=1)


def encode(frame: pd.DataFrame) -> bytes:
    """A frame's columns, and those levels of its index that have a name of their own."""
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    if named:
        frame = frame.reset_index(named)
    columns = [_encode_column(str(name), values) for name, values in frame.items()]
    return b'{"frameRows":%d,"columns":[%b]}' % (len(frame), b",".join(columns))


def decode(fields: dict[str, Any]) -> Any:
    """A hook for json.loads, which turns each frame into a pandas frame."""
    if next(iter(fields), None) != "frameRows":
        return fields
    return pd.DataFrame({column["name"]: _decode_column(column) for column in fields["columns"]})


def _encode_column(name: str, column: pd.Series) -> bytes:
    kind, levels, values = _as_numbers(column)
    head = json.dumps({"name": name, "type": kind, "levels": levels}).removesuffix("}")
    doubles = values.to_numpy(dtype="<f8", na_value=np.nan)
    return b'%b,"values":"%b"}' % (head.encode(), base64.b64encode(doubles.tobytes()))


def _as_numbers(column: pd.Series) -> tuple[str, list[str], pd.Series]:
    content = pd.api.types.infer_dtype(column, skipna=True)
    if content == "categorical":
        return "factor", *_as_codes(column)
    if content in DATES:
        return "date", [], (pd.to_datetime(column).dt.tz_localize(None) - pd.Timestamp(0)) / DAY
    if content.startswith("timedelta"):
        return "number", [], column / DAY
    if str(column.dtype).lower() == "float32":
        # A single-precision 5.7 means 5.7, so it goes by way of its shortest text.
        return "number", [], pd.Series(column.to_numpy(dtype="f4", na_value=np.nan).astype(str).astype(float))

    # A long identifier would lose its last digits as a double.
    is_too_long = content == "integer" and (column.dropna().abs() > LARGEST_EXACT_INTEGER).any()
    if content in NUMBERS and not is_too_long:
        return "number", [], column
    texts = column if content == "string" else column.astype(str).where(column.notna())
    return "text", *_as_codes(texts.mask(texts == "").astype("category"))


def _as_codes(column: pd.Series) -> tuple[list[str], pd.Series]:
    used = column.cat.remove_unused_categories().cat
    return [str(level) for level in used.categories], used.codes.where(used.codes >= 0)


def _decode_column(column: dict[str, Any]) -> Any:
    values = np.frombuffer(base64.b64decode(column["values"]), dtype="<f8")
    is_complete = not np.isnan(values).any()
    match column["type"]:
        case "text":
            return np.array([*column["levels"], None], dtype=object)[np.nan_to_num(values, nan=-1).astype(int)]
        case "date":
            return pd.to_datetime(values, unit="D")
        case "flag":
            return values.astype(bool) if is_complete else pd.array(values, dtype="boolean")
        case "count" if is_complete:
            return values.astype(np.int64)
        case _:
            return values.copy()
