"""The table of pen protocols."""

from inkd.devices import adp301, anoto, evdev, livescribe, neo, pcnt, pegasus

DRIVERS = {
    "pegasus": pegasus.DRIVER,
    "pcnt": pcnt.DRIVER,
    "anoto": anoto.DRIVER,
    "adp301": adp301.DRIVER,
    "livescribe": livescribe.DRIVER,
    "neo": neo.DRIVER,
    "evdev": evdev.DRIVER,
}
