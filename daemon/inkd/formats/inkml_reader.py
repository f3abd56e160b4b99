"""InkML in: archival and streaming files, as Office, OneNote, research corpora and inkd write them."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

import numpy as np

from inkd.formats import inkml_trace
from inkd.formats.extras import restored_from_inkml
from inkd.formats.fields import LABELS, labelled_page
from inkd.formats.inkml_context import Channel, Context, Definitions, number
from inkd.formats.source import FormatError, Source, at, local_name
from inkd.formats.units import sizer
from inkd.ink import Floats, Page, Stroke


def recognise(source: Source) -> bool:
    return source.has_root("ink")


def read(source: Source) -> Iterator[Page]:
    document = _Document(source.xml)
    if document.highlights:
        source.note(f"highlighter strokes are not handwriting; left out {document.highlights}")
    sized = sizer(document.unitless, source)
    for sheet in document.sheets:
        page = labelled_page(list(map(sized, sheet.strokes)), sheet.labels)
        yield page if sheet.group is None else restored_from_inkml(page, sheet.group)


@dataclass
class _Sheet:
    labels: dict[str, object]
    group: Element | None = None
    strokes: list[Stroke] = field(default_factory=list)


class _Document:
    """Each group annotated `kind: page` is a page; all other traces together make one more."""

    def __init__(self, root: Element) -> None:
        self.sheets: list[_Sheet] = []
        self.unitless: set[Stroke] = set()
        self.highlights = 0
        self._traces = 0
        self._definitions = Definitions(root)
        loose = _Sheet(_annotations(root))
        context = Context()
        formats = root.findall(".//{*}traceFormat")
        # Many writers define one format and never refer to it.
        if len(formats) == 1:
            context = self._definitions.with_format(formats[0], context)
        self._walk(root, context, loose)
        if loose.strokes:
            self.sheets.insert(0, loose)

    def _walk(self, parent: Iterable[Element], context: Context, sheet: _Sheet) -> None:
        for element in parent:
            match local_name(element):
                case "context":
                    context = self._definitions.changed_by(element, context)
                case "traceFormat":
                    context = self._definitions.with_format(element, context)
                case "traceGroup":
                    labels = _annotations(element)
                    if is_page := labels.get("kind") == "page":
                        self.sheets.append(_Sheet(labels, element))
                    inner = self._definitions.of_ink(element, context)
                    self._walk(element, inner, self.sheets[-1] if is_page else sheet)
                case "trace":
                    with at(f"trace {self._traces}"):
                        self._add(element, self._definitions.of_ink(element, context), sheet)
                    self._traces += 1
                case "traceView":
                    self._walk([*self._definitions.first_shown_by(element), *element], context, sheet)

    def _add(self, trace: Element, context: Context, sheet: _Sheet) -> None:
        text = "".join(trace.itertext())
        if trace.get("type") == "penUp" or not text.strip():
            return
        if context.highlighter:
            self.highlights += 1
            return
        channels = {channel.name: channel for channel in context.channels}
        rows = inkml_trace.decode(text, len(context.channels))
        values = {channel.name: row for channel, row in zip(context.channels, rows, strict=True)}
        known = {name for name, row in values.items() if not np.isnan(row).any()}
        x, y = (values[name] * channels[name].sign * (channels[name].scale or 1) for name in "XY")
        t = _times(values["T"], channels["T"], trace, context) if "T" in known else None
        pressure = _pressures(values["F"], channels["F"]) if "F" in known else None
        sheet.strokes.append(Stroke.of(x, y, t, pressure))
        if channels["X"].scale is None and channels["Y"].scale is None:
            self.unitless.add(sheet.strokes[-1])


def _times(values: Floats, channel: Channel, trace: Element, context: Context) -> Floats:
    start = context.epoch + (number(trace, "timeOffset") or 0) if channel.epoch is None else channel.epoch
    return start + values * (channel.scale or 1)


def _pressures(values: Floats, channel: Channel) -> Floats | None:
    """From 0 to 1; None where the file uses a device's own range and does not say what that is."""
    if channel.high is not None and channel.high > channel.low:
        return (values - channel.low) / (channel.high - channel.low)
    return values if values.max(initial=0) <= 1 else None


def _annotations(element: Element) -> dict[str, object]:
    labels: dict[str, object] = {}
    for annotation in element.iterfind("{*}annotation"):
        name, text = annotation.get("type", ""), annotation.text or ""
        if name in (*LABELS, "kind"):
            try:
                labels[name] = json.loads(text) if annotation.get("encoding") == "application/json" else text
            except ValueError:
                raise FormatError(f"the {name} annotation is damaged JSON") from None
    return labels
