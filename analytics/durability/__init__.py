"""How teeth fail: fatigue, pitting and wear, of steel and of plastics."""
