"""Workbooks for tests, in the new format and the old."""

import io

import openpyxl
import xlwt


def cells(text):
    """The rows of a few lines of CSV, with numbers as numbers."""
    return [[_cell(cell) for cell in line.split(",")] for line in text.splitlines()]


def _cell(text):
    try:
        return float(text)
    except ValueError:
        return text or None


def xlsx(sheets, merged=()):
    """``merged`` holds, for every sheet, a row and its first and last column, all from 0."""
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in cells(rows) if isinstance(rows, str) else rows:
            sheet.append(row)
        for row, first, last in merged:
            sheet.merge_cells(None, row + 1, first + 1, row + 1, last + 1)
    book.save(buffer)
    return buffer.getvalue()


def xls(sheets, merged=()):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for line, row in enumerate(cells(rows) if isinstance(rows, str) else rows):
            for column, value in enumerate(row):
                if value is not None:
                    sheet.write(line, column, value)
        for row, first, last in merged:
            sheet.merge(row, row, first, last)
    book.save(buffer)
    return buffer.getvalue()
