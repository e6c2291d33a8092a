"""Signed PDFs: keys, rendering, signing and checking. The heavy libraries load on first use, not with the web
process."""

import warnings

# pyHanko imports a deprecated algorithm that Jauge never uses.
warnings.filterwarnings("ignore", message="DSA is deprecated")
