from tui2048.storage.autoplay_games import RECENT_GAMES, AutoplayGames


def test_autoplay_keeps_its_latest_games_and_its_best(tmp_path):
    games, scores = AutoplayGames(), [5, 900, 7, 3] + [10] * RECENT_GAMES
    for number, score in enumerate(scores):
        (tmp_path / f"game{number}").touch()
        games.add(score, tmp_path / f"game{number}")
    kept = {int(path.name[4:]) for path in tmp_path.glob("game*")}
    assert kept == {1, *range(4, len(scores))}
