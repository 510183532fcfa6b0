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
