"""What a job is made of: immutable values in millimetres."""
