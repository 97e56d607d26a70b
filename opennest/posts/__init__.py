"""From a toolpath to one controller's text, and back again."""
