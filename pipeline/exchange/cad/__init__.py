"""The gears as DXF, STEP and STL."""
