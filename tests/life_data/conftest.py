import pytest

from relkit.life_data import read_life_data


@pytest.fixture
def read(tmp_path):
    """Save text or bytes, read the file, and give (failures, suspensions) as sorted lists."""

    def read(content, **arguments):
        path = tmp_path / "units.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        data = read_life_data(path, **arguments)
        return sorted(data.failures.tolist()), sorted(data.suspensions.tolist())

    return read
