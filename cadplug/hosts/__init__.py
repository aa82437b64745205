"""What runs inside or beside a CAD program."""
