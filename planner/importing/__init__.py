"""From a file to checked rows to tables.

formats/    any file -> a sheet of text cells
layout/     which row is the header, and which column is which
exports/    a shop's or an ERP's report -> the plain columns
reshaping/  headings, totals, columns across and statuses -> one plain row for each fact
values/     text -> codes, numbers and dates, or the reason why not
ignored/    the other columns -> a caution for each that may change what a row means
reader      all of the above, in that order
stores/     checked rows -> tables
"""
