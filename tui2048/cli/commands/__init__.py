"""A module or package for each command. Each imports its work only when it runs."""
