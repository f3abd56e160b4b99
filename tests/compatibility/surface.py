"""The public surface, a fact a line. To add new facts to surface.txt: python -m tests.compatibility.surface

What a caller must give is part of its method's line, so newly requiring a parameter counts as a removal.
`web.link` and `web.renew` are in no table; tests/web calls them.
"""

import inspect
from pathlib import Path
from typing import get_type_hints, is_typeddict
from unittest.mock import Mock

import click

from inkd import client
from inkd.cli.app import app
from inkd.service.errors import Code
from inkd.service.feed import Feed
from inkd.service.journal import TOPICS
from inkd.service.main import main as daemon
from inkd.service.methods import METHODS
from inkd.web.app import make_app

PINNED = Path(__file__).with_name("surface.txt")
_STARRED = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)


def pinned():
    return set(PINNED.read_text().splitlines())


def present():
    return {*_socket(), *_command("inkd", daemon), *_command("inkd-cli", app), *_client(), *_http()}


def _socket():
    yield from (f"socket topic {topic}" for topic in TOPICS)
    yield from (f"socket error {code.value}" for code in Code)
    for name, method in (METHODS | {"subscribe": Feed}).items():
        named = [p for p in inspect.signature(method).parameters.values() if p.kind is p.KEYWORD_ONLY]
        yield from _call(f"socket {name}", named)


def _call(name, parameters):
    required = [p.name for p in parameters if p.default is p.empty and p.kind not in _STARRED]
    yield f"{name}({', '.join(required)})"
    for place, parameter in enumerate(parameters):
        if parameter.name not in required:
            position = "" if parameter.kind >= parameter.KEYWORD_ONLY else f" at {place}"
            yield f"{name} takes {parameter.name}{position}"


def _command(name, command):
    required = [
        p.opts[-1] if isinstance(p, click.Option) else "ARGUMENT" for p in command.params if p.required
    ]
    yield " ".join(["command", name, *required])
    arguments = [p for p in command.params if isinstance(p, click.Argument)]
    for parameter in command.params:
        if parameter in arguments:
            spellings = [f"argument {arguments.index(parameter)}" + "..." * (parameter.nargs < 0)]
        else:
            spellings = [
                flag + " VALUE" * (not parameter.is_flag)
                for flag in parameter.opts + parameter.secondary_opts
            ]
        for spelling in spellings:
            yield f"command {name} takes {spelling}"
            for choice in getattr(parameter.type, "choices", ()):
                yield f"command {name} takes {spelling} = {choice}"
    if isinstance(command, click.Group):
        context = click.Context(command)
        for child in command.list_commands(context):
            yield from _command(f"{name} {child}", command.get_command(context, child))


def _client():
    for name in client.__all__:
        exported = getattr(client, name)
        yield f"python {name}"
        if is_typeddict(exported):
            yield from (f"python {name} has {key}" for key in get_type_hints(exported))
            continue
        for attribute, method in inspect.getmembers(exported, inspect.isfunction):
            if not attribute.startswith("_") or attribute == "__init__":
                _, *parameters = inspect.signature(method).parameters.values()
                yield from _call(f"python {name}.{attribute}", parameters)


def _http():
    for route in make_app(Mock(), Mock()).router.routes():
        if route.method in ("GET", "POST"):
            yield f"http {route.method} {route.resource.canonical}"


if __name__ == "__main__":
    PINNED.write_text("".join(f"{fact}\n" for fact in sorted(pinned() | present())))
