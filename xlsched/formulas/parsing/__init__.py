"""What a formula's text says: its terms, the cells that it names, and whether an input can change it."""
