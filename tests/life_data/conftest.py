import pytest

from relkit.life_data import read_life_data


@pytest.fixture
def read(tmp_path):
    """Save text or bytes, read the file, and give (failures, suspensions) as sorted lists, or the whole."""

    def read(content, whole=False, **arguments):
        path = tmp_path / "units.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        data = read_life_data(path, **arguments)
        return data if whole else (sorted(data.failures.tolist()), sorted(data.suspensions.tolist()))

    return read


@pytest.fixture
def saved(tmp_path):
    """Save text in which `/` between spaces ends a row, and give its path."""

    def saved(text):
        path = tmp_path / "units.csv"
        path.write_text(text.replace(" / ", "\n"), encoding="utf-8")
        return path

    return saved
