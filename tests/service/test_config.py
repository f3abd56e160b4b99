import re
import tomllib

import pytest

from inkd import paths
from inkd.devices import CaptureSettings
from inkd.service.config import CAPTURE_KEYS, ConfigError, read_config
from tests.support.needs import ROOT


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_config_is_read_with_paths_beside_it(tmp_path, encoding):
    file = tmp_path / "inkd.toml"
    file.write_text('data = "nötes"\r\ndevices = ["pegasus:pen"]\r\n[capture]\r\nring_size = 9\r\n', encoding)
    config = read_config(file)
    assert (config.data, config.devices[0].path) == (tmp_path / "nötes", tmp_path / "pen")
    assert config.capture.ring_size == 9


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('# dta = 1\n\ndta = "x"', "line 3: unknown key 'dta'"),
        ('data = "x"\ndevices = [\n"wand",\n]', "line 2: devices: unknown device 'wand'"),
        ("[capture]\nring_size = 5\nsilence_ms = true", "line 3: silence_ms must be a number"),
        ("[capture]\nring_size = -1", "line 2: ring_size must be above 0"),
        ("[capture]\npegasus_clip = 1", "line 2: pegasus_clip must be text in quotes"),
        ('[capture]\n\npegasus_clip = "up"', "line 3: pegasus_clip must be top, left or right"),
        ('[capture]\ncalibrations = "x"', "line 2: unknown key.*calibrations"),
        ('[capture]\ndevices = ["auto"]', "line 2: devices belongs above"),
        ("\nsocket = /tmp/x\n", "line 2.*socket"),
    ],
)
def test_an_error_names_key_and_line(tmp_path, text, message):
    (tmp_path / "inkd.toml").write_text(text)
    with pytest.raises(ConfigError, match=message):
        read_config(tmp_path / "inkd.toml")


def test_the_shipped_config_shows_every_key_with_its_default(tmp_path):
    text = re.sub(r"(?m)^#(?=\w)", "", (ROOT / "packaging/inkd.toml").read_text())
    (tmp_path / "inkd.toml").write_text(text)
    config = read_config(tmp_path / "inkd.toml")
    assert tomllib.loads(text)["capture"].keys() == CAPTURE_KEYS.keys()
    assert (config.capture, str(config.socket)) == (CaptureSettings(), paths.SYSTEM_SOCKET)


def test_a_client_falls_back_to_the_system_socket(tmp_path, monkeypatch):
    for name in ("INKD_SOCKET", "RUNTIME_DIRECTORY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(tmp_path))
    monkeypatch.setattr(paths, "SYSTEM_SOCKET", str(tmp_path / "system.sock"))
    assert paths.default_socket() == paths.SYSTEM_SOCKET
    (tmp_path / "inkd").mkdir()
    (tmp_path / "inkd/inkd.sock").touch()
    assert paths.default_socket() == str(tmp_path / "inkd/inkd.sock")
