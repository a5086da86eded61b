"""The files of a table, and of a build in progress."""
