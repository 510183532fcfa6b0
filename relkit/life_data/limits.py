"""The largest input that the reader takes."""

FILE_BYTES = 100_000_000
UNPACKED_BYTES = 400_000_000  # of a workbook, which is a zip archive
ROWS = 2_000_000
COLUMNS = 1_000
CELLS = 20_000_000
LINE_LENGTH = 100_000
UNITS = 10_000_000


def require(amount: float, limit: int, what: str, advice: str = "keep only the life data") -> None:
    if amount > limit:
        raise ValueError(f"there are more than {limit:,} {what}, which is the limit; {advice}")
