"""The low-point system of the Racing Rules of Sailing, Appendix A. docs/race-committees.md gives our reading."""
