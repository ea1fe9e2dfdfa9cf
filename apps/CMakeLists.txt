# The actimax program.
