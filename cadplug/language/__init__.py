"""Words and numbers in the language and units that the user chose."""
