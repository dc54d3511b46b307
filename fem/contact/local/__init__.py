"""What happens inside one band of contact, which no mesh resolves."""
