"""What a daemon holds for its owner, apart from what it derives and a later version may read differently."""

import hashlib
import json


def contents(call):
    pages = call("page.list")["pages"]
    annotations = call("annotation.list")["annotations"]
    return {
        "pages": [_page(call, summary) for summary in pages],
        "bin": [_page(call, summary) for summary in call("page.list", bin=True)["pages"]],
        "notebooks": [
            _only(each, "notebook pages marks script") for each in call("notebook.list")["notebooks"]
        ],
        "watches": [
            _only(each, "watch name method threshold grid notebook text") | {"ink": _digest(each["ink"])}
            for each in call("watch.list")["watches"]
        ],
        "annotations": list(map(_annotation, annotations)),
        "deleted annotations": list(map(_annotation, call("annotation.list", bin=True)["annotations"])),
    }


def _page(call, summary):
    number = summary["page"]
    page = call("page.get", page=number)
    words = [word for line in page["lines"] for word in line["words"]]
    return _only(summary, "page notebook title strokes address rotation scan") | {
        "ink": _digest(page["strokes"]),
        "background": _only(summary.get("background", {}), "box pixels millimetres"),
        "corrected words": [_only(word, "text strokes") for word in words if word.get("corrected")],
        "rejected marks": [each["mark"] for each in page["corrections"] if each["rejected"]],
        "transcriptions": {
            author: list(map(_line, call("scan.transcription", page=number, author=author)["lines"]))
            for author in summary.get("authors", [])
        },
    }


def _line(line):
    return " ".join(
        f"{each['text']}@{','.join(map('{:g}'.format, each['box']))}" for each in [line, *line["words"]]
    )


def _annotation(annotation):
    return _only(annotation, "annotation page kind box text hidden created") | {
        "ink": _digest(annotation["strokes"])
    }


def _only(fields, names):
    return {name: fields[name] for name in names.split() if name in fields}


def _digest(strokes):
    """Of every value of every point."""
    channels = [
        list(map(float, s.get(name) or [])) for s in strokes or [] for name in ("x", "y", "t", "pressure")
    ]
    return hashlib.sha256(json.dumps(channels).encode()).hexdigest()[:16]
