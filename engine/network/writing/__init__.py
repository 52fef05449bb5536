"""From the tables to the text of an .inp file, for export and for EPANET to simulate."""
