"""The calculation report. `chapters` says what is in it; `pdf` and `xlsx` set that in their formats."""
