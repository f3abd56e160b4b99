import os

from hypothesis import settings

# No daemon under test may reach this machine's own BlueZ or systemd.
os.environ["DBUS_SYSTEM_BUS_ADDRESS"] = "unix:path=/nonexistent/bus"
os.environ.pop("NOTIFY_SOCKET", None)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")
