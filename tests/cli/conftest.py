import pytest


@pytest.fixture
def file(tmp_path, monkeypatch):
    """Write a file into an empty working directory, and give its name."""
    monkeypatch.chdir(tmp_path)

    def write(name, content):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    return write
