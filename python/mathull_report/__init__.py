"""Communication costs as pictures: reads reports, compares them, and draws one page."""
