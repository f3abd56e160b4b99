"""What the daemon's `status` says is wrong, and what to do about it."""

from collections.abc import Iterator, Mapping
from typing import Any

from inkd.devices.doctor import Problem

_WHEN_SILENT = {
    "pegasus": "Press the receiver's mode button, so that inkd sets the pen mode again.",
    "pcnt": "Press the tip down: this pen sends nothing while it hovers.",
    "anoto": "Take the cap off, and write on patterned paper with the pen in streaming mode.",
    "adp301": "Take the cap off, and write on patterned paper.",
    "neo": "Write on Ncode paper. If the pen is locked, set its password in the config.",
}
_ULTRASOUND = ("pegasus", "pcnt")


def daemon_problems(status: Mapping[str, Any]) -> Iterator[Problem]:
    if error := status.get("storage_error"):
        yield Problem(
            "storage",
            f"Ink is not being saved, and is in memory only: {error}.",
            "Do not switch off. Free some space or make the disk writable, and inkd saves by itself. "
            "If the disk is failing, run `inkd-cli backup` to another one first.",
        )
    if recovery := status.get("recovery"):
        yield Problem(
            "storage", recovery, "Run `inkd-cli check`. If pages are missing, `inkd-cli restore` a backup."
        )
    if calibration := status.get("calibration"):
        if calibration["problem"]:
            yield Problem(
                "storage",
                f"PC Notes Taker: {calibration['problem']}.",
                "Free some space or make the disk writable. If the file is damaged, move it away.",
            )
        if not calibration["calibrated"]:
            yield Problem(
                "calibration",
                "The PC Notes Taker is not calibrated, so its ink is kept but makes no pages.",
                "Run `inkd-cli calibrate --sheet sheet.pdf`, print that, and run `inkd-cli calibrate`.",
            )
    for device in status["devices"]:
        if device.get("battery") == "low":
            yield Problem("battery", f"The pen of {device['id']} has a low battery.", "Replace or charge it.")


def failed(device: Mapping[str, Any]) -> Problem:
    error = str(device["error"])
    if "Permission denied" in error or "Access denied" in error:
        fix = f"Add the daemon's user to the group that `ls -lL {device['path']}` shows, and restart inkd."
        return Problem("permission", f"The daemon may not open {device['id']}.", fix)
    fix = "Check the device's path and that no other program has it open, then plug it in again."
    return Problem("device", f"{device['id']} failed: {error}.", fix)


def silent(device: Mapping[str, Any], seconds: float) -> Problem:
    steps = ["If you were not writing, run this again and write."]
    if device["protocol"] in _ULTRASOUND:
        steps.append("Keep the line from the tip to both sensors clear.")
    if hint := _WHEN_SILENT.get(device["protocol"]):
        steps.append(hint)
    steps.append("Then try a fresh pen battery, and connect the device again.")
    return Problem(
        "silent", f"{device['id']} is connected but sent nothing in {seconds:g} s.", " ".join(steps)
    )
