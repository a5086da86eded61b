"""Values every position of a board from the last age down, with no table on disk.

docs/sweep.md explains the method and its words. Start reading at `sweep.py`.
"""
