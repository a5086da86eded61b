"""Internal. Plain text for people, shared by the reports, the commands and the screens."""
