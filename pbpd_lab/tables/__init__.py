"""Reads users' tables from CSV files, workbooks and pasted text."""

from pbpd_lab.tables.headings import Column
from pbpd_lab.tables.sources import Source
from pbpd_lab.tables.table import Table, read_table

__all__ = ["Column", "Source", "Table", "read_table"]
