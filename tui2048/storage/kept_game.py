# COMPAT: the whole module.
from tui2048.storage.autosave import AutosavedGame
from tui2048.storage.autosave import resume_game as resume_game

KeptGame = AutosavedGame
