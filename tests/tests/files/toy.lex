cats	N 1
dogs	N 2	V 1
see	V 3
