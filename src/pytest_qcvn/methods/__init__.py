"""How to measure. A method knows the bench and the physics, and no regulation."""
