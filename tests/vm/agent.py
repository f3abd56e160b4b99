"""Runs in the guest as root, and obeys the tests over the second serial port in lines of JSON."""

import fcntl
import json
import os
import struct
import subprocess
import sys
import threading
import traceback
import tty
from contextlib import suppress
from pathlib import Path

HERE = Path(__file__).parent
INPUT_EVENT = struct.Struct("llHHi")
EV_SYN, EV_KEY, EV_ABS, BTN_TOUCH, EVIOCSABS = 0, 1, 3, 0x14A, 0x401845C0

port = os.open("/dev/ttyS1", os.O_RDWR | os.O_NOCTTY)
sending = threading.Lock()
receivers = []


def send(kind, value):
    with sending, open(port, "w", closefd=False) as file:
        print(json.dumps([kind, value]), file=file)


def relay(kind, values):
    def forward():
        with suppress(Exception):  # The source ends when a test stops the daemon or unplugs the pen.
            for value in values:
                send(kind, value)

    threading.Thread(target=forward, daemon=True).start()


def shell(command):
    done = subprocess.run(command, shell=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    assert done.returncode == 0, f"{command}\n{done.stdout}"
    return done.stdout.strip()


def plug(style, memory=""):
    command = [sys.executable, HERE / "receiver.py", style, memory]
    receivers.append(subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True))
    relay("command", map(str.strip, receivers[-1].stdout))


def unplug():
    while receivers:
        receivers[-1].kill()
        receivers.pop().wait()


def write(reports):
    print(*reports, sep="\n", file=receivers[-1].stdin, flush=True)


def connect():
    """The installed package's own client, on the socket that it finds by itself."""
    sys.path[len(sys.path) :] = map(str, Path("/usr").glob("lib/inkd/lib/*/site-packages"))
    from inkd.client import Client

    return Client()


def call(method, parameters):
    with connect() as client:
        return client.call(method, **parameters)


def subscribe(topic):
    with connect() as client:
        relay(topic, (fields for _, fields in client.subscribe(topic)))


def watch_evdev(path):
    node = os.open(path, os.O_RDONLY)
    for axis in (0, 1):  # The driver asks the input layer to smooth its points; we want them as they are.
        fcntl.ioctl(node, EVIOCSABS + axis, struct.pack("6i", 0, -32768, 32767, 0, 0, 0))
    relay("touch", touches(node))


def touches(node):
    state = {}
    while True:
        *_, kind, code, value = INPUT_EVENT.unpack(os.read(node, INPUT_EVENT.size))
        state[kind, code] = value
        if kind == EV_SYN and state.get((EV_KEY, BTN_TOUCH)):
            yield state[EV_ABS, 0], state[EV_ABS, 1]


tty.setraw(port)
send("result", "booted")
for line in open(port, closefd=False):  # noqa: SIM115
    name, arguments = json.loads(line)
    try:
        send("result", globals()[name](*arguments))
    except Exception:
        send("error", traceback.format_exc())
