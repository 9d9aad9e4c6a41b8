"""Study files: the parts, shafts and readings of one machine, and the jobs done on them."""
