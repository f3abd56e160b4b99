"""What can be wrong with a device, its spec or a recording."""


class DeviceError(Exception):
    """The message names the cause, in words meant for the user."""
