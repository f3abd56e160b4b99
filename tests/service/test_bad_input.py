"""One small case for each kind of fault that fuzzing and the trials of the limits brought out."""

import pytest

from inkd.service.config import ConfigError, read_config


@pytest.mark.parametrize(
    ("text", "cause"),
    [("#\n" * 100_000 + "a = 1\n", "line 100001: unknown key"), (f"web = {'9' * 4400}", "too long")],
    ids=["comments", "digits"],
)
def test_an_outsize_config_is_refused_with_the_cause(tmp_path, text, cause):
    (path := tmp_path / "inkd.toml").write_text(text)
    with pytest.raises(ConfigError, match=cause):
        read_config(path)
