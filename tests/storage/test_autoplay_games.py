from tui2048.storage.autoplay_games import RECENT_GAMES, AutoplayGames
from tui2048.storage.game_file import GameFile


def test_autoplay_keeps_its_latest_games_and_its_best(tmp_path):
    games, scores = AutoplayGames(), [5, 900, 7, 3] + [10] * RECENT_GAMES
    for number, score in enumerate(scores):
        (tmp_path / f"game{number}").touch()
        games.add(score, tmp_path / f"game{number}")
    kept = {int(path.name[4:]) for path in tmp_path.glob("game*")}
    assert kept == {1, *range(4, len(scores))}


def test_a_game_that_someone_has_taken_up_is_not_deleted(tmp_path):
    games, paths = AutoplayGames(), [tmp_path / f"game{n}" for n in range(RECENT_GAMES + 4)]
    being_played = GameFile(paths[1])
    for score, path in enumerate(paths):
        path.touch()
        games.add(score, path)
        if score == 1:
            paths[0].write_text("resume\n")
            assert being_played.claim()
    assert [path.exists() for path in paths[:3]] == [True, True, False]
