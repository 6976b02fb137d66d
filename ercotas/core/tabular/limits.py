"""How much one upload may hold. docs/files.md states the same figures."""

MB = 1024 * 1024

FILE_BYTES = 100 * MB
REQUEST_BYTES = 200 * MB
UNPACKED_BYTES = 200 * MB
ZIP_DEPTH = 3
ZIP_MEMBERS = 10_000
WORKBOOKS = 100

SHEET_ROWS = 2_000_000
SHEET_COLUMNS = 16_384
SHEET_CELLS = 6_000_000

# For all the workbooks of an upload together. Empty cells before the last used one count.
WORKBOOK_CELLS = 5_000_000
WORKBOOK_MEMORY_BYTES = 600 * MB
WORKBOOK_SECONDS = 30

# Offers, bids and plans are held row by row, which costs far more than a series does.
TABLE_ROWS = 200_000
TABLE_PROBLEMS = 50_000
HEAD_ROWS = 50
