"""`dynamic`: tooth loads and stresses against speed."""
