# COMPAT: the whole module.
from tui2048.formats.saved_game import SavedGame as SavedGame
from tui2048.formats.saved_game import format_saved_game as format_saved_game
from tui2048.formats.saved_game import parse_saved_game as parse_saved_game
from tui2048.game.aid import Aid
from tui2048.storage.saved_games import saved_game_paths as saved_game_paths

Mark = Aid
