"""How a scan is made: prescan, finals, and the search over turntable and mast."""
