"""What holds a gear's teeth: its body, its shaft and the bearings."""
