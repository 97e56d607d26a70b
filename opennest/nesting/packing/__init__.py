"""What the engines `pattern`, `strip`, `sequential` and `guillotine` share: they pack one sheet after another."""
