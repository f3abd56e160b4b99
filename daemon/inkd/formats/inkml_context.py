"""What an InkML trace's numbers mean: its channels, their units, its clock and its brush."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from xml.etree.ElementTree import Element

from inkd.formats.source import FormatError

MAX_CHANNELS = 64
_MILLIMETRES = {
    "m": 1e3,
    "cm": 10.0,
    "mm": 1.0,
    "in": 25.4,
    "pt": 25.4 / 72,
    "pc": 25.4 / 6,
    "himetric": 0.01,
}
_XML_ID = "{http://www.w3.org/XML/1998/namespace}id"
_WIDEST_SCREEN = 8192
_FINEST_PIXEL_MM = 0.05
_MILLISECONDS = {"s": 1e3, "ms": 1.0}


@dataclass(frozen=True)
class Channel:
    name: str
    scale: float | None = None
    """Millimetres or milliseconds for each unit, where the file says."""
    sign: int = 1
    low: float = 0.0
    high: float | None = None
    epoch: float | None = None


@dataclass(frozen=True)
class Context:
    channels: tuple[Channel, ...] = (Channel("X"), Channel("Y"))
    epoch: float = 0.0
    highlighter: bool = False


class Definitions:
    """Follows references such as `contextRef="#ctx0"` within one document."""

    def __init__(self, root: Element) -> None:
        self._named = {
            name: element for element in root.iter() if (name := element.get(_XML_ID) or element.get("id"))
        }
        self._sources = {
            trace_format: source
            for source in root.iterfind(".//{*}inkSource")
            for trace_format in source.iterfind("{*}traceFormat")
        }
        self._contexts: dict[Element, Context] = {}
        self._unshown = set(root.iterfind("{*}definitions//*"))

    def first_shown_by(self, view: Element) -> list[Element]:
        """Ink among the definitions is on the page once a view refers to it. Other ink already is."""
        target = self._named.get(view.get("traceDataRef", "").removeprefix("#"))
        if target is None or target not in self._unshown:
            return []
        self._unshown -= set(target.iter())
        return [target]

    def of_ink(self, element: Element, context: Context) -> Context:
        """The context of a trace or a group: the one around it, unless it refers to its own."""
        if "contextRef" in element.attrib:
            context = self._referred_context(element)
        return self._with_brush(element, context)

    def changed_by(self, element: Element, context: Context) -> Context:
        """The context that a `<context>` element makes of the one before it."""
        context = self.of_ink(element, context)
        trace_format = self._part(element, "traceFormat")
        source = self._part(element, "inkSource")
        if trace_format is None and source is not None:
            trace_format = source.find("{*}traceFormat")
        if trace_format is not None:
            context = self.with_format(trace_format, context, source)
        timestamp = self._part(element, "timestamp")
        return context if timestamp is None else replace(context, epoch=self._time(timestamp))

    def with_format(self, trace_format: Element, context: Context, source: Element | None = None) -> Context:
        source = self._sources.get(trace_format, source)
        resolutions = {
            entry.get("channel", "").upper(): entry
            for entry in ([] if source is None else source.iterfind(".//{*}channelProperty"))
            if entry.get("name") == "resolution"
        }
        channels = tuple(self._channels(trace_format, resolutions))
        if source is not None and _is_office_screen(source, channels):
            himetric = _MILLIMETRES["himetric"]
            channels = tuple(replace(c, scale=himetric) if c.name in ("X", "Y") else c for c in channels)
        if not {"X", "Y"} <= {channel.name for channel in channels}:
            raise FormatError("a traceFormat has no X and Y channels")
        if len(channels) > MAX_CHANNELS:
            raise FormatError(f"a traceFormat has more than the limit of {MAX_CHANNELS} channels")
        return replace(context, channels=channels)

    def _channels(self, trace_format: Element, resolutions: dict[str, Element]) -> Iterator[Channel]:
        for element in trace_format.iterfind(".//{*}channel"):
            name = element.get("name", "").upper()
            timestamp = self._referred(element, "respectTo") if name == "T" else None
            yield Channel(
                name,
                _scale(element, resolutions.get(name), _MILLISECONDS if name == "T" else _MILLIMETRES),
                -1 if element.get("orientation") == "-ve" else 1,
                number(element, "min") or 0.0,
                number(element, "max"),
                None if timestamp is None else self._time(timestamp),
            )

    def _referred_context(self, element: Element) -> Context:
        target = self._referred(element, "contextRef")
        if target is None:
            return Context()
        if target not in self._contexts:
            self._contexts[target] = self.changed_by(target, Context())
        return self._contexts[target]

    def _with_brush(self, element: Element, context: Context) -> Context:
        brush = self._part(element, "brush")
        if brush is None:
            return context
        traits = self._traits(brush)
        see_through_chisel = traits.get("tip") == "rectangle" and traits.get("transparency", "0") != "0"
        return replace(context, highlighter=see_through_chisel or traits.get("rasterOp") == "maskPen")

    def _traits(self, brush: Element) -> dict[str | None, str | None]:
        base = self._referred(brush, "brushRef")
        inherited = {} if base is None else self._traits(base)
        return inherited | {entry.get("name"): entry.get("value") for entry in brush}

    def _time(self, timestamp: Element) -> float:
        offset = number(timestamp, "timeOffset") or 0.0
        if (time := number(timestamp, "time")) is not None:
            return time + offset
        if text := timestamp.get("timeString"):
            try:
                moment = datetime.fromisoformat(text.strip())
            except ValueError:
                raise FormatError(f"timeString {text[:40]!r} is not a date and time") from None
            return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() * 1000 + offset
        earlier = self._referred(timestamp, "timestampRef")
        return offset if earlier is None else self._time(earlier) + offset

    def _part(self, element: Element, name: str) -> Element | None:
        child = element.find(f"{{*}}{name}")
        return self._referred(element, f"{name}Ref") if child is None else child

    def _referred(self, element: Element, attribute: str) -> Element | None:
        name = element.get(attribute, "").removeprefix("#")
        # The standard predefines DefaultContext, DefaultBrush and their like.
        if name and name not in self._named and not name.startswith("Default"):
            raise FormatError(f"{attribute} names {name[:40]!r}, which the file does not define")
        return self._named.get(name)


def number(element: Element, attribute: str) -> float | None:
    text = element.get(attribute)
    if text is None:
        return None
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise FormatError(f"{attribute}={text[:40]!r} is not a number")


def _is_office_screen(source: Element, channels: tuple[Channel, ...]) -> bool:
    """For a mouse or a finger, Office describes the screen's pixels but still counts in himetric."""
    return source.get(_XML_ID, "").startswith("inkSrc") and any(
        channel.name == "X"
        and 0 < (channel.high or 0) <= _WIDEST_SCREEN
        and (channel.scale or 0) > _FINEST_PIXEL_MM
        for channel in channels
    )


def _scale(channel: Element, resolution: Element | None, units: dict[str, float]) -> float | None:
    unit = channel.get("units", "").lower()
    # Office counts in steps of the resolution, although it labels the channel itself `cm` or `in`.
    if resolution is not None and (steps := number(resolution, "value")):
        per = resolution.get("units", unit).lower().removeprefix("1/")
        if per in units:
            return units[per] / steps
    return units.get(unit)
