import io

import openpyxl
from openpyxl.styles import Font


def workbook(sheets, *, merged=(), hidden_rows=(), hidden_sheets=(), struck=(), formats=None):
    """Save sheets of rows, by name, as .xlsx. A row is a list, or a line of CSV. The styles go on the last sheet."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden_sheets else "visible"
        for row in rows.splitlines() if isinstance(rows, str) else rows:
            sheet.append([cell or None for cell in row.split(",")] if isinstance(row, str) else row)
    for cells in merged:
        sheet.merge_cells(cells)
    for line in hidden_rows:
        sheet.row_dimensions[line].hidden = True
    for cell in struck:
        sheet[cell].font = Font(strike=True)
    for cell, number_format in (formats or {}).items():
        sheet[cell].number_format = number_format
    book.save(saved := io.BytesIO())
    return saved.getvalue()
