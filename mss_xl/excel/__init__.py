"""Inside Excel: the macro workbook, its buttons and its cell functions."""

from mss_xl.excel import exit_hook

# A button's VBA has imported xlwings already, and a later import of ours may yet fail.
exit_hook.disarm()
