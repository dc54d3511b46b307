"""What holds a REXS gear: its body, its shaft and the bearings."""
