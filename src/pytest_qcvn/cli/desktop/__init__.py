"""Opening the page with a double click: the icon, and the program that it starts."""
