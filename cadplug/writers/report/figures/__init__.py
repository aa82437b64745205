"""The vector plans and graphs of the PDF."""
