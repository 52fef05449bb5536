"""From the lines of an .inp file to the tables. `inp_reader` puts these steps in order."""
