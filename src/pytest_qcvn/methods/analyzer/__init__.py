"""Reading the spectrum analyser through a signal path: corrections, overload and the path check."""
