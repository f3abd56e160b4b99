"""The daemon's TOML file."""

import codecs
import re
import tomllib
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from inkd.devices import CaptureSettings, DeviceError, DeviceSpec, parse_spec
from inkd.service.errors import quoted, unknown
from inkd.web import Address, WebError, parse_address

_MAX_BYTES = 1 << 20
_KINDS: dict[object, str] = {int: "a whole number", float: "a number", str: "text in quotes"}
# A setting of any other type is the daemon's to set.
CAPTURE_KEYS = {each.name: each.type for each in fields(CaptureSettings) if each.type in _KINDS}


class ConfigError(Exception):
    """The message names the file, the line and the key."""


@dataclass(frozen=True)
class Config:
    data: Path | None = None
    socket: Path | None = None
    devices: list[DeviceSpec] | None = None
    web: Address | None = None
    capture: CaptureSettings = field(default_factory=CaptureSettings)


def read_config(path: Path) -> Config:
    text = _read_text(path)
    try:
        document = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"at line (\d+)", str(error))
        culprit = text.split("\n")[int(line[1]) - 1] if line else text.rstrip().rpartition("\n")[2]
        raise ConfigError(f"{path}: {error}: {quoted(culprit.strip())}") from None
    except ValueError:
        raise ConfigError(f"{path}: it holds a number that is too long") from None
    except RecursionError:
        raise ConfigError(f"{path}: it is nested too deeply") from None

    config = Config()
    for key, value in document.items():
        entries = value.items() if key == "capture" and isinstance(value, dict) else [(None, value)]
        for inner, setting in entries:
            try:
                if inner is None:
                    config = replace(config, **{key: _top_level(key, setting, path.parent)})
                else:
                    config = replace(config, capture=_with_setting(config.capture, inner, setting))
            except (ValueError, OverflowError, DeviceError, WebError) as error:
                raise ConfigError(f"{path}, line {_line_of(text, key, inner)}: {error}") from None
    return config


def _read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise ConfigError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > _MAX_BYTES:
        raise ConfigError(f"{path} is larger than {_MAX_BYTES >> 20} MiB")
    try:
        wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return re.sub(r"\r\n?", "\n", data.decode("utf-16" if wide else "utf-8-sig"))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ConfigError(f"{path}, line {line}: this is not UTF-8; save the file as UTF-8") from None


def _top_level(key: str, value: Any, folder: Path) -> Any:
    match key, value:
        case "data" | "socket", str() if value and "\0" not in value:
            try:
                return folder / Path(value).expanduser()
            except RuntimeError:
                raise ValueError(f"{key} names an unknown home directory") from None
        case "data" | "socket", _:
            raise ValueError(f"{key} must be a path in quotes, not {quoted(value)}")
        case "devices", list() if all(isinstance(item, str) for item in value):
            try:
                specs = [parse_spec(item) for item in value]
            except DeviceError as error:
                raise ValueError(f"devices: {error}") from None
            return [DeviceSpec(spec.kind, spec.path and folder / spec.path) for spec in specs]
        case "devices", _:
            raise ValueError('devices must be a list such as ["auto"]')
        case "web", str() | int() if not isinstance(value, bool):
            return parse_address(str(value))
        case "web", _:
            raise ValueError(f'web must be a port, or "HOST:PORT" in quotes, not {quoted(value)}')
        case "capture", _:
            raise ValueError("capture must be a table: write [capture]")
    if key in CAPTURE_KEYS:
        raise ValueError(f"{key} belongs under [capture]")
    raise ValueError(unknown("key", key, [each.name for each in fields(Config)]))


def _with_setting(settings: CaptureSettings, key: str, value: Any) -> CaptureSettings:
    if key in {each.name for each in fields(Config)}:
        raise ValueError(f"{key} belongs above [capture]")
    if key not in CAPTURE_KEYS:
        raise ValueError(unknown("key in [capture]", key, CAPTURE_KEYS))
    wanted = CAPTURE_KEYS[key]
    if type(value) is not wanted and (type(value), wanted) != (int, float):
        raise ValueError(f"{key} must be {_KINDS[wanted]}, not {quoted(value)}")
    return replace(settings, **{key: value})


def _line_of(text: str, key: str, inner: str | None) -> int:
    """tomllib keeps no positions, so find the first line after which the document has the key."""
    lines, start = text.split("\n"), 1
    for end, line in enumerate(lines, 1):
        if line.lstrip()[:1] in ("", "#"):  # Parsing again for each of these would take hours in a long file.
            start += start == end
            continue
        try:
            document = tomllib.loads("\n".join(lines[:end]))
        except tomllib.TOMLDecodeError:
            continue  # In the middle of a value of several lines.
        if key in document and (inner is None or inner in document[key]):
            break
        start = end + 1
    return start
