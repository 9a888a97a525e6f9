"""What plugs in: sign rules and spaces of fields."""
