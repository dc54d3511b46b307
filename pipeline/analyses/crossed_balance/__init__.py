"""`crossed_balance`: crossed helical gears that slide equally at both ends of the path."""
