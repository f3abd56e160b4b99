"""Runs in the guest: an M210 on the kernel's dummy USB bus, plugged in for as long as this process lives.

Usage: receiver.py hid|plain MEMORY. It sends each line of its input as a report, and prints each command.
Both are in hex. It shares no code with inkd.
"""

import os
import queue
import struct
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

GADGET = Path("/sys/kernel/config/usb_gadget/m210")
FILES = Path("/run/m210")
SETUP_EVENT, GET_DESCRIPTOR, SET_REPORT = 4, 6, 9
FULL_AND_HIGH_SPEED, ALL_RECIPIENTS = 1 | 2, 64
PAYLOAD = 62
# At the bus's full speed, an emulated processor lets the kernel's short queues overflow.
SAMPLE_SECONDS = 0.02
# A vendor's page, with 64 bytes in and 8 out.
REPORT_DESCRIPTOR = bytes.fromhex("06a0ff 0901 a101 1500 26ff00 7508 0902 9540 8102 0903 9508 9102 c0")
VERSION = bytes.fromhex("80a9 28 0151 0109 7d1c 0e 01")

reports = queue.Queue()


def make_gadget():
    for folder in (GADGET / "configs/c.1", GADGET / "functions/ffs.m210", FILES):
        folder.mkdir(parents=True)
    (GADGET / "idVendor").write_text("0x0e20")
    (GADGET / "idProduct").write_text("0x0101")
    (GADGET / "configs/c.1/ffs.m210").symlink_to(GADGET / "functions/ffs.m210")
    assert os.system(f"mount -t functionfs m210 {FILES}") == 0


def describe(control, hid):
    """Without the HID descriptor usbhid refuses the interface, which leaves it to pegasus_notetaker."""
    parts = [
        struct.pack("9B", 9, 4, 0, 0, 1, 3, 0, 0, 0),
        *[struct.pack("<BBHBBBH", 9, 0x21, 0x111, 0, 1, 0x22, len(REPORT_DESCRIPTOR))] * hid,
        struct.pack("<4BHB", 7, 5, 0x81, 3, 64, 4),
    ]
    body = struct.pack("<2I", len(parts), len(parts)) + b"".join(parts) * 2
    os.write(control, struct.pack("<3I", 3, 12 + len(body), FULL_AND_HIGH_SPEED | ALL_RECIPIENTS) + body)
    os.write(control, struct.pack("<4I", 2, 16, 0, 0))


def serve_commands(control, memory):
    packets = [
        struct.pack(">H", number) + memory[start : start + PAYLOAD]
        for number, start in enumerate(range(0, len(memory), PAYLOAD), 1)
    ]
    offered = False
    while True:
        match next_command(control):
            case [0x95, *_]:
                replies = [VERSION]
            case [0xB5] if packets:
                replies, offered = [b"\xaa" * 5 + struct.pack(">H", len(packets)) + b"\x55\x55"], True
            case [0xB6] if offered:
                replies, offered = [packets[0], *packets[2:]], False  # The second is lost on the way.
            case [0xB7, high, low]:
                replies = [packets[high * 256 + low - 1]]
            case [0xB7]:
                replies, offered = [], False
            case _:
                replies = []
        for reply in replies:
            reports.put(reply)


def next_command(control):
    while True:
        kind, request, _, _, length, event = struct.unpack("<BBHHHB3x", os.read(control, 12))
        if event != SETUP_EVENT:
            continue
        with suppress(OSError):  # The host may give up on a request.
            if kind & 0x80:
                os.write(control, (REPORT_DESCRIPTOR if request == GET_DESCRIPTOR else bytes(64))[:length])
            elif (frame := os.read(control, length))[:1] == b"\x02" and request == SET_REPORT:
                command = frame[2 : 2 + frame[1]]
                print(command.hex(), flush=True)
                return list(command)


def send_reports(endpoint):
    while True:
        with suppress(OSError):  # A change of driver resets the endpoint.
            os.write(endpoint, reports.get().ljust(64, b"\0"))


def main(style, memory=""):
    if not GADGET.exists():
        make_gadget()
    control = os.open(FILES / "ep0", os.O_RDWR)
    describe(control, style == "hid")
    endpoint = os.open(FILES / "ep1", os.O_RDWR)
    threading.Thread(target=serve_commands, args=(control, bytes.fromhex(memory)), daemon=True).start()
    threading.Thread(target=send_reports, args=(endpoint,), daemon=True).start()
    (GADGET / "UDC").write_text("dummy_udc.0")
    for line in sys.stdin:
        reports.put(bytes.fromhex(line))
        time.sleep(SAMPLE_SECONDS)


main(*sys.argv[1:])
