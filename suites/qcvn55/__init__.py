"""QCVN 55:2023/BTTTT, as drafted."""
