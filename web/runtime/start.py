"""What the page's Python worker runs."""

from opennest.app.bridge import connect
from opennest.app.session import Session

connect(Session())
