"""How the objects of one topic lie in cells: a module reads, and where need be writes, each."""
